// Loops as steps along edges, and as closed paths.
#ifndef BARMATCH_CORE_LOOPS_PATHS_H
#define BARMATCH_CORE_LOOPS_PATHS_H

#include <array>

#include "core/algebra/chains.h"

namespace barmatch {

// A bar, and a time in its life at which its loop or its hole is sought.
struct LoopTask {
  Index bar;
  double scale;
};

// An edge between two of the caller's vertices, with its coefficient.
struct Step {
  Vertex from;
  Vertex to;
  Coefficient value;
  // For an alpha filtration, the displacement. In a box it tells which copy is meant.
  std::array<double, 3> way{};
  Index piece = 0;
  // Tells apart the copies of a vertex, at `from` and at `to`, on a loop that meets
  // itself.
  std::array<Index, 2> copies{};
};

using Loop = Vec<Step>;

Loop steps_of(const Chains& chains, Index chain);

// The same cycle as a sum of simple closed paths, the longest first. The steps of each
// are in order, and share one `piece` and one `value`.
Loop closed_paths(Loop cycle, Field field);

}  // namespace barmatch

#endif
