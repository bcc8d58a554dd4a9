// The links of the edges between crowded points, settled for pairs of nodes at once.
#ifndef BARMATCH_CORE_FLAG_TREE_FAR_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_FAR_LINKS_H

#include <map>

#include "core/flag/tree/near_links.h"
#include "core/flag/tree/trial.h"

namespace barmatch {

class FarLinks {
 public:
  FarLinks(const PointTree& tree, const Crowds& crowds) : tree_(tree), crowds_(crowds) {}

  // Takes up the edges of a stretch, and clears, on all threads, the pairs for which
  // geometry is enough. Gives up, returning false, once steps() is over the limit.
  // Near a death it seldom is, so with `fatal` it is tried on coarse pairs only.
  bool open(const Stretch& stretch, bool fatal, double limit);

  void close() { queue_.clear(); }

  // No edge that is left open is earlier than this.
  double horizon() const {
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
  void screen(NodePair& pair, Trial& trial, Vec<NodePair>& left, double limit);

  // The first triangle that makes a class zero does so for all its leads.
  struct Quarry {
    Catch first;
    Vec<Lead> leads;
  };

  const PointTree& tree_;
  const Crowds& crowds_;
  Stretch stretch_{0, 0};
  bool fatal_ = false;
  std::optional<Paths> paths_;
  Vec<NodePair> queue_;
  std::map<std::vector<std::pair<Index, Coefficient>>, Quarry> quarries_;
  std::atomic<std::uint64_t> steps_{0};
};

}  // namespace barmatch

#endif
