// A discrete gradient that pairs the cubes which enter with the same pixel (Robins, Wood
// and Sheppard 2011). What it leaves, the critical cubes, have the same persistence.
#ifndef BARMATCH_CORE_CUBICAL_GRADIENT_H
#define BARMATCH_CORE_CUBICAL_GRADIENT_H

#include "core/algebra/column.h"
#include "core/cubical/grid.h"

namespace barmatch {

struct Critical {
  double time;
  Cube cube;
  Index pixel;
};
// For each dimension, in the order in which they enter.
using Criticals = std::array<Vec<Critical>, 4>;

class CubeGradient {
 public:
  explicit CubeGradient(const Grid& grid) : grid_(grid) {}
  Criticals pair_cubes();

  const std::uint8_t* codes() const { return codes_.data(); }
  Index code(Cube cube) const { return codes()[cube]; }
  bool is_critical(Cube cube) const { return codes()[cube] == kCritical; }
  // For a paired cube, the way to its partner.
  Index axis(Cube cube) const { return codes()[cube] / 2U - 1; }
  bool forwards(Cube cube) const { return codes()[cube] % 2 == 1; }
  Cube partner(Cube cube) const { return grid_.step(cube, axis(cube), forwards(cube)); }

  void release() { codes_ = Buffer<std::uint8_t>(); }

  static constexpr std::uint8_t kOutside = 0;
  static constexpr std::uint8_t kCritical = 1;

 private:
  const Grid& grid_;
  Buffer<std::uint8_t> codes_;  // One of the two above, or 2 + 2 * axis + forwards.
};

}  // namespace barmatch

#endif
