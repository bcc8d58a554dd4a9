// The sublevel filtration of a signal, an image or a volume.
#ifndef BARMATCH_CORE_CUBICAL_FILTRATION_H
#define BARMATCH_CORE_CUBICAL_FILTRATION_H

#include "core/cubical/grid.h"
#include "core/map/side.h"

namespace barmatch {

class CubicalFiltration final : public Filtration {
 public:
  explicit CubicalFiltration(Image image) : image_(std::move(image)) {}

  std::unique_ptr<Side> compute(const Settings& settings, Detail detail) const override;
  std::unique_ptr<Side> restore(const Settings& settings,
                                Archive& archive) const override;
  // The other pixels are absent, and all keep their numbers.
  Part restricted(Span<Vertex> vertices) const override;
  // The map is the identity, between images of one size and construction.
  double check_map(const Filtration& domain, Span<Vertex> vertex_map,
                   double tolerance) const override;
  Spacing spacing() const override {
    return
        [this](Vertex u, Vertex v) { return std::max(image_.time(u), image_.time(v)); };
  }
  const Image& image() const { return image_; }

 private:
  Image image_;
  Vec<double> own_;
};

}  // namespace barmatch

#endif
