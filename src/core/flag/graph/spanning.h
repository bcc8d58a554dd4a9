// Minimum spanning forests of Rips graphs, in memory linear in the points. Each
// function returns unsorted edges among which that forest lies.
#ifndef BARMATCH_CORE_FLAG_GRAPH_SPANNING_H
#define BARMATCH_CORE_FLAG_GRAPH_SPANNING_H

#include "core/flag/graph/point_graph.h"

namespace barmatch {

// Boruvka's algorithm on the k-d tree, for few dimensions.
Vec<Edge> spanning_edges_by_tree(const PointGraph& graph);

// Prim's algorithm, which measures every pair once.
Vec<Edge> spanning_edges_by_pairs(const PairTimes& times);

}  // namespace barmatch

#endif
