// Degree 0: clusters merge along a spanning forest, and the elder one lives on. With
// time reversed, the voids of a ball's complement do the same.
#ifndef BARMATCH_CORE_MAP_CLUSTERS_H
#define BARMATCH_CORE_MAP_CLUSTERS_H

#include "core/algebra/bar_map.h"
#include "core/algebra/chains.h"
#include "core/base/edge.h"

namespace barmatch {

// The cycle of a bar is its seed minus that of the bar it merges into, so a vertex is
// the sum of the cycles on the way from its owner to the root. Every bar comes before
// its parent, and ends strictly earlier, so each of several equal bars is one cluster.
struct Clusters {
  Vec<Index> owner;   // For each vertex, a bar whose cluster it joins at its birth.
  Vec<Index> parent;  // For each bar, the one it merges into, or kNone.
  Vec<Index> seed;    // For each bar, its eldest vertex.

  void transfer(Archive& archive) { archive.each(owner, parent, seed); }
};

struct Merges {
  Vec<Bar> bars;
  Clusters clusters;
  Vec<Index> ends;    // For each bar, the position of an edge that ends it, or kNone.
  Vec<Index> forest;  // The positions of all edges that merged two clusters, rising.
};

// `edges` are sorted and hold a minimum spanning forest. Among vertices of one birth,
// the elder is the one of lower rank or, without `ranks`, that of the larger cluster.
Merges merge_clusters(Span<double> births, Span<Edge> edges, Span<Index> ranks = {});

// Puts the bars of `merges` in the order of `model`, which merged the same edges under
// other ranks. A cluster that ends alike in both gets the same position in both.
void reorder_like(Merges& merges, const Merges& model);

// The bars, with their end edges on the vertices of `edges`.
Barcode cluster_barcode(const Merges& merges, Span<Edge> edges);

// The same tree on the bars listed in `kept`, numbered by their place there.
Clusters renumbered(const Clusters& clusters, Span<Index> kept);

Chains cluster_cycles(const Clusters& clusters, Span<Index> bars, Field field);

// Appends the bars on the way from `plus` to the root, less those on that from `minus`.
void append_path(const Clusters& tree, Index plus, Index minus, Field field, Column& out);

// A map of merge trees. Each bar of `from` is sent to the path in `to` from the place of
// its seed to that of its parent's.
struct TreeMap {
  const Clusters& from;
  const Clusters& to;
  Vec<Index> places;  // For each bar of `from`, a bar of `to`, or kNone for its root.

  SparseMatrix matrix(Field field) const;
  // The pivots of that matrix with only these columns and rows, in these orders.
  Partners pivots(Span<Index> columns, Span<Index> rows) const;
};

}  // namespace barmatch

#endif
