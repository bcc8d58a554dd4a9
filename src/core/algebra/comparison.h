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

// All bars are numbered as before sorting.
struct Comparison {
  Partners partners;  // For each bar of the left module, its partner in the right one.
  // For each bar of either module, its partner in the middle. Two partners have the same
  // one, or equal ones.
  std::array<Vec<Index>, 2> middle;
};

// Whether some interval occurs twice in a sorted barcode.
inline bool has_repeats(const Vec<Bar>& bars) {
  return std::adjacent_find(bars.begin(), bars.end()) != bars.end();
}

// Both maps have the same middle, in one order and one basis, and the two modules have so
// many `bars` before sorting. If the middle has repeats, the maps need their matrices,
// and otherwise their partners.
Comparison compare(const SortedMap& left, const SortedMap& right,
                   std::array<std::size_t, 2> bars, Middle middle, Field field);

}  // namespace barmatch

#endif
