// Loops and sorts that borrow whichever of the context's threads are idle. No
// thread outlives its call, so a process may fork between computations.
#ifndef BARMATCH_CORE_BASE_PARALLEL_H
#define BARMATCH_CORE_BASE_PARALLEL_H

#include <algorithm>
#include <array>
#include <cstring>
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

// Calls body(begin, end, worker) on slices of at most `slice_size` items.
template <class Body>
void parallel_for(std::size_t count, std::size_t slice_size, const Body& body) {
  run_tasks((count + slice_size - 1) / slice_size,
            [&](std::size_t slice, std::size_t worker) {
              body(slice * slice_size, std::min(count, (slice + 1) * slice_size), worker);
            });
}

// The same, calling body(i) for each item.
template <class Body>
void parallel_each(std::size_t count, std::size_t slice_size, const Body& body) {
  parallel_for(count, slice_size,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 for (std::size_t i = first; i < last; ++i) body(static_cast<Index>(i));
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

inline double leading_value(double key) { return key; }
template <class Rest>
double leading_value(const std::pair<double, Rest>& key) {
  return key.first;
}

// The leading 32 bits of a number, as an integer that rises with it.
inline std::uint64_t leading_bits(double value) {
  std::uint64_t bits = 0;
  value += 0.0;  // Turns -0 into 0.
  std::memcpy(&bits, &value, sizeof bits);
  return (bits >> 63 != 0 ? ~bits : bits | std::uint64_t{1} << 63) >> 32;
}

// A stable radix sort by the upper half of each word.
void sort_by_upper_half(Vec<std::uint64_t>& words);

template <class Key>
void sort_by_key(Index* items, std::size_t count, const Key& key) {
  if (count <= 8) {
    for (std::size_t i = 1; i < count; ++i) {
      for (std::size_t k = i; k > 0 && key(items[k]) < key(items[k - 1]); --k)
        std::swap(items[k], items[k - 1]);
    }
    return;
  }
  if (std::is_sorted(items, items + count,
                     [&](Index a, Index b) { return key(a) < key(b); }))
    return;
  Vec<std::pair<decltype(key(Index{0})), Index>> keyed(count);
  for (std::size_t i = 0; i < count; ++i) {
    checkpoint(i);
    keyed[i] = {key(items[i]), items[i]};
  }
  parallel_sort(keyed);
  for (std::size_t i = 0; i < count; ++i) items[i] = keyed[i].second;
}

// The items 0, ..., count - 1 by rising key(i), ties in their given order.
template <class Key>
Vec<Index> order_by_comparing(std::size_t count, const Key& key) {
  Vec<Index> order = identity_order(count);
  sort_by_key(order.data(), count, key);
  return order;
}

// The same, several times faster, for keys that start with a number: its leading bits
// place most items, and only those that share them are compared.
template <class Key>
Vec<Index> order_by(std::size_t count, const Key& key) {
  if (count < 512) return order_by_comparing(count, key);
  Vec<std::uint64_t> words(to_index(count));
  for (Index i = 0; i < count; ++i) {
    checkpoint(i);
    words[i] = leading_bits(leading_value(key(i))) << 32 | i;
  }
  sort_by_upper_half(words);
  Vec<Index> order(words.begin(), words.end());
  const auto starts_run = [&](std::size_t i) {
    return i == 0 || i == count || words[i] >> 32 != words[i - 1] >> 32;
  };
  parallel_for(count, 1 << 17,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 while (first < last && !starts_run(first)) ++first;
                 for (std::size_t end = first + 1; first < last; first = end++) {
                   while (!starts_run(end)) ++end;
                   if (end > first + 1) sort_by_key(&order[first], end - first, key);
                 }
               });
  return order;
}

}  // namespace barmatch

#endif
