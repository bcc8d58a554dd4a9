// The edges on which some living cocycle is not zero. Only a triangle with one of them
// can end a bar. In many dimensions they are few, while links are slow to test.
#ifndef BARMATCH_CORE_FLAG_SWEEP_SUPPORT_H
#define BARMATCH_CORE_FLAG_SWEEP_SUPPORT_H

#include "core/flag/sweep/window.h"

namespace barmatch {

// Lists the window's edges that complete such a triangle. Gives up, returning
// false, after `limit` triangles.
bool follow_support(const Graph& graph, const Window& window, const Pairing& pairing,
                    std::size_t limit, Vec<Edge>& suspects);

}  // namespace barmatch

#endif
