// The Delaunay triangulation of points in the plane or in space, with D + 1 more points
// far around them. Those make any input full-dimensional and leave no hull to treat, and
// balls around the input cover its convex hull long before they meet theirs.
//
// With radii it is the regular triangulation, which is dual to the power cells. A point
// whose power cell is empty is *hidden*, and is no corner of any cell.
//
// In a box it triangulates the torus, with one cell for all its translates. A corner may
// then be a *copy* of a point, and a cell may be its own neighbour.
#ifndef BARMATCH_CORE_GEOMETRY_DELAUNAY_H
#define BARMATCH_CORE_GEOMETRY_DELAUNAY_H

#include <tuple>

#include "core/base/archive.h"
#include "core/geometry/frame.h"

namespace barmatch {

// By the first coordinate that differs. No translation changes this order.
inline bool comes_before(const Point& a, const Point& b) {
  return std::tie(a.x, a.y, a.z) < std::tie(b.x, b.y, b.z);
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
  // It gives up, and has no cells, once it is over the budget. A caller that has a
  // coordinate_order() of the points can give it as `known_order`.
  Delaunay(const Cloud& cloud, const Frame& frame, const MeshBudget& budget = {},
           Span<Vertex> known_order = {});

  // Near points have near numbers. After them come the far ones, and then the copies.
  Vec<Point> points;
  Vec<double> radii;  // For each of those, or empty.
  Vec<Vertex> order;  // The caller's point for each vertex.
  Vec<Vertex> inner;  // The vertex for each of the caller's, shared by repeated points.
  Vec<Cell> cells;
  double lattice_unit = 0;

  bool is_far(Vertex v) const { return v - order.size() <= D; }
  double radius(Vertex v) const { return radii.empty() ? 0 : radii[v]; }
  template <std::size_t Count>
  Corners<Count> corners(const std::array<Vertex, Count>& vertices) const {
    Corners<Count> result;
    for (std::size_t k = 0; k < Count; ++k) result[k] = &points[vertices[k]];
    return result;
  }
  template <std::size_t Count>
  Radii<Count> radii_of(const std::array<Vertex, Count>& vertices) const {
    Radii<Count> result{};
    for (std::size_t k = 0; k < Count && !radii.empty(); ++k)
      result[k] = radii[vertices[k]];
    return result;
  }
  template <std::size_t Count>
  Sphere sphere(const std::array<Vertex, Count>& vertices) const {
    return sphere_through(corners(vertices), radii_of(vertices));
  }
  // The corners of a facet, in the order that gives it the sign (-1)^k in its cell.
  std::array<Vertex, D> facet_corners(Index facet) const {
    std::array<Vertex, D> result{};
    for (Index i = 0; i < D; ++i)
      result[i] = cells[facet / 4].corners[i < facet % 4 ? i : i + 1];
    return result;
  }

  // A cell that holds the point, or kNone, found by walking from another. On a torus, the
  // point is moved to its copy in that cell.
  Index locate(Point& point, Index from, const Predicates& predicates) const;

  bool is_torus() const { return is_glued_; }
  // The vertex of which v is a copy, or v itself.
  Vertex original(Vertex v) const {
    return v <= order.size() + D ? v : originals_[v - order.size() - D - 1];
  }
  // The caller's point for a vertex or its copy.
  Vertex name(Vertex v) const { return order[original(v)]; }
  // An order of the vertices that is the same in all translates of a cell.
  bool is_lower(Vertex u, Vertex v) const {
    return original(u) != original(v) ? original(u) < original(v)
                                      : comes_before(points[u], points[v]);
  }
  template <std::size_t Count>
  std::array<Vertex, Count> sorted(std::array<Vertex, Count> v) const {
    // Exchanging neighbours by min and max does not branch on the data.
    const bool plain = *std::max_element(v.begin(), v.end()) <= order.size() + D;
    for (std::size_t last = Count; last-- > 1;) {
      for (std::size_t k = 0; k < last; ++k) {
        const Vertex a = v[k];
        const Vertex b = v[k + 1];
        v[k] = plain ? std::min(a, b) : is_lower(a, b) ? a : b;
        v[k + 1] = a ^ b ^ v[k];
      }
    }
    return v;
  }
  // The end v of an edge, in the translate of the edge that starts at the original of u.
  Vertex seen_from(Vertex u, Vertex v) const {
    return u == original(u)
               ? v
               : copy_at(original(v), points[v] - points[u] + points[original(u)]);
  }
  // The translation that brings the cell across a facet next to the facet's own cell.
  Point step_across(Index facet) const;

  void transfer(Archive& archive) {
    archive.each(points, radii, order, inner, cells, lattice_unit, is_glued_, originals_,
                 next_copy_);
  }

 private:
  class Builder;
  class Copier;

  // The copy of an original at this place, or kNone.
  Vertex copy_at(Vertex v, const Point& place) const {
    while (v != kNone && !(points[v] == place)) v = next_copy_[v];
    return v;
  }
  void triangulate_torus(const Frame& frame);

  bool is_glued_ = false;  // Whether the cells are those of the torus yet.
  Vec<Vertex> originals_;  // For each copy.
  Vec<Vertex> next_copy_;  // On a torus, the copies of each point form a list from it.
};

}  // namespace barmatch

#endif
