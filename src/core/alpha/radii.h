// When the simplices of a Delaunay triangulation enter the alpha filtration: at the
// diameter of their smallest empty sphere. That is their own smallest sphere unless a
// coface has a corner inside it, and then they enter with their first coface. With
// radii, a simplex whose sphere has the power a enters at 2 sign(a) sqrt(|a|).
//
// Times are in the caller's unit. What touches a far point, or comes after the complex
// has become contractible for good, has kNever.
#ifndef BARMATCH_CORE_ALPHA_RADII_H
#define BARMATCH_CORE_ALPHA_RADII_H

#include "core/base/edge.h"
#include "core/geometry/delaunay.h"

namespace barmatch {

// The facets between the cells, in order of place.
struct Walls {
  Vec<Index> facets;  // As 4 * cell + k.
  Vec<double> times;
};

template <std::size_t D>
Vec<double> cell_times(const Delaunay<D>& mesh, const Frame& frame);

// Without a box or radii, edges are measured on the `cloud` itself, so that they have the
// lengths of Rips.
template <std::size_t D>
Walls wall_times(const Delaunay<D>& mesh, Span<double> cell_times, const Cloud& cloud,
                 const Frame& frame);

// The edges in space that ever enter, numbered by rising time. On a torus an edge, like
// an arc, leads from an original to a vertex that may be a copy.
struct Skeleton {
  struct Arc {
    Vertex to;
    Index edge;
  };
  Vec<double> times;
  Vec<std::array<Vertex, 2>> ends;  // The lower first.
  Vec<Index> start;
  Vec<Arc> arcs;  // For each vertex, by rising `to`.

  Span<Arc> around(Vertex v) const {
    return {arcs.data() + start[v], start[v + 1] - start[v]};
  }
  // kNone if there is no such edge.
  Index edge(Vertex u, Vertex v) const {
    const Span<Arc> list = around(u);
    const Arc* const arc = std::partition_point(list.begin(), list.end(),
                                                [v](const Arc& a) { return a.to < v; });
    return arc != list.end() && arc->to == v ? arc->edge : kNone;
  }
  void transfer(Archive& archive) { archive.each(times, ends, start, arcs); }
};

Skeleton edge_times(const Delaunay<3>& mesh, const Walls& walls, const Cloud& cloud,
                    const Frame& frame);

}  // namespace barmatch

#endif
