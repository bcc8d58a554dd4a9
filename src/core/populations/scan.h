// The scan statistic of Kulldorff (1997) over the branches of a tree, for random labels.
#ifndef BARMATCH_CORE_POPULATIONS_SCAN_H
#define BARMATCH_CORE_POPULATIONS_SCAN_H

#include "core/base/types.h"

namespace barmatch {

// Points are counted along the tree's order, in which a branch is a range.
struct Ranges {
  Span<Index> first;
  Span<Index> size;
};

// Each draw gives the first label to its `given` points, and to `count` random ones among
// those that are `free`.
struct Draws {
  std::vector<Vec<Index>> given;
  Vec<Index> free;
  Index count = 0;
  std::uint64_t seed = 0;
};

// For each draw, the largest log likelihood ratio that the first label has one share in a
// branch and another outside it, against one share in all the `points`.
Vec<double> largest_ratios(const Ranges& branches, Index points, const Draws& draws);

}  // namespace barmatch

#endif
