// Foresees the cost of a high degree, which can grow exponentially. Both checks throw
// TooLarge, with a degree and a threshold that fit, if it exceeds the context's limits.
#ifndef BARMATCH_CORE_FLAG_SWEEP_FORECAST_H
#define BARMATCH_CORE_FLAG_SWEEP_FORECAST_H

#include <functional>

#include "core/flag/graph/graph.h"
#include "core/flag/sweep/cells.h"
#include "core/flag/sweep/link.h"

namespace barmatch {

struct SweepSize {
  std::size_t edges;
  std::size_t row_bits;
  std::size_t top;  // The highest dimension of cells.
};

// The work of the sweep itself, from the links of a few random edges.
void check_sweep(const Graph& graph, Rule rule, const SweepSize& size,
                 const std::function<Edge(std::uint64_t)>& random_edge);

using SweepOf = std::function<std::vector<Cells>(Span<Edge>, Vertex)>;

// The memory for the cohomology that follows, from trials on some of the vertices.
// `edges` are sorted, and `sweep` gives the cells of a sorted part of them.
void check_cohomology(Vertex vertices, Span<Edge> edges, std::size_t top,
                      const SweepOf& sweep);

}  // namespace barmatch

#endif
