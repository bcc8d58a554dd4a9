// P_f when the rows are the edges of a tree and each column is a path in it, as in
// degree 0. It takes O(n log n) expected time, where reducing F can take n^2.
#ifndef BARMATCH_CORE_ALGEBRA_TREE_MATCHING_H
#define BARMATCH_CORE_ALGEBRA_TREE_MATCHING_H

#include "core/algebra/bar_map.h"

namespace barmatch {

// Row i is the edge from node i to node parent[i], and column j the path between the
// nodes ends[j]. kNone is the root. Gives each column's pivot, overlapping or not.
Partners tree_matching(Span<Index> parent, Span<std::pair<Index, Index>> ends);

}  // namespace barmatch

#endif
