// Cycles for the bars of degree 1 that never die.
#ifndef BARMATCH_CORE_CELLS_LOOPS_H
#define BARMATCH_CORE_CELLS_LOOPS_H

#include "core/algebra/chains.h"
#include "core/base/edge.h"

namespace barmatch {

// Closes each of `loops` by a short path between its ends, through earlier `edges`.
// Those are sorted, and hold the minimum spanning forest, at the positions `forest`.
// Without `search`, the path is the one in that forest.
Chains close_loops(Span<Edge> loops, Span<Edge> edges, Span<Index> forest, Vertex size,
                   Field field, bool search);

}  // namespace barmatch

#endif
