// The first triangle with a corner in each of three nodes, by branch and bound.
#ifndef BARMATCH_CORE_FLAG_TREE_HUNT_H
#define BARMATCH_CORE_FLAG_TREE_HUNT_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

// The edges from `a` to `b`, from a time on, and the points of `x` in their links.
struct Lead {
  Node a;
  Node b;
  Node x;
  double time;
  Index witness;  // A point that is in all those links.
};

struct Catch {
  Edge edge;
  Vertex apex = kNone;
  Vertex witness = kNone;
};

// Improves `first` with the leads. Returns the number of nodes visited.
std::uint64_t hunt(const PointTree& tree, Span<Lead> leads, Catch& first);

}  // namespace barmatch

#endif
