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
  void transfer(Archive& archive) { archive.each(bars, roundoff, end_edges); }
};

// In the paper's order: columns by (birth, death), rows by (death, birth), and the
// entries of a column by row.
struct BarMap {
  Vec<Bar> domain;
  Vec<Bar> codomain;
  SparseMatrix matrix;
};

// A matching: the row of each column, or kNone.
using Partners = Vec<Index>;

struct SortedMap {
  BarMap map;
  Partners partners;  // P_f.
  // For each bar, its number before sorting.
  Vec<Index> domain_source;
  Vec<Index> codomain_source;
};

// Moves endpoints that agree up to their roundoff and a relative tolerance onto the
// smallest of them, over all the barcodes together.
void merge_endpoints(const std::vector<Barcode*>& barcodes, double tolerance);

// The bars that are not empty, by (birth, death).
Vec<Index> column_order(const Vec<Bar>& bars);

// The same by (death, birth).
Vec<Index> row_order(const Vec<Bar>& bars);

// Drops empty bars and sorts the others. The result has no matrix and no partners yet.
SortedMap sort_bars(const Vec<Bar>& domain, const Vec<Bar>& codomain);

// Gives `sorted` a matrix, whose `rows` and columns are numbered as before sorting.
void arrange(SortedMap& sorted, const SparseMatrix& matrix, std::size_t rows);

// Orders equal bars by their partners, so that the numbered matching does not depend on
// the bases. Returns whether any moved, which leaves the matrix to be arranged again.
bool order_ties(SortedMap& sorted);

// All three, with P_f found by reducing the matrix.
SortedMap sort_map(const Vec<Bar>& domain, const Vec<Bar>& codomain,
                   const SparseMatrix& matrix, Field field);

inline Bar reversed(const Bar& bar) { return {-bar.death, -bar.birth}; }

// The map between the dual modules, for which time runs backwards. Its columns are the
// rows from last to first, and likewise its rows, so it has the same pivots.
BarMap dual(const BarMap& map);

// For each bar of a sorted barcode, the first bar equal to it.
Vec<Index> first_equal(const Vec<Bar>& bars);

}  // namespace barmatch

#endif
