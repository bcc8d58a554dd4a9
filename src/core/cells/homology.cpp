#include "core/cells/homology.h"

#include "core/base/parallel.h"

namespace barmatch {

CellHomology::CellHomology(Span<double> births, Span<Index> negative, Cofaces killers,
                           const Options& options, std::optional<Reduction>* kept)
    : generator_(number_generators(births.size(), negative)) {
  const Stage stage("cycles");
  const auto finite = static_cast<Index>(
      std::lower_bound(births.begin(), births.end(), kNever) - births.begin());
  if (!options.with_cycles) {
    pair_by_cocycles({births.begin(), finite}, killers, options.field);
    return;
  }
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
    const bool closed = death == kNever && options.close_by_negatives;
    if (closed) options.close_by_negatives(cell, cycle);
    // The module's basis has the coefficient 1 on each generator.
    const Span<Entry> chosen = closed ? cycle : reduction.cycle(cell);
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

void CellHomology::start_module(Span<double> births) {
  std::fill(generator_.data() + births.size(), generator_.data() + generator_.size(),
            kNone);
  Vec<double> born;
  for (Index cell = 0; cell < births.size(); ++cell) {
    if (generator_[cell] != kNone) born.push_back(births[cell]);
  }
  module_ = Module(std::move(born));
}

void CellHomology::pair_by_cocycles(Span<double> births, const Cofaces& killers,
                                    Field field) {
  start_module(births);
  Quotient quotient(module_, field);
  Vec<Index> killer(module_.size(), kNone);
  const Column& entries = killers.boundaries.entries;
  Column boundary;
  for (Index k = 0; k < killers.times.size() && killers.times[k] < kNever; ++k) {
    checkpoint(k);
    constexpr std::size_t kAhead = 48;
    boundary.clear();
    for (std::size_t i = killers.boundaries.start[k]; i < killers.boundaries.start[k + 1];
         ++i) {
      if (i + kAhead < entries.size())
        __builtin_prefetch(&generator_[entries[i + kAhead].index]);
      const Index g = generator_[entries[i].index];
      if (g != kNone) boundary.push_back({g, entries[i].value});
    }
    quotient.advance(killers.times[k]);
    killer.at(quotient.impose_sorted(module_, boundary)) = k;
  }
  for (Index cell = 0; cell < births.size(); ++cell) {
    const Index g = generator_[cell];
    if (g == kNone || module_.death[g] <= births[cell]) continue;
    bars.push_back({births[cell], module_.death[g]});
    birth_cells.push_back(cell);
    death_cells.push_back(killer[g]);
  }
}

// A cycle is known by its generators, as the negative cells hold none.
void CellHomology::present(Span<double> births, Span<double> deaths,
                           const Reduction& reduction, Field field) {
  start_module(births);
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

void CellHomology::Reader::express(Column& chain, double time) {
  std::size_t kept = 0;
  for (const Entry& entry : chain) {
    if (generator_[entry.index] != kNone)
      chain[kept++] = {generator_[entry.index], entry.value};
  }
  chain.resize(kept);
  quotient_.advance(time);
  bars_.express(quotient_, chain);
}

SparseMatrix CellHomology::express(const std::function<SparseMatrix(Span<Index>)>& chains,
                                   Span<double> times, Field field) const {
  constexpr std::size_t kBatch = 512;
  constexpr std::size_t kBatches = 16;
  return columns_in_halves(
      times.size(), times_with_bars(bars, times), [&](Span<Index> wanted) {
        Reader reader(*this, field);
        SparseMatrix matrix;
        Column column;
        for (std::size_t done = 0; done < wanted.size();) {
          std::vector<SparseMatrix> batches(kBatches);
          parallel_for(
              std::min(kBatch * kBatches, wanted.size() - done), kBatch,
              [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                batches[first / kBatch] = chains({&wanted[done + first], last - first});
              });
          for (const SparseMatrix& batch : batches) {
            for (Index j = 0; j < batch.columns(); ++j, ++done) {
              checkpoint();
              column.assign(batch[j].begin(), batch[j].end());
              reader.express(column, times[wanted[done]]);
              matrix.append(column);
            }
          }
        }
        return matrix;
      });
}

SparseMatrix CellHomology::express(const CellHomology& domain, const SparseMatrix& images,
                                   Span<double> times, Field field) const {
  const auto chains = [&](Span<Index> some) {
    SparseMatrix columns;
    for (const Index bar : some) {
      for (const Entry& term : domain.cycles[bar]) {
        for (const Entry& entry : images[term.index])
          columns.entries.push_back(
              {entry.index, field.multiply(entry.value, term.value)});
      }
      columns.close_column();
    }
    return columns;
  };
  return express(chains, times, field);
}

Vec<std::uint8_t> CellHomology::on_cycles(std::size_t cells) const {
  Vec<std::uint8_t> used(cells, 0);
  for (const Entry& term : cycles.entries) used[term.index] = 1;
  return used;
}

SparseMatrix columns_in_order(
    std::size_t count, Span<Index> order,
    const std::function<void(Index, std::size_t, Column&)>& fill) {
  constexpr std::size_t kSliceSize = 4096;
  std::vector<SparseMatrix> parts(order.size() / kSliceSize + 1);
  SparseMatrix result{Vec<Index>(count + 1, 0), {}};
  parallel_for(order.size(), kSliceSize,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 Column column;
                 for (auto k = static_cast<Index>(first); k < last; ++k) {
                   checkpoint();
                   column.clear();
                   fill(k, worker, column);
                   parts[first / kSliceSize].append(column);
                 }
               });
  const auto column = [&](Index k) { return parts[k / kSliceSize][k % kSliceSize]; };
  std::size_t entries = 0;
  for (Index k = 0; k < order.size(); ++k)
    entries += result.start[order[k] + 1] = to_index(column(k).size());
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  // A reduction appends to the entries.
  result.entries.reserve(entries + entries / 2);
  result.entries.resize(to_index(entries));
  parallel_each(order.size(), 1 << 16, [&](Index k) {
    std::copy(column(k).begin(), column(k).end(),
              result.entries.data() + result.start[order[k]]);
  });
  return result;
}

}  // namespace barmatch
