// Numberings of the vertices. Each returns the caller's vertex for every new number.
#ifndef BARMATCH_CORE_FLAG_GRAPH_ORDER_H
#define BARMATCH_CORE_FLAG_GRAPH_ORDER_H

#include "core/flag/graph/data.h"
#include "core/geometry/order.h"

namespace barmatch {

// For listed edges: small patches, each grown breadth first beside the last ones.
Vec<Vertex> patch_order(const FlagData& filtration);

// A fixed shuffle, which makes the first vertex of a set a fair sample of it.
Vec<Vertex> shuffled_order(Vertex size);

}  // namespace barmatch

#endif
