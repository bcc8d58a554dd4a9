#include "core/flag/persistence/degree.h"

namespace barmatch {
namespace {

Vec<double> times_of(const Cells& cells) {
  Vec<double> times(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) times[i] = cells.edge(i).time;
  return times;
}

}  // namespace

Degree::Degree(const Graph& graph, Rule rule, Field field, Cells generators,
               CellSource& source, Flow::Terms kept)
    : generators_(std::move(generators)),
      module_(times_of(generators_)),
      flow_(graph, rule, field, generators_.width() - 1, generators_.vertices(), kept),
      deaths_(pair_cells(generators_, source, flow_, module_)),
      bars_(module_.bar_generators()) {}

Barcode Degree::barcode(Span<Vertex> order) const {
  const auto ends = [&](const Edge& edge) {
    return std::array<Vertex, 2>{order[edge.low], order[edge.high]};
  };
  const Vec<Index> death_of = positions_in(deaths_.generators, module_.size());
  Barcode result;
  for (const Index g : bars_) {
    result.bars.push_back({module_.birth[g], module_.death[g]});
    result.death_ranks.push_back(death_of[g]);
    result.end_edges.push_back(
        {ends(generators_.edge(g)),
         death_of[g] == kNone ? kNowhere : ends(deaths_.killers.edge(death_of[g]))});
  }
  return result;
}

Cells Degree::undying() const {
  Cells cells(generators_.width() - 1);
  for (const Index g : bars_) {
    if (module_.death[g] == kNever) cells.add_copy(generators_, g);
  }
  return cells;
}

void Degree::reduce_cycles(bool can_fill) {
  reducer_ = std::make_unique<CycleReducer>(flow_, deaths_, module_.size(), can_fill);
}

Chains Degree::cycles(const Chains& closed, Span<Vertex> order, bool adopt) {
  const Field field = flow_.field();
  const Vec<Index> numbers = flow_.follow(closed.vertices);
  // Every cycle is scaled to have the coefficient 1 on its generator.
  SparseMatrix cycles;
  Index next_closed = 0;
  for (const Index g : bars_) {
    checkpoint();
    if (module_.death[g] == kNever) {
      for (Index k = closed.start[next_closed]; k < closed.start[next_closed + 1]; ++k) {
        cycles.entries.push_back({numbers[k], closed.coefficients[k]});
      }
      ++next_closed;
    } else {
      const Span<Entry> cycle = reducer_->cycle(g);
      const Coefficient factor = field.inverse(cycle[0].value);
      for (const Entry& term : cycle)
        cycles.entries.push_back({term.index, field.multiply(term.value, factor)});
    }
    cycles.close_column();
  }
  Chains result(flow_.width());
  run_tasks(adopt ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 1) return adopt_basis(cycles);
    for (Index j = 0; j < cycles.columns(); ++j) {
      checkpoint();
      for (const Entry& term : cycles[j]) {
        result.add(flow_.simplex(term.index), term.value, field,
                   [&](Vertex v) { return order[v]; });
      }
      result.close_chain();
    }
  });
  return result;
}

void Degree::adopt_basis(const SparseMatrix& cycles) {
  Classes classes(flow_, module_);
  Column sum;
  for (Index j = 0; j < cycles.columns(); ++j) {
    checkpoint();
    classes.quotient.advance(module_.birth[bars_[j]]);
    sum.clear();
    for (const Entry& term : cycles[j]) classes.add(term.index, term.value, sum);
    classes.quotient.normalize(sum);
    const auto lead = std::max_element(sum.begin(), sum.end());
    if (lead == sum.end() || lead->index != bars_[j] || lead->value != 1) {
      throw std::logic_error("a cycle is not born with its bar");
    }
    classes.quotient.adopt(module_, sum);
  }
}

}  // namespace barmatch
