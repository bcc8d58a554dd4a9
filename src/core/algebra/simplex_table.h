// Numbers simplices as they are met. A number never depends on the count of all
// possible simplices, so no degree or size can overflow it.
#ifndef BARMATCH_CORE_ALGEBRA_SIMPLEX_TABLE_H
#define BARMATCH_CORE_ALGEBRA_SIMPLEX_TABLE_H

#include "core/base/archive.h"

namespace barmatch {

class SimplexTable {
 public:
  explicit SimplexTable(std::size_t width = 1) : width_(width), slots_(kFirstSlots) {}

  std::size_t width() const { return width_; }
  Index size() const { return size_; }
  Span<Vertex> operator[](Index i) const {
    return {vertices_.data() + i * width_, width_};
  }

  const Vec<Vertex>& vertices() const { return vertices_; }
  void transfer(Archive& archive) { archive.each(width_, size_, slots_, vertices_); }

  // Numbers consecutive simplices, each with rising vertices, adding the new ones.
  // Working on many at once lets the memory accesses overlap.
  void number(Span<Vertex> simplices, Index* numbers) {
    constexpr std::size_t kAhead = 16;
    const std::size_t count = simplices.size() / width_;
    for (std::size_t i = 0; i < count; ++i) {
      checkpoint(i);
      if (i + kAhead < count)
        __builtin_prefetch(&slots_[home(hash(&simplices[(i + kAhead) * width_]))]);
      numbers[i] = number(&simplices[i * width_]);
    }
  }

  // kNone for a simplex that has no number.
  Index find(const Vertex* simplex) const {
    return slots_[place_of(simplex, hash(simplex))].number;
  }

  Index number(const Vertex* simplex) {
    const Index code = hash(simplex);
    const std::size_t place = place_of(simplex, code);
    if (slots_[place].number != kNone) return slots_[place].number;
    slots_[place] = {code, size_};
    for (std::size_t k = 0; k < width_; ++k) vertices_.push_back(simplex[k]);
    size_ = to_index(std::size_t{size_} + 1);
    if (std::size_t{3} * size_ > 2 * slots_.size()) grow();
    return size_ - 1;
  }

 private:
  static constexpr std::size_t kFirstSlots = 256;
  struct Slot {
    Index code = 0;
    Index number = kNone;
  };

  Index hash(const Vertex* simplex) const {
    std::uint64_t code = 0;
    for (std::size_t k = 0; k < width_; ++k)
      code = (code + simplex[k] + 1) * 0x9e3779b97f4a7c15ULL;
    return static_cast<Index>(((code ^ (code >> 29)) * 0xbf58476d1ce4e5b9ULL) >> 32);
  }
  // The high bits choose the slot, so growing moves through both tables in order.
  std::size_t home(Index code) const {
    return static_cast<std::size_t>((std::uint64_t{code} * slots_.size()) >> 32);
  }

  // The slot that holds the simplex, or the free one where it belongs.
  std::size_t place_of(const Vertex* simplex, Index code) const {
    std::size_t place = home(code);
    while (slots_[place].number != kNone &&
           !(slots_[place].code == code && holds(slots_[place].number, simplex)))
      place = (place + 1) & (slots_.size() - 1);
    return place;
  }

  bool holds(Index number, const Vertex* simplex) const {
    for (std::size_t k = 0; k < width_; ++k) {
      if (vertices_[number * width_ + k] != simplex[k]) return false;
    }
    return true;
  }

  void grow() {
    Vec<Slot> old = filled(2 * slots_.size(), Slot());
    old.swap(slots_);
    for (std::size_t i = 0; i < old.size(); ++i) {
      checkpoint(i);
      if (old[i].number == kNone) continue;
      std::size_t place = home(old[i].code);
      while (slots_[place].number != kNone) place = (place + 1) & (slots_.size() - 1);
      slots_[place] = old[i];
    }
  }

  std::size_t width_;
  Index size_ = 0;
  Vec<Slot> slots_;
  Vec<Vertex> vertices_;
};

}  // namespace barmatch

#endif
