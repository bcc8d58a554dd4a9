#include "core/algebra/module.h"

#include <utility>

namespace barmatch {

Vec<Index> Module::bar_generators() const {
  Vec<Index> generators;
  for (Index g = 0; g < size(); ++g) {
    if (birth[g] < death[g]) generators.push_back(g);
  }
  return generators;
}

Quotient::Quotient(const Module& module, Field field)
    : module_(module), field_(field), slots_(module.size()) {
  for (Index g = 0; g < module.size(); ++g) slots_[g].death = module.death[g];
}

void Quotient::advance(double time) {
  if (time <= time_) return;
  time_ = time;
  epoch_ = to_index(std::size_t{epoch_} + 1);
}

void Quotient::store(Slot& slot, Span<Entry> vector) {
  constexpr std::size_t kSmallestBlock = 1 << 10;
  constexpr std::size_t kLargestBlock = 1 << 20;
  if (vector.size() > slot.capacity) {
    // A slot that grows again doubles, so abandoned space stays below live space.
    const std::size_t wanted = std::max(vector.size(), std::size_t{2} * slot.capacity);
    if (arena_.empty() || arena_.back().size() + wanted > arena_.back().capacity()) {
      const std::size_t last = arena_.empty() ? 0 : arena_.back().capacity();
      arena_.emplace_back().reserve(
          std::max(wanted, std::clamp(2 * last, kSmallestBlock, kLargestBlock)));
    }
    Column& block = arena_.back();
    block.resize(block.size() + wanted);
    slot.tail = block.data() + block.size() - wanted;
    slot.capacity = to_index(wanted);
  }
  std::copy(vector.begin(), vector.end(), slot.tail);
  slot.size = static_cast<Index>(vector.size());
}

// Writes the normal form to result_. The dead slots it meets must be fresh.
void Quotient::substitute(Span<Entry> vector) {
  result_.clear();
  const auto add = [this](Index g, Coefficient value) {
    Coefficient& sum = slots_[g].sum;
    if (sum == 0) result_.push_back({g, 0});
    sum = field_.add(sum, value);
  };
  for (const Entry& entry : vector) {
    if (!dead(entry.index)) {
      add(entry.index, entry.value);
      continue;
    }
    const Slot& slot = slots_[entry.index];
    for (const Entry& term : Span<Entry>(slot.tail, slot.size)) {
      add(term.index, field_.multiply(term.value, entry.value));
    }
  }
  std::size_t kept = 0;
  for (const Entry entry : result_) {
    const Coefficient sum = std::exchange(slots_[entry.index].sum, 0);
    if (sum != 0) result_[kept++] = {entry.index, sum};
  }
  result_.resize(kept);
}

void Quotient::refresh(Index root) {
  if (slots_[root].epoch == epoch_) return;
  stack_.assign(1, root);
  for (std::size_t step = 1; !stack_.empty(); ++step) {
    checkpoint(step);
    const Index top = stack_.back();
    Slot& slot = slots_[top];
    if (slot.epoch == 0) {
      store(slot, module_.tails[top]);
      slot.epoch = 1;
    }
    if (slot.epoch != epoch_) {
      const Span<Entry> tail(slot.tail, slot.size);
      const std::size_t depth = stack_.size();
      bool stale = false;
      for (const Entry& entry : tail) {
        if (!dead(entry.index)) continue;
        stale = true;
        if (slots_[entry.index].epoch != epoch_) stack_.push_back(entry.index);
      }
      if (stack_.size() > depth) continue;
      if (stale) {
        substitute(tail);
        store(slot, result_);
      }
      slot.epoch = epoch_;
    }
    stack_.pop_back();
  }
}

void Quotient::normalize(Column& vector) {
  for (const Entry& entry : vector) {
    if (dead(entry.index)) refresh(entry.index);
  }
  substitute(vector);
  vector.swap(result_);
}

Entry Quotient::abbreviate(const Column& normal) {
  if (normal.empty()) return {0, 0};
  if (normal.size() == 1) return normal[0];
  const Index index = to_index(slots_.size());
  Slot& slot = slots_.emplace_back();
  store(slot, normal);
  slot.epoch = epoch_;
  return {index, 1};
}

void Quotient::adopt(Module& module, Column& normal) {
  std::iter_swap(std::max_element(normal.begin(), normal.end()), normal.end() - 1);
  const Entry lead = normal.back();
  const Coefficient factor = field_.inverse(lead.value);
  result_.clear();
  for (std::size_t k = 0; k + 1 < normal.size(); ++k) {
    result_.push_back(
        {normal[k].index, field_.negate(field_.multiply(normal[k].value, factor))});
  }
  module.tails.set(lead.index, result_);
  slots_[lead.index].epoch = 0;
}

Index Quotient::impose(Module& module, Column& vector) {
  normalize(vector);
  return end_youngest(module, vector);
}

Index Quotient::impose_sorted(Module& module, Column& vector) {
  if (!vector.empty() && dead(vector.back().index)) normalize(vector);
  return end_youngest(module, vector);
}

Index Quotient::end_youngest(Module& module, Column& vector) {
  if (vector.empty()) return kNone;
  adopt(module, vector);
  const Index youngest = vector.back().index;
  module.death[youngest] = slots_[youngest].death = time_;
  epoch_ = to_index(std::size_t{epoch_} + 1);
  return youngest;
}

void Quotient::express(Column& vector) {
  normalize(vector);
  if (!working_) working_.emplace(module_.size(), field_);
  working_->add(vector, 1);
  vector.clear();
  for (Entry last = working_->pop(); last.index != kNone; last = working_->pop()) {
    vector.push_back(last);
    refresh(last.index);
    const Slot& slot = slots_[last.index];
    working_->add({slot.tail, slot.size}, last.value);
  }
  std::reverse(vector.begin(), vector.end());
}

}  // namespace barmatch
