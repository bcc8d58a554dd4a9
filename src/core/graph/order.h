// Numberings of the vertices. Each returns the caller's vertex for every new number.
#ifndef BARMATCH_CORE_GRAPH_ORDER_H
#define BARMATCH_CORE_GRAPH_ORDER_H

#include "core/graph/points.h"

namespace barmatch {

// In the first two, every aligned run of 2^k numbers, down to `leaf`, is a compact
// cluster: they split along a coordinate, or between two far vertices.
Vec<Vertex> coordinate_order(const Points& points, std::size_t leaf);
Vec<Vertex> pivot_order(const PairTimes& times, std::size_t leaf);

// For listed edges: small patches, each grown breadth first beside the last ones.
Vec<Vertex> patch_order(const Filtration& filtration);

// A fixed shuffle, which makes the first vertex of a set a fair sample of it.
Vec<Vertex> shuffled_order(Vertex size);

}  // namespace barmatch

#endif
