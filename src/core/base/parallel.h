// Loops and sorts that borrow whichever of the context's threads are idle. No
// thread outlives its call, so a process may fork between computations.
#ifndef BARMATCH_CORE_BASE_PARALLEL_H
#define BARMATCH_CORE_BASE_PARALLEL_H

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <utility>

#include "core/base/types.h"

namespace barmatch {

// Calls task(i, worker) for each i below `count`. A worker receives its tasks in
// rising order, and its number is below the context's thread limit. The first
// exception cancels the whole context and is thrown again here.
void run_tasks(std::size_t count,
               const std::function<void(std::size_t, std::size_t)>& task);

// Calls body(begin, end, worker) on slices of at most `grain` items.
template <class Body>
void parallel_for(std::size_t count, std::size_t grain, const Body& body) {
  run_tasks((count + grain - 1) / grain, [&](std::size_t slice, std::size_t worker) {
    body(slice * grain, std::min(count, (slice + 1) * grain), worker);
  });
}

// One T for each worker, made when that worker first asks for it.
template <class T>
class PerWorker {
 public:
  PerWorker() : slots_(static_cast<std::size_t>(Context::current().limits().threads)) {}

  template <class... Args>
  T& get(std::size_t worker, Args&&... args) {
    if (!slots_[worker]) {
      slots_[worker] =
          std::make_unique<Padded>(Padded{T(std::forward<Args>(args)...), {}});
    }
    return slots_[worker]->value;
  }

  template <class Visit>
  void each(const Visit& visit) {
    for (auto& slot : slots_) {
      if (slot) visit(slot->value);
    }
  }

 private:
  struct Padded {
    T value;
    std::array<char, 64> own_cache_line;
  };
  std::vector<std::unique_ptr<Padded>> slots_;
};

// Sorts in pieces small enough to interrupt. The result depends on the input
// alone, never on the number of threads.
template <class T, class Less = std::less<T>>
void parallel_sort(Vec<T>& values, const Less& less = Less()) {
  using Range = std::pair<T*, T*>;
  constexpr std::ptrdiff_t kPiece = 1 << 15;
  std::vector<Range> open{{values.data(), values.data() + values.size()}};
  while (!open.empty()) {
    std::vector<Range> halves(2 * open.size());
    run_tasks(open.size(), [&](std::size_t i, std::size_t /*worker*/) {
      const auto [first, last] = open[i];
      if (last - first <= kPiece) return std::sort(first, last, less);
      std::vector<T> sample;
      for (std::uint64_t k = 0; k < 31; ++k) {
        sample.push_back(first[scramble(k) % static_cast<std::size_t>(last - first)]);
      }
      std::sort(sample.begin(), sample.end(), less);
      const T& pivot = sample[15];
      std::size_t step = 0;
      T* const middle = std::partition(first, last, [&](const T& x) {
        checkpoint(++step);
        return less(x, pivot);
      });
      T* upper = middle;
      // Values equal to the pivot are in place; setting them aside ensures progress.
      if (!less(pivot, sample[16]) || middle == first) {
        upper = std::partition(middle, last, [&](const T& x) { return !less(pivot, x); });
      }
      halves[2 * i] = {first, middle};
      halves[2 * i + 1] = {upper, last};
    });
    open.clear();
    for (const Range& half : halves) {
      if (half.second - half.first > 1) open.push_back(half);
    }
  }
}

// The items 0, ..., count - 1 by rising key(i), ties in their given order.
template <class Key>
Vec<Index> order_by(std::size_t count, const Key& key) {
  Vec<std::pair<decltype(key(Index{0})), Index>> keyed(count);
  for (Index i = 0; i < to_index(count); ++i) {
    checkpoint(i);
    keyed[i] = {key(i), i};
  }
  if (!std::is_sorted(keyed.begin(), keyed.end())) parallel_sort(keyed);
  Vec<Index> order(count);
  for (std::size_t i = 0; i < count; ++i) order[i] = keyed[i].second;
  return order;
}

}  // namespace barmatch

#endif
