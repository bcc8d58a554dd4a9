// The Delaunay triangulation of points in the plane or in space, with D + 1 more points
// far around them. Those make any input full-dimensional and leave no hull to treat, and
// balls around the input cover its convex hull long before they meet theirs.
#ifndef BARMATCH_CORE_GEOMETRY_DELAUNAY_H
#define BARMATCH_CORE_GEOMETRY_DELAUNAY_H

#include "core/base/archive.h"
#include "core/geometry/cloud.h"
#include "core/geometry/predicates.h"

namespace barmatch {

// Moves and scales a cloud, both exactly, to coordinates below 2.
class Frame {
 public:
  explicit Frame(const Cloud& cloud);
  Point of(const Point& point) const { return scaled(point - origin_); }
  Point scaled(const Point& v) const { return scale_ * v; }
  double unit() const { return 1 / scale_; }

  // No ball that matters has a larger diameter.
  static constexpr double kWidest = 8;

 private:
  Point origin_{0, 0, 0};
  double scale_ = 1;  // A power of two, so its inverse is exact.
};

inline Point point_of(const Cloud& cloud, Vertex v) {
  return {cloud.values[v], cloud.values[std::size_t{cloud.size} + v],
          cloud.dimensions > 2 ? cloud.values[std::size_t{2} * cloud.size + v] : 0};
}

// The cells, and the work of the predicates, that a triangulation may have for each
// point.
struct MeshBudget {
  double cells = kNever;
  double work = kNever;
};

template <std::size_t D>
class Delaunay {
 public:
  // Positively oriented. Facet k lacks corner k, and `across` it lies the facet
  // 4 * cell + k of a neighbour, or kNone.
  struct Cell {
    std::array<Vertex, D + 1> corners;
    std::array<Index, D + 1> across;
  };

  Delaunay() = default;
  // It gives up, and has no cells, once it is over the budget.
  Delaunay(const Cloud& cloud, const Frame& frame, const MeshBudget& budget = {});

  // Near points have near numbers, and the far ones come last.
  Vec<Point> points;
  Vec<Vertex> order;  // The caller's point for each vertex.
  Vec<Vertex> inner;  // The vertex for each of the caller's, shared by repeated points.
  Vec<Cell> cells;
  double lattice_unit = 0;

  bool is_far(Vertex v) const { return v >= order.size(); }
  Corners<D + 1> corners(const Cell& cell) const {
    Corners<D + 1> result;
    for (std::size_t k = 0; k <= D; ++k) result[k] = &points[cell.corners[k]];
    return result;
  }
  // A cell that holds the point, or kNone, found by walking from another.
  Index locate(const Point& point, Index from, const Predicates& predicates) const;

  void transfer(Archive& archive) {
    archive.each(points, order, inner, cells, lattice_unit);
  }

 private:
  class Builder;
};

}  // namespace barmatch

#endif
