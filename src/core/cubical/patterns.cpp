#include "core/cubical/patterns.h"

namespace barmatch {
namespace {

// The neighbours of each place that lie one step nearer to the centre.
std::array<Index, 27> inner_places() {
  std::array<Index, 27> inner{};
  for (Index place = 0; place < 27; ++place) {
    for (Index a = 0; a < 3; ++a) {
      const int offset = offset_of(place, a);
      if (offset != 0)
        inner[place] |= 1U << (offset > 0 ? place - kSteps[a] : place + kSteps[a]);
    }
  }
  return inner;
}

// The places of a layer that are `yielding`, as are all between them and its centre.
Index owned_in_layer(Index yielding) {
  constexpr std::array<Index, 2> kMiddles{0222, 0070};
  for (Index a = 0; a < 2; ++a) {
    const Index middle = yielding & kMiddles[a];
    yielding &= middle | middle << kSteps[a] | middle >> kSteps[a];
  }
  return yielding;
}

}  // namespace

const Patterns& Patterns::of(const Grid& grid) {
  static const Patterns planar(false);
  if (grid.axes() < 3) return planar;
  static const Patterns spatial(true);
  return spatial;
}

Patterns::Patterns(bool in_space) : codes(1), criticals(1) {
  std::vector<Index> shapes;
  for (Index yielding = 0; yielding < 512; ++yielding) {
    const Index owned = owned_in_layer(yielding);
    shape_of_[yielding] =
        owned < yielding ? shape_of_[owned] : static_cast<std::uint8_t>(shapes.size());
    if (owned == yielding) shapes.push_back(owned);
  }
  // The outer layers own only what the middle one does. Such a part has a lower number.
  const Index outer = in_space ? kShapes : 1;
  for (Index above = 0; above < outer; ++above) {
    for (Index below = 0; below < outer; ++below) {
      for (Index middle = 0; middle < kShapes; ++middle) {
        const Index owned = position(shape_of_[shapes[below] & shapes[middle]], middle,
                                     shape_of_[shapes[above] & shapes[middle]]);
        numbers_.push_back(
            owned < numbers_.size()
                ? numbers_[owned]
                : pair_off(shapes[below] | shapes[middle] << 9 | shapes[above] << 18));
      }
    }
  }
}

// From the centre outwards, a cube pairs with its only inner neighbour that is still
// open. Where none can, an innermost one is critical.
std::uint16_t Patterns::pair_off(Index owned) {
  static const std::array<Index, 27> inner_of = inner_places();
  Codes& own = codes.emplace_back();
  const auto mark = [&](Index place, Index code) {
    Index back = 0;
    Index moved = 0;
    for (Index a = 0; a < 3; ++a) {
      back |= offset_of(place, a) < 0 ? 1U << a : 0;
      moved |= offset_of(place, a) != 0 ? 1U << a : 0;
    }
    own[back][moved] = static_cast<std::uint8_t>(code);
  };
  criticals.push_back(0);
  for (Index open = owned, count = 0; open != 0;) {
    const Index before = open;
    Index innermost = kNone;
    for_each_bit(before, 0, [&](Index outer) {
      const Index inside = inner_of[outer] & open;
      if ((open >> outer) % 2 == 0 || (inside & (inside - 1)) != 0) return;
      if (inside == 0) {
        innermost = std::min(innermost, outer);
        return;
      }
      const Index inner = lowest_bit(inside);
      const Index gap = std::max(outer, inner) - std::min(outer, inner);
      const Index code = 2 + 2 * (gap == 9 ? 2 : gap / 3);
      mark(inner, code + (outer > inner ? 1 : 0));
      mark(outer, code + (outer > inner ? 0 : 1));
      open &= ~(inside | 1U << outer);
    });
    if (open != before) continue;
    mark(innermost, CubeGradient::kCritical);
    criticals.back() |= std::uint64_t{innermost + 1} << 5 * count++;
    open &= ~(1U << innermost);
  }
  return static_cast<std::uint16_t>(codes.size() - 1);
}

}  // namespace barmatch
