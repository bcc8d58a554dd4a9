// Pairs the bars of two modules through a third that both map into, or out of.
//
// Two bars are partners when P_f ties them to the same bar in the middle. Where the
// middle repeats an interval, "the same bar" would depend on the basis. Each map then
// gives a flag of subspaces of the space that those bars span, and the pairing is the
// relative position of the two flags, which does not.
#ifndef BARMATCH_CORE_ALGEBRA_COMPARISON_H
#define BARMATCH_CORE_ALGEBRA_COMPARISON_H

#include "core/algebra/bar_map.h"

namespace barmatch {

enum class Middle { codomain, domain };

struct Comparison {
  Vec<Bar> left;
  Vec<Bar> right;
  Partners partners;  // For each left bar, a right one.
  Vec<Bar> middle;    // For each left bar with a partner, the bar between them.
};

// Before sorting, both maps must have had the same basis of the middle module.
Comparison compare(const SortedMap& left, const SortedMap& right, Middle middle,
                   Field field);

}  // namespace barmatch

#endif
