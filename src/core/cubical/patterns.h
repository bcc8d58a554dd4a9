// How the cubes that enter with one pixel pair off.
#ifndef BARMATCH_CORE_CUBICAL_PATTERNS_H
#define BARMATCH_CORE_CUBICAL_PATTERNS_H

#include "core/cubical/gradient.h"

namespace barmatch {

// The cubes around a pixel are the *places* of a 3 x 3 x 3 block, as are its neighbours.
// A set of them is 27 bits, in three layers of 9.
constexpr Index kCentre = 13;
constexpr std::array<Index, 3> kSteps{1, 3, 9};

// -1, 0 or 1.
inline int offset_of(Index place, Index axis) {
  return static_cast<int>(place / kSteps[axis] % 3) - 1;
}

// The pairings of all shapes that a pixel's cubes can have: 47 in the plane, and 15,935
// in space. They depend on no image, so each table is made once.
class Patterns {
 public:
  // The pattern of a site that has no pixel.
  static constexpr std::uint16_t kBorder = 0;
  // A pixel's cubes belong to its own site and to those one step back along some axes.
  // For each set of those axes, as bits, these are the codes in that site; 0 stands for
  // the cubes of other pixels.
  struct alignas(64) Codes : std::array<std::array<std::uint8_t, 8>, 8> {};

  static const Patterns& of(const Grid& grid);

  // A cube goes with the pixel if all the other pixels that it touches are `yielding`.
  template <bool InSpace>
  std::uint16_t number(Index yielding) const {
    const Index middle = shape_of_[(yielding | 1U << kCentre) >> 9 & 511];
    if (!InSpace) return numbers_[middle];
    return numbers_[position(shape_of_[yielding & 511], middle,
                             shape_of_[yielding >> 18])];
  }

  std::vector<Codes> codes;
  // For each pattern, 1 + the place of each critical cube, in 5 bits from the lowest on.
  std::vector<std::uint64_t> criticals;

 private:
  static constexpr Index kShapes = 48;  // Those of one layer, with the empty one as 0.
  static Index position(Index below, Index middle, Index above) {
    return (above * kShapes + below) * kShapes + middle;
  }

  explicit Patterns(bool in_space);
  std::uint16_t pair_off(Index owned);

  std::array<std::uint8_t, 512> shape_of_{};  // For the yielding pixels of one layer.
  std::vector<std::uint16_t> numbers_;
};

}  // namespace barmatch

#endif
