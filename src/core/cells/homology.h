// One degree above 0 of a complex that lists its boundaries: the bars, their cycles, and
// the class of any cycle. A cell that enters at kNever starts and ends no bar.
#ifndef BARMATCH_CORE_CELLS_HOMOLOGY_H
#define BARMATCH_CORE_CELLS_HOMOLOGY_H

#include "core/cells/reduction.h"
#include "core/loops/search.h"
#include "core/map/side.h"

namespace barmatch {

class CellHomology {
 public:
  struct Options {
    Field field;
    Detail detail;
    bool with_cycles;
    bool can_fill = false;
    // If given, writes the cycle of a cell and of negative ones, sorted. It serves the
    // bars that never die, as those of a mask, and holds none of the other bars' cells.
    std::function<void(Index, Column&)> close_by_negatives = nullptr;
  };

  CellHomology() = default;
  // `births` are the times of this degree's cells, and `killers` the cofaces that end a
  // bar. The result of reducing them goes to `kept`, if that is given.
  CellHomology(Span<double> births, Span<Index> negative, Cofaces killers,
               const Options& options, std::optional<Reduction>* kept = nullptr);

  // By rising birth.
  Vec<Bar> bars;
  Vec<Index> birth_cells;
  Vec<Index> death_cells;  // Positions among the killers. May be kNone if it never dies.
  // Empty for a bar with no killer. Its cycle is its cell, closed by negative cells.
  SparseMatrix cycles;

  // chains(some) gives the cycles for some of the `times`, over this degree's cells. It
  // is called from several threads.
  SparseMatrix express(const std::function<SparseMatrix(Span<Index>)>& chains,
                       Span<double> times, Field field) const;

  // The same for the cycles of a domain, given the image of each of its cells. A cell
  // lies on many cycles, so this saves carrying it over again for each.
  SparseMatrix express(const CellHomology& domain, const SparseMatrix& images,
                       Span<double> times, Field field) const;

  // The same for one chain after the other, at a time that only moves forward.
  class Reader {
   public:
    Reader(const CellHomology& homology, Field field)
        : generator_(homology.generator_),
          quotient_(homology.module_, field),
          bars_(homology.module_) {}
    void express(Column& chain, double time);

   private:
    const Vec<Index>& generator_;
    Quotient quotient_;
    BarReader bars_;
  };

  // Flags the cells that lie on some cycle.
  Vec<std::uint8_t> on_cycles(std::size_t cells) const;

  Module release_module() { return std::move(module_); }

  void transfer(Archive& archive) { archive.each(bars, cycles, generator_, module_); }

 private:
  void start_module(Span<double> births);
  void pair_by_cocycles(Span<double> births, const Cofaces& killers, Field field);
  void present(Span<double> births, Span<double> deaths, const Reduction& reduction,
               Field field);

  Vec<Index> generator_;
  Module module_;
};

// A matrix of `count` columns, of which fill(k, worker, out) appends that numbered
// order[k]. The others are empty. An order of place lets consecutive calls share the
// cache.
SparseMatrix columns_in_order(
    std::size_t count, Span<Index> order,
    const std::function<void(Index, std::size_t, Column&)>& fill);

}  // namespace barmatch

#endif
