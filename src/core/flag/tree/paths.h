// The homology classes of the edges between two nodes.
//
// Where all triangles in question already bound, every edge from a node A to a node B is
// homologous to one path between their first points, once the short ways within A and B
// are added. Along a closed loop those ways cancel. The paths start at coarse nodes, so
// they are few, and are remembered. Each is halved at a middle point until single edges
// are left, whose classes the cohomology gives.
#ifndef BARMATCH_CORE_FLAG_TREE_PATHS_H
#define BARMATCH_CORE_FLAG_TREE_PATHS_H

#include "core/flag/sweep/flow.h"
#include "core/flag/tree/point_tree.h"

namespace barmatch {

// Appends the class that the flow gives to the edge from one point to another, or nothing
// if that edge never enters.
void add_class(const PointTree& tree, const Pairing& pairing, Index from, Index to,
               Column& sum);

// Normal forms have the same name if they differ by a factor. This sorts the vector.
using ClassName = std::vector<std::pair<Index, Coefficient>>;
ClassName name_of(Column& normal, Field field);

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
  // Appends the class of the edges between two stops, and returns true, if such triangles
  // show that they all have one.
  bool add_leg(const Stop& from, const Stop& to, Column& sum);
  const Pairing& pairing() const { return pairing_; }

  std::uint64_t steps = 0;

 private:
  // Through a point that is nearer to both ends or, with kNone, along the edge itself.
  struct Path {
    Index middle;
    Entry value;
  };

  // The squared width of a coarse node. It only tunes.
  double resolution() const { return limit_ / 12; }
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
