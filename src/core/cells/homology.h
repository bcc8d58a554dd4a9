// One degree above 0 of a complex that lists its boundaries: the bars, their cycles, and
// the class of any cycle. A cell that enters at kNever starts and ends no bar.
#ifndef BARMATCH_CORE_CELLS_HOMOLOGY_H
#define BARMATCH_CORE_CELLS_HOMOLOGY_H

#include "core/cells/reduction.h"
#include "core/map/side.h"

namespace barmatch {

class CellHomology {
 public:
  struct Options {
    Field field;
    Detail detail;
    // Makes the cycles of bars that die together independent of each other's places.
    bool isolate_ties = false;
    bool can_fill = false;
  };

  CellHomology() = default;
  // `births` are the times of this degree's cells, and `killers` the cofaces that end a
  // bar. The result of reducing them goes to `kept`, if that is given.
  CellHomology(Span<double> births, Span<Index> negative, Cofaces killers,
               const Options& options, std::optional<Reduction>* kept = nullptr);

  // By rising birth.
  Vec<Bar> bars;
  Vec<Index> birth_cells;
  Vec<Index> death_cells;  // Positions among the killers, or kNone.
  // Empty for a bar with no killer. Its cycle is its cell, closed by negative cells.
  SparseMatrix cycles;

  // chains(some) gives the cycles for some of the `times`, over this degree's cells. It
  // is called from several threads.
  SparseMatrix express(const std::function<SparseMatrix(Span<Index>)>& chains,
                       Span<double> times, Field field) const;

  void transfer(Archive& archive) { archive.each(bars, cycles, generator_, module_); }

 private:
  void present(Span<double> births, Span<double> deaths, const Reduction& reduction,
               Field field);

  Vec<Index> generator_;
  Module module_;
};

}  // namespace barmatch

#endif
