// Degree 0: clusters merge along a spanning forest, and the elder one lives on.
#ifndef BARMATCH_CORE_PERSISTENCE_CLUSTERS_H
#define BARMATCH_CORE_PERSISTENCE_CLUSTERS_H

#include "core/algebra/bar_map.h"
#include "core/algebra/chains.h"
#include "core/collapse/cells.h"

namespace barmatch {

// The bars of one degree, each with its cycle in the caller's numbering.
struct Basis {
  Barcode barcode;
  Chains cycles;
};

// The cycle of a bar is its first vertex minus that of the bar it merges into, so a
// vertex is the sum of the cycles on the way from its owner to the root.
struct Clusters {
  Vec<Index> owner;   // For each vertex, the bar it belongs to at its birth.
  Vec<Index> parent;  // For each bar, the one it merges into, or kNone.
};

struct DegreeZero {
  Basis basis;  // Every bar comes before its parent.
  Clusters clusters;
  Vec<Index> forest;  // The positions of the edges that merged two clusters.
};

// `edges` are sorted and hold a minimum spanning forest. Their vertex v is the
// caller's order[v].
DegreeZero merge_clusters(const Cells& edges, const Filtration& filtration,
                          Span<Vertex> order, Field field);

// F, given the images of the domain's cycles.
SparseMatrix cluster_matrix(const Chains& images, const Clusters& codomain, Field field);

// P_f of that matrix, once sorted.
Partners cluster_matching(const SortedMap& sorted, const Chains& images,
                          const Clusters& codomain);

// The same tree on the bars listed in `kept`, numbered by their place there.
Clusters renumbered(const Clusters& clusters, Span<Index> kept);

}  // namespace barmatch

#endif
