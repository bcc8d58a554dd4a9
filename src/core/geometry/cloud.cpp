#include "core/geometry/cloud.h"

namespace barmatch {

CloudPart::CloudPart(const Cloud& whole, Span<Vertex> vertices, bool with_values)
    : shape_(whole) {
  shape_.size = static_cast<Vertex>(vertices.size());
  if (!whole.births.empty()) births_ = gather(whole.births, vertices);
  if (!whole.roundoff.empty()) roundoff_ = gather(whole.roundoff, vertices);
  if (!whole.radii.empty()) radii_ = gather(whole.radii, vertices);
  if (!with_values) return;
  values.reserve(whole.dimensions > 0 ? vertices.size() * whole.dimensions
                                      : static_cast<std::size_t>(shape_.pairs()));
  for (std::size_t k = 0; k < whole.dimensions; ++k) {
    checkpoint();
    for (const Vertex v : vertices) values.push_back(whole.values[k * whole.size + v]);
  }
  for (std::size_t a = 0; whole.dimensions == 0 && a < vertices.size(); ++a) {
    checkpoint();
    for (std::size_t b = a + 1; b < vertices.size(); ++b)
      values.push_back(
          whole.values[triangle_place(whole.size, vertices[a], vertices[b])]);
  }
}

Cloud CloudPart::view() const {
  Cloud cloud = shape_;
  cloud.values = values;
  cloud.births = births_;
  cloud.roundoff = roundoff_;
  cloud.radii = radii_;
  return cloud;
}

bool keeps_coordinates(const Cloud& domain, const Cloud& codomain, Span<Vertex> map) {
  if (domain.dimensions == 0 || codomain.dimensions != domain.dimensions ||
      codomain.metric != domain.metric || codomain.threshold < domain.threshold ||
      !std::equal(domain.box.begin(), domain.box.end(), codomain.box.begin(),
                  codomain.box.end())) {
    return false;
  }
  for (std::size_t k = 0; k < domain.dimensions; ++k) {
    for (Vertex v = 0; v < domain.size; ++v) {
      if (domain.values[k * domain.size + v] !=
          codomain.values[k * codomain.size + map[v]])
        return false;
    }
  }
  return true;
}

}  // namespace barmatch
