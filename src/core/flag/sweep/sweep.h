// The forward sweep: every edge collapses as far as its link allows, as it enters.
//
// The simplices whose last edge is e are the joins of e with the simplices of its
// link. Choose an apex x in the link. Those inside the star of x pair off by adding
// or dropping x, which is the paper's chain contraction; if x dominates, that is all
// of them. The others are sorted by their last vertex w outside that star, and each
// class is a join of e and w with a smaller link, which is treated in the same way.
// A simplex whose link has become empty is critical.
//
// Under Rule::connected the cells are the edges with an empty link, and one triangle
// for each component of a link that has several.
#ifndef BARMATCH_CORE_FLAG_SWEEP_SWEEP_H
#define BARMATCH_CORE_FLAG_SWEEP_SWEEP_H

#include "core/flag/graph/sparse_graph.h"
#include "core/flag/sweep/cells.h"
#include "core/flag/sweep/link.h"

namespace barmatch {

// Element k holds the sorted cells of dimension k + 1. It ends at dimension `top`,
// or earlier if the higher ones have none.
using CriticalCells = std::vector<Cells>;

// On one bit matrix of all the vertices.
CriticalCells sweep_whole(const Graph& graph, Rule rule, std::size_t top);

// On bit matrices of one neighbourhood at a time, with the same result. The graph keeps
// the apex of each edge, which spares the gradient most of its links.
CriticalCells sweep_tiles(SparseGraph& graph, Rule rule, std::size_t top);

}  // namespace barmatch

#endif
