// The links of the edges between crowded points, settled for pairs of nodes at once.
//
// An edge (u, v) ends a bar only if two paths u, x, v through its link differ in
// homology. All triangles before the edge bound, so points of the link that are joined
// give one class. A *witness* is a point that is in the link of every edge of the pair.
// The pair is harmless if each point that may be in a link is joined to a witness, or has
// their class for another reason, and all witnesses have one class.
#ifndef BARMATCH_CORE_FLAG_TREE_FAR_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_FAR_LINKS_H

#include "core/flag/persistence/flow.h"
#include "core/flag/tree/near_links.h"

namespace barmatch {

class FarLinks {
 public:
  FarLinks(const PointTree& tree, const Crowds& crowds) : tree_(tree), crowds_(crowds) {}

  // Takes up the edges of a stretch, and clears, on all threads, the pairs for which
  // geometry is enough. Gives up, returning false, once steps() is over the limit.
  bool open(const Stretch& stretch, double limit);

  // No edge that is left open is earlier than this.
  double horizon() const { return queue_.empty() ? kNever : queue_.front().time; }

  // Clears or splits the earliest pair. For a single edge, it adds a triangle for each
  // class in the link, if there are several.
  void step(Flow& flow, Classes& classes, Cells& out);

  // The nodes visited so far.
  double steps() const { return static_cast<double>(steps_); }

 private:
  class Trial;
  struct Pair {
    double time;
    Node a;
    Node b;
    friend bool operator<(const Pair& p, const Pair& q) { return p.time > q.time; }
  };

  // Calls visit(pair) for those of a pair's parts that may have an edge to settle.
  template <class Visit>
  void split(const Pair& pair, const Visit& visit) const;
  void screen(const Pair& pair, Trial& trial, Vec<Pair>& left, double limit);

  const PointTree& tree_;
  const Crowds& crowds_;
  Stretch stretch_{0, 0};
  Vec<Pair> queue_;
  std::atomic<std::uint64_t> steps_{0};
};

}  // namespace barmatch

#endif
