// The connected regions of a mask, and filters over a box around each pixel.
#ifndef BARMATCH_CORE_MASKS_REGIONS_H
#define BARMATCH_CORE_MASKS_REGIONS_H

#include <algorithm>
#include <array>

#include "core/base/types.h"

namespace barmatch {

// One number for each axis: a pixel's coordinates, or the radius of a box.
using Triplet = std::array<std::size_t, 3>;

// 1 for the pixels that belong, and 0 for the others, in R's order.
using Mask = Vec<std::uint8_t>;

// The size of an image. Axes of length 1 are left out, and come last.
struct Shape {
  explicit Shape(const std::vector<std::size_t>& lengths) {
    for (const std::size_t length : lengths) {
      if (length > 1) sizes.at(axes++) = length;
    }
  }

  std::size_t pixels() const { return sizes[0] * sizes[1] * sizes[2]; }
  std::size_t stride(std::size_t axis) const {
    return axis == 0 ? 1 : axis == 1 ? sizes[0] : sizes[0] * sizes[1];
  }
  Triplet coordinates(std::size_t pixel) const {
    return {pixel % sizes[0], pixel / sizes[0] % sizes[1], pixel / stride(2)};
  }

  // Calls visit(q, steps) for each pixel q of the box around one, which differs from it
  // along so many axes.
  template <class Visit>
  void for_each_in_box(std::size_t pixel, const Triplet& radius,
                       const Visit& visit) const {
    const Triplet at = coordinates(pixel);
    Triplet low{};
    Triplet high{};
    for (std::size_t a = 0; a < 3; ++a) {
      low[a] = at[a] - std::min(at[a], radius[a]);
      high[a] = std::min(sizes[a] - 1, at[a] + radius[a]);
    }
    for (std::size_t k = low[2]; k <= high[2]; ++k) {
      for (std::size_t j = low[1]; j <= high[1]; ++j) {
        const std::size_t line = (k * sizes[1] + j) * sizes[0];
        const int steps = (j != at[1] ? 1 : 0) + (k != at[2] ? 1 : 0);
        for (std::size_t i = low[0]; i <= high[0]; ++i)
          visit(static_cast<Index>(line + i), steps + (i != at[0] ? 1 : 0));
      }
    }
  }

  Triplet sizes{1, 1, 1};
  std::size_t axes = 0;
};

// Components are the regions of the foreground. Holes of an image, and cavities of a
// volume, are those of the background that do not reach the border. Exactly one of the
// two phases is connected across corners.
struct Phase {
  bool background;
  bool across_corners;
};

struct Regions {
  Vec<Index> label;  // For each pixel its region, or kNone in the other phase.
  Vec<Index> size;
  // All the background that reaches the border is one region, even if it is empty.
  Index outside = kNone;
};

// Sizes count the pixels whose coordinates are all multiples of `zoom`.
Regions find_regions(const Mask& mask, const Shape& shape, Phase phase,
                     std::size_t zoom = 1);

// Drops the components, and then fills the holes or cavities, that are under `least`.
void remove_small_regions(Mask& mask, const Shape& shape, bool pixels_are_cells,
                          double least, std::size_t zoom);

// The label of a pixel that has several regions within reach.
constexpr Index kSeveral = kNone - 1;

// For each pixel, the one region with a pixel in the box around it, kNone or kSeveral.
Vec<Index> regions_in_reach(Vec<Index> label, const Shape& shape, const Triplet& radius);

// Whether some pixel of the box around each is set, and whether all are.
Mask dilated(Mask mask, const Shape& shape, const Triplet& radius);
Mask eroded(Mask mask, const Shape& shape, const Triplet& radius);

// The number of steps along the axes from each pixel to the mask.
Vec<Index> steps_to(const Mask& mask, const Shape& shape);

}  // namespace barmatch

#endif
