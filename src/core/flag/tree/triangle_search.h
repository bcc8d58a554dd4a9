// The first triangle with a corner in each of three nodes, by branch and bound.
#ifndef BARMATCH_CORE_FLAG_TREE_TRIANGLE_SEARCH_H
#define BARMATCH_CORE_FLAG_TREE_TRIANGLE_SEARCH_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

// The edges from `a` to `b`, from a time on, and the points of `x` in their links.
struct NodeTriple {
  Node a;
  Node b;
  Node x;
  double time;
  Index witness;  // A point that is in all those links.
};

// The earliest edge found so far, with two points of its link that differ in class.
struct FirstTriangle {
  Edge edge;
  Vertex apex = kNone;
  Vertex witness = kNone;
};

// Improves `first` with the triples. Returns the number of nodes visited.
std::uint64_t search_triangles(const PointTree& tree, Span<NodeTriple> triples,
                               FirstTriangle& first);

}  // namespace barmatch

#endif
