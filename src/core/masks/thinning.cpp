#include "core/masks/thinning.h"

namespace barmatch {
namespace {

// The 3 x 3 x 3 pixels around one, as the bits i + 3 j + 9 k.
using Block = std::uint32_t;
constexpr Block kCentre = 1U << 13U;
constexpr Block kWhole = (1U << 27U) - 1;
constexpr Block kFaces = 0020252020U;  // In octal, each digit is one line of three.
constexpr Block kCorners = 0505000505U;

// One step along an axis, in both directions.
Block widened(Block block, std::size_t axis) {
  constexpr std::array<Block, 3> kFirst{0111111111U, 0007007007U, 0000000777U};
  const Block step = axis == 0 ? 1 : axis == 1 ? 3 : 9;
  const Block last = kFirst.at(axis) << 2 * step;
  return block | (block & ~last) << step | (block & ~kFirst.at(axis)) >> step;
}

// The component of `within` that holds the lowest bit of `seeds`.
Block component(Block seeds, Block within, bool across_corners) {
  Block found = seeds & (~seeds + 1);
  for (Block before = 0; found != before;) {
    before = found;
    found = within &
            (across_corners ? widened(widened(widened(found, 0), 1), 2)
                            : widened(found, 0) | widened(found, 1) | widened(found, 2));
  }
  return found;
}

// Whether the centre is simple (Bertrand and Malandain 1994): its neighbours are one
// component, and so is the background at its faces, short of the block's corners.
bool is_simple(Block neighbours) {
  const Block background = kWhole & ~(neighbours | kCentre | kCorners);
  const Block open = background & kFaces;
  return neighbours != 0 && open != 0 &&
         component(neighbours, neighbours, true) == neighbours &&
         (open & ~component(open, background, false)) == 0;
}

}  // namespace

Mask centrelines(const Mask& mask, const Shape& shape) {
  const Stage stage("centrelines");
  // A border of background spares the checks of the bounds.
  const Triplet stride{1, shape.sizes[0] + 2,
                       (shape.sizes[0] + 2) * (shape.sizes[1] + 2)};
  const std::size_t centre = stride[0] + stride[1] + stride[2];
  const auto padded = [&](std::size_t pixel) {
    const Triplet at = shape.coordinates(pixel);
    return centre + at[0] + at[1] * stride[1] + at[2] * stride[2];
  };
  Mask thin(stride[2] * (shape.sizes[2] + 2), 0);
  Vec<Index> left;
  for (Index pixel = 0; pixel < mask.size(); ++pixel) {
    checkpoint(pixel);
    if (mask[pixel] == 0) continue;
    left.push_back(pixel);
    thin[padded(pixel)] = 1;
  }
  const auto neighbours = [&](std::size_t site) {
    Block block = 0;
    for (Block bit = 0; bit < 27; ++bit) {
      block |= Block{thin[site - centre + bit % 3 + bit / 3 % 3 * stride[1] +
                          bit / 9 * stride[2]]}
               << bit;
    }
    return block & ~kCentre;
  };
  Vec<std::size_t> sites(left.size());
  std::transform(left.begin(), left.end(), sites.begin(), padded);
  for (std::size_t before = 0; sites.size() != before;) {
    before = sites.size();
    for (std::size_t direction = 0; direction < 2 * shape.axes; ++direction) {
      checkpoint();
      const std::size_t step = stride.at(direction / 2);
      Vec<std::size_t> exposed;
      for (const std::size_t site : sites) {
        if (thin[site] == 0 || thin[direction % 2 == 0 ? site - step : site + step] != 0)
          continue;
        const Block around = neighbours(site);
        if ((around & (around - 1)) != 0 && is_simple(around)) exposed.push_back(site);
      }
      for (const std::size_t site : exposed) {
        if (is_simple(neighbours(site))) thin[site] = 0;
      }
    }
    sites.erase(std::remove_if(sites.begin(), sites.end(),
                               [&](std::size_t site) { return thin[site] == 0; }),
                sites.end());
  }
  Mask result(mask.size(), 0);
  for (const Index pixel : left) result[pixel] = thin[padded(pixel)];
  return result;
}

}  // namespace barmatch
