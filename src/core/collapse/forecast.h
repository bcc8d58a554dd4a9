// Foresees the cost of a sweep in high degree, which can grow exponentially.
#ifndef BARMATCH_CORE_COLLAPSE_FORECAST_H
#define BARMATCH_CORE_COLLAPSE_FORECAST_H

#include "core/collapse/link.h"
#include "core/graph/graph.h"

namespace barmatch {

struct SweepSize {
  std::size_t edges;
  std::size_t row_bits;
  std::size_t top;  // The highest dimension of cells.
};

// How many edges check_sweep() wants; 0 if the sweep is small whatever they are.
std::size_t forecast_sample_size(const Graph& graph, Rule rule, const SweepSize& size);

// Throws TooLarge, with a degree and a threshold that fit, if the sweep would exceed
// the context's limits. `sample` is a sorted, uniform sample of the edges.
void check_sweep(const Graph& graph, Rule rule, const SweepSize& size, Span<Edge> sample);

}  // namespace barmatch

#endif
