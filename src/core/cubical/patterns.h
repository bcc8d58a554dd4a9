// How the cubes that enter with one pixel pair off.
#ifndef BARMATCH_CORE_CUBICAL_PATTERNS_H
#define BARMATCH_CORE_CUBICAL_PATTERNS_H

#include "core/cubical/gradient.h"

namespace barmatch {

// The cubes around a pixel are the bits of a 3 x 3 x 3 block, as are its neighbours.
constexpr Index kCentre = 13;
constexpr std::array<Index, 3> kSteps{1, 3, 9};
constexpr std::array<Index, 3> kMiddles{0x2492492, 0xe07038, 0x3fe00};

inline int offset_of(Index place, Index axis) {
  return static_cast<int>(place / kSteps[axis] % 3) - 1;
}

// A cube goes with the pixel if all the other pixels that it touches are `yielding`.
inline Index owned_cubes(Index yielding) {
  Index owned = yielding | 1U << kCentre;
  for (Index a = 0; a < 3; ++a) {
    const Index middle = owned & kMiddles[a];
    owned &= middle | middle << kSteps[a] | middle >> kSteps[a];
  }
  return owned;
}

// The pairings of the some thousands of shapes that a pixel's cubes can have.
class Patterns {
 public:
  struct Mark {
    Cube offset;
    std::uint8_t code;
  };
  struct Pattern {
    Index owned = 0;
    Index first = 0;
    std::uint16_t marks = 0;
    std::uint16_t criticals = 0;  // They come first.
  };

  explicit Patterns(const Grid& grid)
      : bits_(grid.axes() == 3 ? 15 : 7), slots_(std::size_t{1} << bits_) {
    for (Index place = 0; place < 27; ++place) {
      for (Index a = 0; a < grid.axes(); ++a) {
        const int offset = offset_of(place, a);
        if (offset == 0) continue;
        offsets_[place] = grid.step(offsets_[place], a, offset > 0);
        inner_[place] |= 1U << (offset > 0 ? place - kSteps[a] : place + kSteps[a]);
      }
    }
  }

  const Pattern& operator[](Index owned) {
    std::size_t slot = (owned * 0x9e3779b1U) >> (32 - bits_);
    for (; slots_[slot].owned != owned; slot = (slot + 1) & (slots_.size() - 1)) {
      if (slots_[slot].owned == 0) return slots_[slot] = pair_off(owned);
    }
    return slots_[slot];
  }

  Vec<Mark> marks;

 private:
  // From the centre outwards, a cube pairs with its only inner neighbour that is still
  // open. Where none can, an innermost one is critical.
  Pattern pair_off(Index owned) {
    Pattern pattern{owned, static_cast<Index>(marks.size()),
                    static_cast<std::uint16_t>(count_bits(owned)), 0};
    for (Index open = owned; open != 0;) {
      const Index before = open;
      Index innermost = kNone;
      for_each_bit(before, 0, [&](Index outer) {
        const Index inside = inner_[outer] & open;
        if ((open >> outer) % 2 == 0 || (inside & (inside - 1)) != 0) return;
        if (inside == 0) {
          innermost = std::min(innermost, outer);
          return;
        }
        const Index inner = lowest_bit(inside);
        const Index gap = std::max(outer, inner) - std::min(outer, inner);
        const Index code = 2 + 2 * (gap == 9 ? 2 : gap / 3);
        marks.push_back(
            {offsets_[inner], static_cast<std::uint8_t>(code + (outer > inner ? 1 : 0))});
        marks.push_back(
            {offsets_[outer], static_cast<std::uint8_t>(code + (outer > inner ? 0 : 1))});
        open &= ~(inside | 1U << outer);
      });
      if (open != before) continue;
      marks.push_back({offsets_[innermost], CubeGradient::kCritical});
      std::swap(marks.back(), marks[pattern.first + pattern.criticals++]);
      open &= ~(1U << innermost);
    }
    return pattern;
  }

  Index bits_;
  Vec<Pattern> slots_;
  std::array<Cube, 27> offsets_{};
  std::array<Index, 27> inner_{};
};

}  // namespace barmatch

#endif
