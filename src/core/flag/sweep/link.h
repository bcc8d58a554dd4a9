// The two tests that let an edge collapse, on a link held as a bit row. `rows(w)`
// gives the closed neighbourhood of w; only its bits inside the link matter.
#ifndef BARMATCH_CORE_FLAG_SWEEP_LINK_H
#define BARMATCH_CORE_FLAG_SWEEP_LINK_H

#include "core/base/bits.h"

namespace barmatch {

enum class Rule {
  none,       // No edge collapses: simplices pair through the first vertex of a link.
  dominated,  // Some vertex of the link is adjacent to all of it. Holds in any degree.
  connected,  // The link is connected and not empty. Holds in degrees 0 and 1.
};

struct Apex {
  Index vertex;
  bool dominates;
};

// A vertex that dominates the set if one does, and otherwise one that comes close.
// The set is not empty. The choice depends on the order of its members alone.
template <class Rows>
Apex find_apex(const RowOps& ops, const Word* set, Rows& rows, Word* scratch) {
  const Word* candidates = set;
  while (true) {
    const Index x = ops.first(candidates);
    const Index witness = ops.last_missing(set, rows(x));
    if (witness == kNone) return {x, true};
    // Whatever dominates is adjacent to the witness, which x is not.
    if (!ops.intersect(scratch, candidates, rows(witness))) return {x, false};
    candidates = scratch;
  }
}

template <class Rows>
Apex choose_apex(Rule rule, const RowOps& ops, const Word* set, Rows& rows,
                 Word* scratch) {
  return rule == Rule::none ? Apex{ops.first(set), false}
                            : find_apex(ops, set, rows, scratch);
}

// Lists the first vertex of each connected component of the set.
template <class Rows>
void find_components(const RowOps& ops, const Word* set, Rows& rows, Word* rest,
                     Word* reached, Vec<Index>& firsts) {
  firsts.clear();
  bool any_left = ops.intersect(rest, set, set);
  while (any_left) {
    const Index x = ops.first(rest);
    firsts.push_back(x);
    ops.intersect(reached, rest, rows(x));
    any_left = ops.subtract(rest, rest, reached);
    // One reached neighbour of a stray vertex absorbs all that lies around it.
    for (bool grew = ops.next(reached, x + 1) != kNone; grew && any_left;) {
      checkpoint(firsts.size());
      grew = false;
      for (Index y = ops.first(rest); y != kNone; y = ops.next(rest, y + 1)) {
        const Index bridge = ops.first_common(reached, rows(y));
        if (bridge == kNone) continue;
        ops.add_common(reached, rest, rows(bridge));
        ops.add_common(reached, rest, rows(y));
        any_left = ops.subtract(rest, rest, reached);
        grew = true;
      }
    }
  }
}

}  // namespace barmatch

#endif
