// The forward sweep under Rule::connected for Euclidean points in the plane, from their
// Delaunay triangulation.
//
// The edges with an empty link form the relative neighbourhood graph, which is planar and
// part of the triangulation. Each of its bounded faces is one loop (Clemot, Digne and
// Tierny 2025). An edge whose link is disconnected crosses none of those edges, so it is
// a chord of one face, and the corners of that face show all its link's components. The
// chord that ends a face's bar is between sqrt(3) / 2 times, and once, as long as the
// longest Delaunay edge inside the face.
#ifndef BARMATCH_CORE_FLAG_PLANE_H
#define BARMATCH_CORE_FLAG_PLANE_H

#include "core/flag/sweep/sweep.h"
#include "core/flag/wide_faces.h"

namespace barmatch {

// The edges with an empty link, and triangles among which are all that end a bar. The
// triangles are the second element of `cells`, or else they come from `source`.
struct PlaneCells {
  CriticalCells cells;
  std::unique_ptr<CellSource> source;
};

// `graph` has the points of `cloud` in the given `order`. Gives no cells, to leave the
// cloud to the tree sweep, if the search for the chords of large faces needs more than
// its `steps`, or if rounding has emptied the link of an edge that is not in the
// triangulation.
PlaneCells sweep_plane(const Cloud& cloud, const PointGraph& graph, Span<Vertex> order,
                       std::int64_t steps, const Successor& tree_sweep);

}  // namespace barmatch

#endif
