// Nested groups of points, from which populations are chosen.
//
// Each point links to its nearest neighbours, the nearer ones more strongly. Then the two
// groups that have the most links for their sizes join, again and again: the average
// linkage of Bonald, Charpentier, Galland and Hollocou (2018). Only the order of the
// distances counts, so dense and sparse populations are found alike, in any unit.
#ifndef BARMATCH_CORE_POPULATIONS_TREE_H
#define BARMATCH_CORE_POPULATIONS_TREE_H

#include "core/populations/neighbours.h"

namespace barmatch {

// Smaller groups are not listed.
constexpr Index kLeastBranch = 3;

struct Branch {
  Index first;  // Its points are `size` consecutive ones of the tree's order.
  Index size;
  Index parent;  // A later branch, or kNone for the one of all points.
  // The share of the weight of its points' links that leads out of it, from 0 to 1.
  double leak;
};

struct PopulationTree {
  Vec<Vertex> order;
  Vec<Branch> branches;
  Vec<NeighbourList> neighbours;  // Of each point, its copies first; only on request.
  bool exact = true;              // Whether the neighbours that the tree rests on were.
};

// Repeated points are never parted, and count once as neighbours. Ties are broken in a
// scrambled order, so the order of the rows does not change the tree.
PopulationTree population_tree(const Cloud& cloud, bool with_neighbours);

}  // namespace barmatch

#endif
