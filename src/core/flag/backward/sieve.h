// A smaller flag filtration under Rule::connected, for dense Rips graphs.
//
// Keep the edges of the forward sweep's critical cells and, with each kept edge, the two
// through its waypoint. Every other edge has a detour over kept ones, and every relation
// between cycles comes from a critical triangle. So at all times the kept edges have the
// same homology in degrees 0 and 1, over any field, and the rest need never be listed.
#ifndef BARMATCH_CORE_FLAG_BACKWARD_SIEVE_H
#define BARMATCH_CORE_FLAG_BACKWARD_SIEVE_H

#include <memory>

#include "core/flag/graph/graph.h"
#include "core/flag/projection.h"

namespace barmatch {

struct Sieve {
  // The caller's vertex for each of the graph's, which settles ties. Empty for no sieve.
  Vec<Vertex> order;
  // Sorted, in the graph's numbering.
  Vec<Edge> kept;
};

Vec<Edge> sieve_edges(const Graph& graph);

std::size_t count_edges(const Graph& graph);

// The collapses of the edges that a sieve dropped, worked out when they are needed.
Projection::Prelude detours(std::shared_ptr<const Graph> graph, const Sieve& sieve);

}  // namespace barmatch

#endif
