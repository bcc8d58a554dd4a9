// A planar complex with the clusters and loops of the Rips filtration of Euclidean points
// in the plane, from their Delaunay triangulation.
//
// The edges with an empty link, the *walls*, form the relative neighbourhood graph, which
// is planar and part of the triangulation. Each of its bounded faces is one loop (Clemot,
// Digne and Tierny 2025). An edge whose link is disconnected crosses no wall, so it is a
// chord of one face, and the corners of that face show all its link's components. The
// chord that ends a face's bar is between sqrt(3) / 2 times, and once, as long as the
// longest Delaunay edge inside the face.
#ifndef BARMATCH_CORE_FLAG_PLANE_H
#define BARMATCH_CORE_FLAG_PLANE_H

#include <optional>

#include "core/cells/reduction.h"
#include "core/flag/graph/point_graph.h"
#include "core/geometry/cloud.h"

namespace barmatch {

struct PlaneCells {
  Vec<Edge> walls;  // Up to the threshold, sorted.
  // The bounded faces between those, by the time at which their loops end, or kNever.
  Cofaces faces;
  Vec<Edge> chords;  // For each face that is filled, the edge that fills it.
};

// `graph` has the points of `cloud` in the given `order`. Gives nothing, to leave the
// cloud to the tree sweep, if the search for chords needs more than its `steps`, or if
// rounding has emptied the link of an edge that is not in the triangulation.
std::optional<PlaneCells> sweep_plane(const Cloud& cloud, const PointGraph& graph,
                                      Span<Vertex> order, Field field,
                                      std::int64_t steps);

}  // namespace barmatch

#endif
