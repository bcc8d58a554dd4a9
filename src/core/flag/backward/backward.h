// The backward collapse of Glisse and Pritam (2022): from the last edge to the first,
// delay each for as long as it is removable, and drop it if that is for good. Unlike
// the forward sweep it leaves a flag filtration, with the same persistent homology.
#ifndef BARMATCH_CORE_FLAG_BACKWARD_BACKWARD_H
#define BARMATCH_CORE_FLAG_BACKWARD_BACKWARD_H

#include "core/flag/graph/data.h"
#include "core/flag/projection.h"
#include "core/flag/sweep/link.h"

namespace barmatch {

struct Pass {
  std::size_t edges;
  std::size_t removed;
  std::size_t delayed;
};

struct Collapsed {
  Vec<Edge> edges;  // Sorted.
  CollapseLog log;
  std::vector<Pass> passes;
};

// Stops after `passes` passes, or one that changes nothing. With `passes` 0 it goes on
// while they pay. `on_bits` chooses n x n bit rows over neighbour lists.
Collapsed collapse_backward(Vec<Edge> edges, Vertex size, Rule rule, std::size_t passes,
                            bool on_bits);

}  // namespace barmatch

#endif
