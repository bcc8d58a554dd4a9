#include "core/cells/homology.h"

#include "core/base/parallel.h"

namespace barmatch {

CellHomology::CellHomology(Span<double> births, Span<Index> negative, Cofaces killers,
                           const Options& options, std::optional<Reduction>* kept)
    : generator_(number_generators(births.size(), negative)) {
  const Stage stage("cycles");
  const auto finite = static_cast<Index>(
      std::lower_bound(births.begin(), births.end(), kNever) - births.begin());
  const auto wanted = std::count_if(generator_.begin(), generator_.begin() + finite,
                                    [](Index g) { return g != kNone; });
  Reduction reduction(std::move(killers.boundaries), births.size(), options.field, finite,
                      static_cast<std::size_t>(wanted), options.can_fill);
  const Vec<double>& deaths = killers.times;
  Column cycle;
  for (Index cell = 0; cell < finite; ++cell) {
    checkpoint(cell);
    if (generator_[cell] == kNone) continue;
    const Index killer = reduction.killer(cell);
    const double death = killer == kNone ? kNever : deaths[killer];
    if (births[cell] >= death) continue;
    bars.push_back({births[cell], death});
    birth_cells.push_back(cell);
    death_cells.push_back(killer);
    if (options.detail == Detail::bars) continue;
    const bool tied = options.isolate_ties && killer != kNone &&
                      ((killer > 0 && deaths[killer - 1] == death) ||
                       (killer + 1 < deaths.size() && deaths[killer + 1] == death));
    if (tied) {
      checkpoint();
      const auto limit = std::upper_bound(deaths.begin() + killer, deaths.end(), death);
      reduction.isolate(cell, static_cast<Index>(limit - deaths.begin()), cycle);
    }
    // The module's basis has the coefficient 1 on each generator.
    const Span<Entry> chosen = tied ? cycle : reduction.cycle(cell);
    const Coefficient factor =
        chosen.empty() ? 1 : options.field.inverse(chosen.back().value);
    for (const Entry& entry : chosen)
      cycles.entries.push_back(
          {entry.index, options.field.multiply(entry.value, factor)});
    cycles.close_column();
  }
  if (options.detail == Detail::classes || options.detail == Detail::all) {
    present({births.begin(), finite}, deaths, reduction, options.field);
  } else {
    generator_ = Vec<Index>();
  }
  if (kept != nullptr) kept->emplace(std::move(reduction));
}

// A cycle is known by its generators, as the negative cells hold none.
void CellHomology::present(Span<double> births, Span<double> deaths,
                           const Reduction& reduction, Field field) {
  std::fill(generator_.data() + births.size(), generator_.data() + generator_.size(),
            kNone);
  Vec<double> born;
  for (Index cell = 0; cell < births.size(); ++cell) {
    if (generator_[cell] != kNone) born.push_back(births[cell]);
  }
  module_ = Module(std::move(born));
  Column tail;
  for (Index cell = 0, bar = 0; cell < births.size(); ++cell) {
    checkpoint(cell);
    const bool starts_bar = bar < bars.size() && birth_cells[bar] == cell;
    const Span<Entry> cycle = starts_bar ? cycles[bar++] : reduction.cycle(cell);
    if (cycle.empty()) continue;
    const Coefficient factor = field.negate(field.inverse(cycle.back().value));
    tail.clear();
    for (std::size_t k = 0; k + 1 < cycle.size(); ++k) {
      const Index g = generator_[cycle[k].index];
      if (g != kNone) tail.push_back({g, field.multiply(cycle[k].value, factor)});
    }
    module_.death[generator_[cell]] =
        starts_bar ? deaths[reduction.killer(cell)] : births[cell];
    module_.tails.set(generator_[cell], tail);
  }
}

SparseMatrix CellHomology::express(const std::function<SparseMatrix(Span<Index>)>& chains,
                                   Span<double> times, Field field) const {
  constexpr std::size_t kBatch = 512;
  constexpr std::size_t kBatches = 64;
  const Vec<Index> wanted = times_with_bars(bars, times);
  const Vec<Index> row_of = positions_in(module_.bar_generators(), module_.size());
  Quotient quotient(module_, field);
  SparseMatrix matrix;
  Column column;
  for (std::size_t done = 0; done < wanted.size();) {
    std::vector<SparseMatrix> batches(kBatches);
    parallel_for(std::min(kBatch * kBatches, wanted.size() - done), kBatch,
                 [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                   SparseMatrix batch = chains({&wanted[done + first], last - first});
                   for (Entry& entry : batch.entries)
                     entry.index = generator_[entry.index];
                   batches[first / kBatch] = std::move(batch);
                 });
    for (const SparseMatrix& batch : batches) {
      for (Index j = 0; j < batch.columns(); ++j, ++done) {
        checkpoint();
        column.clear();
        for (const Entry& entry : batch[j]) {
          if (entry.index != kNone) column.push_back(entry);
        }
        quotient.advance(times[wanted[done]]);
        quotient.express(column);
        matrix.pad_to(wanted[done]);
        for (const Entry& entry : column) {
          const Index row = row_of[entry.index];
          if (row != kNone) matrix.entries.push_back({row, entry.value});
        }
        matrix.close_column();
      }
    }
  }
  matrix.pad_to(times.size());
  return matrix;
}

}  // namespace barmatch
