// A filtered simplicial complex that lists every simplex.
#ifndef BARMATCH_CORE_SIMPLICIAL_COMPLEX_H
#define BARMATCH_CORE_SIMPLICIAL_COMPLEX_H

#include "core/algebra/simplex_table.h"
#include "core/map/side.h"

namespace barmatch {

// The simplices of one dimension: rising vertices, counted from 1, and a time each.
template <template <class> class List>
struct LayerOf {
  List<std::int32_t> vertices;
  List<double> times;
};
using Layer = LayerOf<Span>;
using OwnLayer = LayerOf<Vec>;

// Adds the faces that are not listed, each with its first coface. Simplex k has the next
// sizes[k] of the `vertices`. Layer 0 of the result has every vertex below `size`, in
// order, and the others only what enters. Throws BadInput at a repeated vertex, a simplex
// with two times, or a face that comes after its coface.
std::vector<OwnLayer> close_complex(Vertex size, Span<std::int32_t> sizes,
                                    Span<std::int32_t> vertices, Span<double> times);

class SimplicialFiltration final : public Filtration {
 public:
  // The layers are as from close_complex().
  SimplicialFiltration(std::vector<Layer> layers, double threshold)
      : layers_(std::move(layers)), threshold_(threshold) {}

  std::unique_ptr<Side> compute(const Settings& settings, Detail detail) const override;
  std::unique_ptr<Side> restore(const Settings& settings,
                                Archive& archive) const override;
  Part restricted(Span<Vertex> vertices) const override;
  double check_map(const Filtration& domain, Span<Vertex> vertex_map,
                   double tolerance) const override;
  Spacing spacing() const override {
    return
        [times = births()](Vertex u, Vertex v) { return std::max(times[u], times[v]); };
  }

  // The simplices of one dimension that enter, numbered by rising time.
  struct Sorted {
    SimplexTable table;
    Vec<double> times;
  };
  Sorted sorted(std::size_t dimension) const;
  Vec<double> births() const;
  std::size_t layers() const { return layers_.size(); }

 private:
  std::vector<Layer> layers_;
  double threshold_;
  std::vector<OwnLayer> own_;
};

// Writes the facet that lacks one vertex.
inline void facet_of(Span<Vertex> simplex, std::size_t lacking, Vec<Vertex>& facet) {
  facet.assign(simplex.begin(), simplex.end());
  facet.erase(facet.begin() + static_cast<std::ptrdiff_t>(lacking));
}

}  // namespace barmatch

#endif
