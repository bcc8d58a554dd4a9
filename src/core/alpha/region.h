// A connected set of Delaunay cells. On a torus each cell is moved next to the one from
// which it was reached, so the region lies whole across the sides of the box.
#ifndef BARMATCH_CORE_ALPHA_REGION_H
#define BARMATCH_CORE_ALPHA_REGION_H

#include "core/geometry/delaunay.h"
#include "core/loops/holes.h"

namespace barmatch {

template <std::size_t D>
class CellRegion {
 public:
  explicit CellRegion(const Delaunay<D>& mesh) : mesh_(mesh), cells_(mesh.cells.size()) {}

  const Vec<Index>& cells() const { return cells_.items(); }

  // Floods from `seed` through the facets for which is_open(facet, shift of its cell).
  template <class IsOpen>
  void fill(Index seed, const IsOpen& is_open) {
    cells_.clear();
    cells_.insert(seed);
    shifts_.assign(1, {0, 0, 0});
    for (std::size_t k = 0; k < shifts_.size(); ++k) {
      checkpoint(k + 1);
      for (Index facet = 4 * cells()[k], last = facet + D; facet <= last; ++facet) {
        if (is_open(facet, shifts_[k]) && across(facet) != kNone &&
            cells_.insert(across(facet) / 4))
          shifts_.push_back(shift_across(facet, k));
      }
    }
  }

  // Calls visit(facet, shift) for the facets that have entered at `scale`, and lead out
  // of the region or into another copy of it.
  template <class Visit>
  void for_each_wall(Span<double> facet_times, double scale, const Visit& visit) const {
    for (std::size_t k = 0; k < shifts_.size(); ++k) {
      for (Index facet = 4 * cells()[k], last = facet + D; facet <= last; ++facet) {
        if (facet_times[facet] > scale) continue;
        const Index other =
            across(facet) == kNone ? kNone : cells_.place(across(facet) / 4);
        if (other == kNone || !(shifts_[other] == shift_across(facet, k)))
          visit(facet, shifts_[k]);
      }
    }
  }

 private:
  Index across(Index facet) const { return mesh_.cells[facet / 4].across[facet % 4]; }
  // Exact, as the points of a box lie on a grid.
  Point shift_across(Index facet, std::size_t k) const {
    return mesh_.is_torus() ? shifts_[k] + mesh_.step_across(facet) : shifts_[k];
  }

  const Delaunay<D>& mesh_;
  IndexSet cells_;
  Vec<Point> shifts_;
};

}  // namespace barmatch

#endif
