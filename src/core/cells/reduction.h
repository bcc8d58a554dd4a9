// Persistence pairs and cycles of a complex that lists its boundaries. The cells of each
// dimension are numbered as they enter, and a boundary is sorted by those numbers.
#ifndef BARMATCH_CORE_CELLS_REDUCTION_H
#define BARMATCH_CORE_CELLS_REDUCTION_H

#include "core/algebra/module.h"

namespace barmatch {

// Cells of one dimension.
struct Cofaces {
  Vec<double> times;
  SparseMatrix boundaries;
};

// For each cell, its number among those that are not `negative` (rising), or kNone.
Vec<Index> number_generators(std::size_t cells, Span<Index> negative);

// The positions of the cofaces that end a bar, by cohomology. The `negative` cells, which
// ended a bar one degree down, are cleared.
Vec<Index> find_killers(Span<double> births, Span<Index> negative, const Cofaces& cofaces,
                        Field field);

// The boundaries of cells that all end a bar, reduced from first to last. Most are
// reduced as they stand, being apparent pairs.
class Reduction {
 public:
  // It stops after `wanted` pivots below row `rows`. Only with `can_fill` is enough
  // remembered for fill().
  Reduction(SparseMatrix boundaries, std::size_t cells, Field field, std::size_t rows,
            std::size_t wanted, bool can_fill);

  // The boundary that ends the bar born at a cell, or kNone.
  Index killer(Index cell) const { return pivots_[cell].killer; }
  // A cycle with that cell last, which bounds once the killer has entered.
  Span<Entry> cycle(Index cell) const {
    return {entries_.data() + pivots_[cell].start, pivots_[cell].size};
  }

  // The sum of killers whose boundary this is.
  void fill(Span<Entry> boundary, Column& out);

 private:
  struct Pivot {
    Index start = 0;
    Index size = 0;
    Index killer = kNone;
  };
  // Cancels the working column's last entry, and returns the factor that it took.
  Coefficient cancel(Entry last);

  Field field_;
  Column entries_;
  Vec<Pivot> pivots_;
  WorkingColumn working_;
  // For each killer, the earlier reduced columns that were added to its boundary.
  SparseMatrix steps_;
  std::optional<WorkingColumn> pending_;
};

}  // namespace barmatch

#endif
