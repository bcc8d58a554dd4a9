#include "core/cells/reduction.h"

namespace barmatch {

Vec<Index> number_generators(std::size_t cells, Span<Index> negative) {
  Vec<Index> numbers(cells, 0);
  for (const Index cell : negative) numbers[cell] = kNone;
  Index next = 0;
  for (Index& number : numbers) number = number == kNone ? kNone : next++;
  return numbers;
}

Vec<Index> find_killers(Span<double> births, Span<Index> negative, const Cofaces& cofaces,
                        Field field) {
  const Vec<Index> generator = number_generators(births.size(), negative);
  Module module(Vec<double>(births.size() - negative.size()));
  Quotient quotient(module, field);
  quotient.advance(0);  // Only the order matters.
  Vec<Index> killers;
  Column boundary;
  std::size_t cells = 0;
  std::size_t born = 0;
  for (Index k = 0; k < cofaces.times.size(); ++k) {
    checkpoint(k);
    for (; cells <= cofaces.boundaries[k].back().index; ++cells)
      born += static_cast<std::size_t>(generator[cells] != kNone);
    if (born == killers.size()) continue;
    boundary.clear();
    for (const Entry& entry : cofaces.boundaries[k]) {
      if (generator[entry.index] != kNone)
        boundary.push_back({generator[entry.index], entry.value});
    }
    if (quotient.impose_sorted(module, boundary) != kNone) killers.push_back(k);
  }
  return killers;
}

Reduction::Reduction(SparseMatrix boundaries, std::size_t cells, Field field,
                     std::size_t rows, std::size_t wanted, bool can_fill)
    : field_(field),
      entries_(std::move(boundaries.entries)),
      pivots_(cells),
      working_(cells, field) {
  const Vec<Index>& start = boundaries.start;
  Column rest;
  for (Index k = 0; k + 1 < start.size() && wanted > 0; ++k) {
    checkpoint(k);
    if (k + 17 < start.size())
      __builtin_prefetch(&pivots_[entries_[start[k + 17] - 1].index]);
    Pivot pivot{start[k], start[k + 1] - start[k], k};
    Entry last = entries_[start[k + 1] - 1];
    if (killer(last.index) != kNone) {
      checkpoint();
      working_.add({entries_.data() + pivot.start, pivot.size}, 1);
      for (last = working_.pop(); pivots_.at(last.index).killer != kNone;
           last = working_.pop()) {
        const Coefficient factor = cancel(last);
        if (can_fill) steps_.entries.push_back({killer(last.index), factor});
      }
      working_.drain(0, rest);
      rest.push_back(last);
      pivot = {to_index(entries_.size()), to_index(rest.size()), k};
      entries_.insert(entries_.end(), rest.begin(), rest.end());
    }
    pivots_[last.index] = pivot;
    if (last.index < rows) --wanted;
    if (can_fill) steps_.close_column();
  }
}

Coefficient Reduction::cancel(Entry last) {
  const Span<Entry> earlier = cycle(last.index);
  const Coefficient factor = field_.cancelling(last.value, earlier.back().value);
  working_.add({earlier.begin(), earlier.size() - 1}, factor);
  return factor;
}

void Reduction::fill(Span<Entry> boundary, Column& out) {
  if (!pending_) pending_.emplace(steps_.columns(), field_);
  working_.add(boundary, 1);
  for (Entry last = working_.pop(); last.index != kNone; last = working_.pop()) {
    const Entry step{killer(last.index), field_.negate(cancel(last))};
    pending_->add({&step, 1}, 1);
  }
  out.clear();
  for (Entry step = pending_->pop(); step.index != kNone; step = pending_->pop()) {
    out.push_back(step);
    pending_->add(steps_[step.index], step.value);
  }
}

}  // namespace barmatch
