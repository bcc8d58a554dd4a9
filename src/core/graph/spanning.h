// Minimum spanning forests of Rips graphs, in memory linear in the points. Each
// function returns unsorted edges among which that forest lies.
#ifndef BARMATCH_CORE_GRAPH_SPANNING_H
#define BARMATCH_CORE_GRAPH_SPANNING_H

#include "core/graph/point_graph.h"

namespace barmatch {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(identity_order(size)) {}
  Index find(Index v) {
    while (parent_[v] != v) v = parent_[v] = parent_[parent_[v]];
    return v;
  }
  // Both are roots.
  void attach(Index child, Index parent) { parent_[child] = parent; }

 private:
  Vec<Index> parent_;
};

// Boruvka's algorithm on the k-d tree, for few dimensions.
Vec<Edge> spanning_edges_by_tree(const PointGraph& graph);

// Prim's algorithm, which measures every pair once.
Vec<Edge> spanning_edges_by_pairs(const PairTimes& times);

}  // namespace barmatch

#endif
