// A persistence map in one degree: two barcodes and the matrix F between them.
#ifndef BARMATCH_CORE_ALGEBRA_BAR_MAP_H
#define BARMATCH_CORE_ALGEBRA_BAR_MAP_H

#include <array>

#include "core/algebra/column.h"

namespace barmatch {

// The half-open interval [birth, death).
struct Bar {
  double birth;
  double death;
  friend bool operator==(const Bar& a, const Bar& b) {
    return a.birth == b.birth && a.death == b.death;
  }
};

// Whether a non-zero map can send the bar `from` to the bar `to`.
inline bool can_map(const Bar& from, const Bar& to) {
  return to.birth <= from.birth && from.birth < to.death && to.death <= from.death;
}

inline Bar overlap(const Bar& a, const Bar& b) {
  return {std::max(a.birth, b.birth), std::min(a.death, b.death)};
}

// The edges at which a bar is born and dies, by their ends. A vertex or a pixel stands
// twice, and kNone for no death.
struct EndEdges {
  std::array<Vertex, 2> birth;
  std::array<Vertex, 2> death;
};

constexpr std::array<Vertex, 2> kNowhere{kNone, kNone};

struct Barcode {
  Vec<Bar> bars;
  // How far rounding in the input may have moved each endpoint. Empty means 0.
  Vec<Bar> roundoff;
  Vec<EndEdges> end_edges;  // Empty for bars that come from no filtration.
  // The order in which the cells that end the bars enter, which settles equal deaths. The
  // cycle of a bar bounds as soon as its own cell has entered. Empty for a merge tree,
  // whose bars stand in such an order, and for bars that come from no filtration.
  Vec<Index> death_ranks;
  // On a torus the last hole to be filled is no class, as its wall is the sum of the
  // others. It stands among the bars at this position, and is born when it stops wrapping
  // round. F has no entry for it, and it gets the last number. It may be empty.
  Index deepest = kNone;

  bool has_deepest(Span<Index> numbering) const {
    return !numbering.empty() && numbering.back() == deepest;
  }

  // Gives one rank to the bars that die together in one place, since no order of cells
  // can tell their places apart: at one edge or pixel, or with the entry of one vertex.
  // `vertex_births` may be empty.
  void share_death_ranks(Span<double> vertex_births);

  // Sets `roundoff` from how far rounding may have moved each vertex, if at all.
  void add_roundoff(Span<double> of_vertices) {
    if (of_vertices.empty()) return;
    const auto of = [&](const std::array<Vertex, 2>& ends) {
      return ends[0] == ends[1] ? 0 : of_vertices[ends[0]] + of_vertices[ends[1]];
    };
    roundoff.reserve(bars.size());
    for (const EndEdges& edges : end_edges)
      roundoff.push_back({of(edges.birth), of(edges.death)});
  }
  void transfer(Archive& archive) {
    archive.each(bars, roundoff, end_edges, death_ranks, deepest);
  }
};

// The entries of a column are sorted by row. The reductions need the paper's order:
// columns by (birth, death), and rows by (death, birth).
struct BarMap {
  Vec<Bar> domain;
  Vec<Bar> codomain;
  SparseMatrix matrix;
};

// A matching: the row of each column, or kNone.
using Partners = Vec<Index>;

// A map whose bars were put in the paper's order, or in that of their numbers.
struct SortedMap {
  BarMap map;
  Partners partners;  // P_f.
  // For each bar, its position before sorting.
  Vec<Index> domain_source;
  Vec<Index> codomain_source;
};

// The bars that are not empty, by (birth, death).
Vec<Index> column_order(const Vec<Bar>& bars);

// The same by (death, birth).
Vec<Index> row_order(const Vec<Bar>& bars);

// The bars at the positions `columns` and `rows`, with no matrix and no partners yet.
SortedMap pick_bars(const Vec<Bar>& domain, const Vec<Bar>& codomain, Vec<Index> columns,
                    Vec<Index> rows);

// The same in the paper's order, without the empty bars.
SortedMap sort_bars(const Vec<Bar>& domain, const Vec<Bar>& codomain);

// Gives `sorted` a matrix, whose `rows` and columns stand as before sorting.
void arrange(SortedMap& sorted, const SparseMatrix& matrix, std::size_t rows);

// The `partners` of the columns of `sorted`, for the `columns` as they stood before.
Partners unsorted_partners(const SortedMap& sorted, const Partners& partners,
                           std::size_t columns);

// The reverse, where there were so many `rows`.
Partners sorted_partners(const SortedMap& sorted, const Partners& partners,
                         std::size_t rows);

// A map in the paper's order, with its matrix.
SortedMap sort_map(const BarMap& map);

inline Bar reversed(const Bar& bar) { return {-bar.death, -bar.birth}; }

// The map between the dual modules, for which time runs backwards. Its columns are the
// rows from last to first, and likewise its rows, so it has the same pivots.
BarMap dual(const BarMap& map);

// For each bar of a sorted barcode, the first bar equal to it.
Vec<Index> first_equal(const Vec<Bar>& bars);

}  // namespace barmatch

#endif
