// Numberings that keep near points near. Each gives the caller's point for every number.
#ifndef BARMATCH_CORE_GEOMETRY_ORDER_H
#define BARMATCH_CORE_GEOMETRY_ORDER_H

#include "core/geometry/points.h"

namespace barmatch {

// Every aligned run of 2^k numbers, down to `leaf`, is a compact
// cluster: they split along a coordinate, or between two far vertices.
Vec<Vertex> coordinate_order(const Points& points, std::size_t leaf);
// If the number of each vertex's cluster is given, those come one after another.
Vec<Vertex> pivot_order(const PairTimes& times, std::size_t leaf,
                        Span<Index> clusters = {});

// For each vertex, the number of its cluster among those that lie far from each other.
Vec<Index> far_clusters(const PairTimes& times);

}  // namespace barmatch

#endif
