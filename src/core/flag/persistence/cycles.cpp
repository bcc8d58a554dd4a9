#include "core/flag/persistence/cycles.h"

#include <utility>

namespace barmatch {

CycleReducer::CycleReducer(Flow& flow, const Deaths& deaths, Index generators,
                           bool can_fill)
    : flow_(flow),
      field_(flow.field()),
      deaths_(deaths),
      death_of_(positions_in(deaths.generators, generators)),
      terms_(flow.size()) {
  for (std::size_t k = 0; k < deaths.generators.size(); ++k) {
    checkpoint();
    load(deaths.facets.data() + k * (flow.width() + 1));
    reduce(deaths.generators[k]);
    take_cycle(deaths.generators[k]);
    if (!can_fill) continue;
    cones_.append(steps_.cones);
    earlier_deaths_.append(steps_.deaths);
  }
}

Span<Entry> CycleReducer::cycle(Index generator) const {
  return death_of_[generator] == kNone ? Span<Entry>() : cycles_[death_of_[generator]];
}

void CycleReducer::add(Index simplex, Coefficient value) {
  Term& term = terms_[simplex];
  term.value = static_cast<std::uint16_t>(field_.add(term.value, value));
  if (std::exchange(term.queued, true)) return;
  heap_.emplace_back(flow_.edge(simplex), simplex);
  std::push_heap(heap_.begin(), heap_.end());
}

void CycleReducer::load(const Index* facets) {
  steps_.cones.clear();
  steps_.deaths.clear();
  for (std::size_t k = 0; k <= flow_.width(); ++k) add(facets[k], field_.sign(k));
}

// Replaces what collapses among the simplices of the chain's last edge, and leaves the
// rest of them in the group. Returns the youngest generator there, or kNone.
Index CycleReducer::flow_last_edge() {
  const Edge last = heap_.front().first;
  while (!heap_.empty() && heap_.front().first == last) {
    std::pop_heap(heap_.begin(), heap_.end());
    const Index simplex = heap_.back().second;
    heap_.pop_back();
    if (!flow_.is_replaced(simplex)) {
      group_.push_back(simplex);
      continue;
    }
    const Coefficient value = std::exchange(terms_[simplex], Term()).value;
    if (value == 0) continue;
    steps_.cones.push_back({simplex, value});
    flow_.for_each_replacement(simplex, [&](Index term, Coefficient sign) {
      add(term, field_.multiply(sign, value));
    });
  }
  Index youngest = kNone;
  for (const Index simplex : group_) {
    if (flow_.is_generator(simplex) && terms_[simplex].value != 0 &&
        (youngest == kNone || simplex > youngest)) {
      youngest = simplex;
    }
  }
  return youngest;
}

// Stops when the target is the chain's last generator, or the chain is zero.
void CycleReducer::reduce(Index target) {
  for (std::size_t step = 1; !heap_.empty(); ++step) {
    checkpoint(step);
    const Index youngest = flow_last_edge();
    if (youngest == target && target != kNone) return;
    const Coefficient lead = youngest == kNone ? 0 : terms_[youngest].value;
    for (const Index simplex : group_) {
      const Coefficient value = std::exchange(terms_[simplex], Term()).value;
      if (value == 0) continue;
      if (youngest == kNone) throw std::logic_error("a boundary is not a cycle");
      add(simplex, value);
    }
    group_.clear();
    if (youngest == kNone) continue;
    const Index death = death_of_[youngest];
    if (death >= cycles_.columns())
      throw std::logic_error("a boundary meets a living generator");
    const Span<Entry> earlier = cycles_[death];
    const Coefficient factor = field_.cancelling(lead, earlier[0].value);
    for (const Entry& entry : earlier)
      add(entry.index, field_.multiply(entry.value, factor));
    steps_.deaths.push_back({death, field_.negate(factor)});
  }
}

// Stores the chain with its generator first, and empties it.
void CycleReducer::take_cycle(Index target) {
  const auto take = [this](Index simplex) {
    const Coefficient value = std::exchange(terms_[simplex], Term()).value;
    if (value != 0) cycles_.entries.push_back({simplex, value});
  };
  take(target);
  for (const Index simplex : group_) take(simplex);
  for (const Queued& queued : heap_) take(queued.second);
  cycles_.close_column();
  group_.clear();
  heap_.clear();
}

Chains CycleReducer::close_up(const Cells& cells) {
  if (cells.size() > 0) flow_.set_floor(-kNever);
  const Vec<Index> facets = flow_.follow_facets(cells.vertices());
  terms_.resize(flow_.size());
  Chains chains(cells.width());
  WorkingColumn pending(deaths_.generators.size(), field_);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    checkpoint();
    load(facets.data() + i * cells.width());
    reduce(kNone);
    write_filling(cells[i], pending, chains);
  }
  return chains;
}

// The chain of a reduction is its cell less its steps, and a step that used an earlier
// cycle stands for that reduction's chain.
void CycleReducer::write_filling(Span<Vertex> cell, WorkingColumn& pending, Chains& out) {
  SimplexTable table(cell.size());
  Vec<Coefficient> sums;
  Vec<Vertex> vertices;
  const auto add_vertices = [&](Coefficient value) {
    const Index swaps = orient(vertices.data(), vertices.size());
    const Index number = table.number(vertices.data());
    sums.resize(table.size(), 0);
    sums[number] = field_.add(sums[number], field_.multiply(value, field_.sign(swaps)));
  };
  const auto add_chain = [&](Span<Vertex> top, Span<Entry> cones, Span<Entry> deaths,
                             Coefficient factor) {
    checkpoint();
    vertices.assign(top.begin(), top.end());
    add_vertices(factor);
    for (const Entry& cone : cones) {
      const Span<Vertex> base = flow_.simplex(cone.index);
      vertices[0] = flow_.apex(cone.index);
      std::copy(base.begin(), base.end(), vertices.begin() + 1);
      add_vertices(field_.multiply(cone.value, field_.negate(factor)));
    }
    pending.add(deaths, field_.negate(factor));
  };
  add_chain(cell, steps_.cones, steps_.deaths, 1);
  for (Entry death = pending.pop(); death.index != kNone; death = pending.pop()) {
    add_chain(deaths_.killers[death.index], cones_[death.index],
              earlier_deaths_[death.index], death.value);
  }
  for (Index i = 0; i < table.size(); ++i) {
    if (sums[i] != 0) out.add(table[i], sums[i], field_, [](Vertex v) { return v; });
  }
  out.close_chain();
}

}  // namespace barmatch
