// A persistence map in one degree: two barcodes and the matrix F between them.
#ifndef BARMATCH_CORE_ALGEBRA_BAR_MAP_H
#define BARMATCH_CORE_ALGEBRA_BAR_MAP_H

#include <functional>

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

struct Barcode {
  Vec<Bar> bars;
  // How far rounding in the input may have moved each endpoint. Empty means 0.
  Vec<Bar> blur;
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

// Moves endpoints that agree up to their blur and a relative tolerance onto the
// smallest of them, over all the barcodes together.
void merge_endpoints(const std::vector<Barcode*>& barcodes, double tolerance);

// The bars that are not empty, by (birth, death).
Vec<Index> column_order(const Vec<Bar>& bars);

// A quicker way to P_f than reducing F, for a map of known structure.
using Shortcut = std::function<Partners(const SortedMap&)>;

// Merges endpoints, drops empty bars, sorts, and finds P_f. Equal bars are ordered
// by their partners, so the numbered matching does not depend on the bases.
SortedMap sort_map(Barcode domain, Barcode codomain, const SparseMatrix& matrix,
                   Field field, double tolerance, const Shortcut& shortcut = nullptr);

inline Bar reversed(const Bar& bar) { return {-bar.death, -bar.birth}; }

// The map between the dual modules, for which time runs backwards. Its columns are the
// rows from last to first, and likewise its rows, so it has the same pivots.
BarMap dual(const BarMap& map);

// For each bar of a sorted barcode, the first bar equal to it.
Vec<Index> first_equal(const Vec<Bar>& bars);

}  // namespace barmatch

#endif
