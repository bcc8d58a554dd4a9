// The homology class that all early edges between two nodes have, up to the short ways
// within the nodes. Paths run between the first points of coarse nodes, so they are few,
// and are remembered.
#ifndef BARMATCH_CORE_FLAG_TREE_PATHS_H
#define BARMATCH_CORE_FLAG_TREE_PATHS_H

#include "core/flag/persistence/flow.h"
#include "core/flag/tree/point_tree.h"

namespace barmatch {

class Paths {
 public:
  Paths(const PointTree& tree, const Pairing& pairing)
      : tree_(tree), pairing_(pairing), table_(2) {}

  // A node, and the coarse one that holds it.
  struct Stop {
    Node node;
    Node coarse;
  };

  // From now on, triangles whose squared sides are shorter than this are known to bound.
  void set_limit(double limit) { limit_ = limit; }
  Stop stop_at(Node node) const;
  // Appends that class, and returns true, if such triangles show that there is one.
  bool add_leg(const Stop& from, const Stop& to, Column& sum);
  const Pairing& pairing() const { return pairing_; }

  std::uint64_t steps = 0;

 private:
  // Through a point that is nearer to both ends or, with kNone, along the edge itself.
  struct Path {
    Index middle;
    Entry value;
  };

  double grain() const { return limit_ / 12; }
  bool add_if_sure(Node start, Node end, Node from, Node to, Column& sum);
  Index path(Index from, Index to);
  void add_path(Index number, bool forwards, Column& sum);

  const PointTree& tree_;
  Pairing pairing_;
  double limit_ = 0;
  SimplexTable table_;
  Vec<Path> paths_;
};

}  // namespace barmatch

#endif
