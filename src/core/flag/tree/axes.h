// The curves in empty space around which the living loops wind: their *axes*.
//
// Give each Delaunay edge a class, so that those which have entered have their own. A
// Voronoi edge is part of an axis if the boundary of its Delaunay triangle is then not
// zero. Any Rips edge is homologous to the Delaunay path between the Voronoi cells that
// it passes, since their sites lie in the ball on the edge. So the boundary of a Rips
// triangle is the sum of the boundaries that belong to the Voronoi edges which it
// crosses, and *only a triangle that crosses an axis can end a bar*.
//
// Little of an axis matters. A triangle with sides of up to t stays within t / sqrt(3) of
// its corners, so it meets only the parts that are as near to the cloud.
#ifndef BARMATCH_CORE_FLAG_TREE_AXES_H
#define BARMATCH_CORE_FLAG_TREE_AXES_H

#include "core/flag/sweep/flow.h"
#include "core/flag/tree/point_tree.h"
#include "core/geometry/delaunay.h"

namespace barmatch {

// The Voronoi edge of a Delaunay triangle, or a little more. It holds the points
// centre + s * normal with s from `low` to `high`, which have the squared distance
// squared_radius + s^2 from the cloud.
struct VoronoiEdge {
  Point centre;
  Point normal;
  double squared_radius;
  double low;
  double high;

  double least_squared_radius() const {
    const double s = std::clamp(0.0, low, high);
    return squared_radius + s * s;
  }
};

// Some Voronoi edges whose triangles have one boundary, up to a factor.
struct Axis {
  Column boundary;
  // The squared longest side of the first of those triangles. From there on the boundary
  // is zero.
  double end = kNever;
  Vec<VoronoiEdge> edges;
};

class Axes {
 public:
  using Mesh = Vec<Delaunay<3>::Cell>;

  // The Delaunay cells on the tree's numbers, where higher numbers are far points. There
  // are none if they are over the budget, as for points on curves.
  static Mesh triangulate(const PointTree& tree, const MeshBudget& budget);

  // All triangles before `from` must bound.
  Axes(const PointTree& tree, const Pairing& pairing, Mesh mesh, double from);

  // No triangle before this time crosses a Voronoi edge that take() has not looked at.
  double next_start() const;
  // The axes among the next Voronoi edges. Triangles before `from` must bound.
  std::vector<Axis> take(double from);

 private:
  // A Delaunay edge whose class is wanted. It gets that of the way by its `shortcut`: the
  // corner with the widest angle among the triangles of which it is the longest side.
  struct Side {
    Index number;
    Index low;
    Index high;
    Index shortcut;  // kNone if there is no such triangle.
    Index cell;      // It has the triangle.
  };
  // The corners of a facet, from the one opposite to its longest side, and the squared
  // length of that side.
  struct Triangle {
    std::array<Index, 3> corners;
    double squared_side;
  };

  Triangle triangle(Index facet) const;
  std::optional<VoronoiEdge> voronoi_edge(Index facet, const Triangle& triangle) const;
  Index& number_in(Index cell, Index a, Index b);
  Side number_side(Index low, Index high, Index cell);
  bool add_if_known(Index from, Index to, Index cell, Column& sum);
  void evaluate_stack();

  const PointTree& tree_;
  Pairing pairing_;
  Mesh mesh_;
  // The facets, each after a squared length below which no triangle crosses its Voronoi
  // edge. Those are rounded down to powers of two, so that near facets are taken
  // together.
  Vec<std::pair<double, Index>> facets_;
  std::size_t taken_ = 0;
  Index oldest_ = 0;       // The first generator that has not died.
  double zero_until_ = 0;  // Edges with a lower squared length enter before it.
  Vec<std::array<Index, 6>> numbers_;  // For the edges of each cell, or kNone.
  Column classes_;                     // By those numbers; kNone until they are known.
  Vec<Side> stack_;
  Column sum_;
};

}  // namespace barmatch

#endif
