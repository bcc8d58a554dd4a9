// A flag filtration as the caller holds it: a cloud, or a list of edges.
#ifndef BARMATCH_CORE_FLAG_GRAPH_DATA_H
#define BARMATCH_CORE_FLAG_GRAPH_DATA_H

#include "core/base/edge.h"
#include "core/geometry/cloud.h"

namespace barmatch {

// With listed edges, `values` has the time of each, and `births` are no weights.
struct FlagData : Cloud {
  Span<std::int32_t> from;  // Counted from 1, as is `to`.
  Span<std::int32_t> to;

  Edge listed_edge(std::size_t k) const {
    return Edge::between(static_cast<Vertex>(from[k] - 1), static_cast<Vertex>(to[k] - 1),
                         values[k]);
  }
};

}  // namespace barmatch

#endif
