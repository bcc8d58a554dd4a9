// The local matching, which pairs bars that are in the same place. docs/algorithm.md
// defines it, and proves that it depends on no basis.
//
// The rows of F are taken from the last to die. For a row that dies at e, the unmatched
// columns with an entry there are cleared down to a chain of nested bars,
//
//   b_1 < b_2 < ... < b_m < e <= d_m < ... < d_2 < d_1.
//
// The row's partner is the last bar of the chain that is born in the first half of the
// image's bar [b_1, e). If that is bar k, then a bar i < k goes on as [b_(i+1), d_i), and
// a bar i > k as [b_i, d_(i-1)). P_f is the same rule with k = 1.
#ifndef BARMATCH_CORE_ALGEBRA_LOCAL_MATCHING_H
#define BARMATCH_CORE_ALGEBRA_LOCAL_MATCHING_H

#include "core/algebra/bar_map.h"

namespace barmatch {

// For each bar of `domain`, its partner in `codomain` or kNone. The bars stand in any
// order, and may be empty. Equal finite deaths are ordered by the `death_ranks`, if any.
Partners local_matching(const Barcode& domain, const Barcode& codomain,
                        const SparseMatrix& matrix, Field field);

// The same in linear time after a sort, where the `columns` are the bars of a merge tree,
// each nested in its `parent`. Row i is the path from places[i] to the place of the
// parent of row i, where kNone is the root. In both trees a bar comes before its parent,
// and of two equal deaths the earlier bar's counts as the first. A bar that is born at
// -kNever counts, for its half, as born at `first_time`.
//
// For each row it gives the column, or kNone.
Partners local_tree_matching(Span<Bar> columns, Span<Index> parent, Span<Bar> rows,
                             Span<Index> places, double first_time);

}  // namespace barmatch

#endif
