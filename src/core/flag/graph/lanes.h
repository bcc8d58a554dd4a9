// Comparisons of 64 edge times at once, giving one word of a bit row.
#ifndef BARMATCH_CORE_FLAG_GRAPH_LANES_H
#define BARMATCH_CORE_FLAG_GRAPH_LANES_H

#include <cmath>

#include "core/base/bits.h"
#include "core/flag/graph/data.h"

namespace barmatch {

class LaneOps {
 public:
  LaneOps();
  Word at_most(const double* times, double limit) const { return at_most_(times, limit); }
  // The least, over the lanes of a block, of the larger of a and b.
  double least_larger(const double* a, const double* b) const {
    return least_larger_(a, b);
  }

 private:
  Word (*at_most_)(const double*, double);
  double (*least_larger_)(const double*, const double*);
};

// Tells which edges at a vertex come before a moment.
class Before {
 public:
  Before(const LaneOps& ops, const Edge& moment)
      : ops_(ops), moment_(moment), earlier_(std::nextafter(moment.time, -kNever)) {}

  // `times` are those from vertex w to one block. Among edges of the moment's own
  // time, the ones before it lead to a prefix of the vertices.
  Word operator()(Vertex w, std::size_t block, const double* times) const {
    const std::size_t prefix = w < moment_.low ? kNone
                               : w == moment_.low
                                   ? moment_.high
                                   : moment_.low + (w < moment_.high ? 1 : 0);
    const std::size_t first = block * kWordBits;
    if (prefix >= first + kWordBits) return ops_.at_most(times, moment_.time);
    const Word strictly = ops_.at_most(times, earlier_);
    if (prefix <= first) return strictly;
    return strictly | (ops_.at_most(times, moment_.time) & bits_below(prefix - first));
  }

 private:
  const LaneOps& ops_;
  Edge moment_;
  double earlier_;
};

}  // namespace barmatch

#endif
