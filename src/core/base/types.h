// Index types, and the vector whose memory counts against the budget.
#ifndef BARMATCH_CORE_BASE_TYPES_H
#define BARMATCH_CORE_BASE_TYPES_H

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <type_traits>
#include <vector>

#include "core/base/context.h"

namespace barmatch {

using Index = std::uint32_t;
using Vertex = std::uint32_t;
constexpr Index kNone = std::numeric_limits<Index>::max();
constexpr double kNever = std::numeric_limits<double>::infinity();

template <class T>
struct Budgeted {
  using value_type = T;
  Budgeted() = default;
  template <class U>
  Budgeted(const Budgeted<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(allocate_bytes(count * sizeof(T)));
  }
  void deallocate(T* block, std::size_t count) {
    release_bytes(block, count * sizeof(T));
  }
  friend bool operator==(Budgeted /*a*/, Budgeted /*b*/) { return true; }
  friend bool operator!=(Budgeted /*a*/, Budgeted /*b*/) { return false; }
};

template <class T>
using Vec = std::vector<T, Budgeted<T>>;

// A fixed array that starts uninitialised, so that the threads that fill its pages
// also pay for mapping them.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size)
      : data_(Budgeted<T>().allocate(size), Release{size}) {}
  T* data() { return data_.get(); }
  const T* data() const { return data_.get(); }

 private:
  struct Release {
    std::size_t size;
    void operator()(T* block) const { Budgeted<T>().deallocate(block, size); }
  };
  std::unique_ptr<T, Release> data_;
};

// A view of consecutive values that someone else owns.
template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* data, std::size_t size) : data_(data), size_(size) {}
  template <class Allocator>
  Span(const std::vector<T, Allocator>& values)
      : data_(values.data()), size_(values.size()) {}

  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  const T& back() const { return data_[size_ - 1]; }

 private:
  const T* data_ = nullptr;
  std::size_t size_ = 0;
};

// Narrows a count to an Index that R can hold too. Refuses; never wraps.
inline Index to_index(std::size_t count) {
  if (count > static_cast<std::size_t>(std::numeric_limits<std::int32_t>::max())) {
    throw TooLarge("The computation needs a table of more than 2^31 items.");
  }
  return static_cast<Index>(count);
}

// Fills in slices, so that even gigabytes can be interrupted.
template <class T>
Vec<T> filled(std::size_t count, const T& value) {
  constexpr std::size_t kSlice = 1 << 22;
  Vec<T> values;
  values.reserve(count);
  while (values.size() < count) {
    checkpoint();
    const std::size_t left = count - values.size();
    values.resize(values.size() + (left < kSlice ? left : kSlice), value);
  }
  return values;
}

inline Vec<Index> identity_order(std::size_t count) {
  Vec<Index> order(to_index(count));
  std::iota(order.begin(), order.end(), 0);
  return order;
}

// Where each of `count` items stands in `order`; kNone if it is left out. For a matching
// that is its inverse, as a kNone in `order` names no item.
inline Vec<Index> positions_in(Span<Index> order, std::size_t count) {
  Vec<Index> position(count, kNone);
  for (Index i = 0; i < order.size(); ++i) {
    if (order[i] != kNone) position[order[i]] = i;
  }
  return position;
}

template <class Values>
auto gather(const Values& values, Span<Index> order) {
  Vec<std::decay_t<decltype(values[0])>> result(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) result[i] = values[order[i]];
  return result;
}

// table[i] for each of the `items`, and kNone for kNone.
inline Vec<Index> translated(Vec<Index> items, Span<Index> table) {
  for (Index& i : items) i = i == kNone ? kNone : table[i];
  return items;
}

// Scrambles a counter (the SplitMix64 finaliser of Steele, Lea and Flood). It is
// the core's only source of randomness, so every run makes the same choices.
inline std::uint64_t scramble(std::uint64_t x) {
  x = (x + 1) * 0x9e3779b97f4a7c15ULL;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31);
}

}  // namespace barmatch

#endif
