#include "core/cubical/filtration.h"

namespace barmatch {

Filtration::Part CubicalFiltration::restricted(Span<Vertex> vertices) const {
  auto part = std::make_unique<CubicalFiltration>(image_);
  part->own_ = filled(image_.values.size(), kNever);
  for (const Vertex pixel : vertices) part->own_[pixel] = image_.values[pixel];
  part->image_.values = part->own_;
  return {std::move(part), {}};
}

double CubicalFiltration::check_map(const Filtration& domain, Span<Vertex> /*vertex_map*/,
                                    double tolerance) const {
  const Image& from = dynamic_cast<const CubicalFiltration&>(domain).image_;
  Lateness late(tolerance);
  for (std::size_t pixel = 0; pixel < from.values.size(); ++pixel) {
    checkpoint(pixel);
    if (!late(from.time(pixel), image_.time(pixel))) continue;
    throw BadInput(
        "Pixel " + std::to_string(pixel + 1) +
        " enters the codomain later than the domain, or never.\n"
        "For two images of which neither is earlier everywhere, use `match_images()`.");
  }
  return late.longest;
}

}  // namespace barmatch
