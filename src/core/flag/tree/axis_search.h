// The first triangles that cross any of some axes, by branch and bound.
//
// Seen from where a triangle crosses, one of its sides spans at least 120 degrees. Such
// *wide* sides are few, so they are sought first, among pairs of nodes, and then a third
// corner for each.
#ifndef BARMATCH_CORE_FLAG_TREE_AXIS_SEARCH_H
#define BARMATCH_CORE_FLAG_TREE_AXIS_SEARCH_H

#include "core/flag/tree/axes.h"

namespace barmatch {

struct Crossings {
  // The last edges of all triangles that cross from the start on and before `close`, and
  // of a few that nearly do. They are given by the tree's numbers of their ends.
  Vec<std::array<Index, 2>> edges;
  double close;
};

// Finds about `wanted` edges, or all those up to the middle one of the ends of the axes,
// as most axes become zero well before their ends. It takes its work from `steps_left`,
// and once that is below zero, the result means nothing.
Crossings first_crossings(const PointTree& tree, const std::vector<Axis>& axes,
                          double start, std::size_t wanted,
                          std::atomic<std::int64_t>& steps_left);

}  // namespace barmatch

#endif
