// Cycles for the bars of degree 1 that never die.
#ifndef BARMATCH_CORE_PERSISTENCE_LOOPS_H
#define BARMATCH_CORE_PERSISTENCE_LOOPS_H

#include "core/algebra/chains.h"
#include "core/collapse/cells.h"

namespace barmatch {

// Closes each of `loops` by a short path between its ends, through earlier `edges`.
// Those are sorted, and hold the minimum spanning forest, at the positions `forest`.
Chains close_loops(const Cells& loops, const Cells& edges, Span<Index> forest,
                   Vertex size, Field field);

}  // namespace barmatch

#endif
