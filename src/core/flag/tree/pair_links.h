// The links of the edges between crowded points, settled for pairs of nodes at once. This
// is for clouds such as a smooth surface, where millions of edges across a hole have
// nearly the length at which its loop dies.
//
// Invariant: each edge of the stretch between crowded points is in a pair of the queue,
// or cannot end a bar, or has had its triangles handed out.
#ifndef BARMATCH_CORE_FLAG_TREE_PAIR_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_PAIR_LINKS_H

#include <map>

#include "core/flag/tree/crowds.h"
#include "core/flag/tree/pair_test.h"

namespace barmatch {

class PairLinks {
 public:
  PairLinks(const PointTree& tree, const Crowds& crowds) : tree_(tree), crowds_(crowds) {}

  // Takes up the edges of a stretch, and clears, on all threads, the pairs for which
  // geometry is enough. Gives up, returning false, once steps() is over the limit.
  // Near a death it seldom is, so with `near_death` it is tried on coarse pairs only.
  bool open(const Stretch& stretch, bool near_death, double limit);

  void close() { queue_.clear(); }

  // No edge that is left open is earlier than this.
  double settled_until() const {
    if (queue_.empty()) return kNever;
    return queue_.front().time;
  }

  // Clears or splits some of the earliest pairs, none later than `until`, and adds the
  // triangles that may end a bar.
  void step(const Pairing& pairing, double until, Cells& out);

  // The nodes visited so far.
  double steps() const { return static_cast<double>(steps_); }

 private:
  // Calls visit(part) for those of a pair's parts that may have an edge to settle.
  template <class Visit>
  void split(const NodePair& pair, const Visit& visit) const;
  void screen(NodePair& pair, PairTest& test, Vec<NodePair>& left, double limit);

  // The triples whose triangles would all make one class zero. Only the first of those
  // triangles can end a bar.
  struct ClassSearch {
    FirstTriangle first;
    Vec<NodeTriple> triples;
  };

  const PointTree& tree_;
  const Crowds& crowds_;
  Stretch stretch_{0, 0};
  bool near_death_ = false;
  std::optional<Paths> paths_;
  Vec<NodePair> queue_;  // A heap, with the earliest pair in front.
  std::map<ClassName, ClassSearch> searches_;
  std::atomic<std::uint64_t> steps_{0};
};

}  // namespace barmatch

#endif
