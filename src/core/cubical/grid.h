// The cubes of an image, each named by one integer.
//
// The pixels, with a border of one, are the sites. A cube is a site and a bit for each
// axis, which moves it on by half a step. In the vertex construction the pixels are the
// vertices, and a cube extends along the axes whose bit is set. In the cell construction
// they are the top cubes, and it extends along the others.
#ifndef BARMATCH_CORE_CUBICAL_GRID_H
#define BARMATCH_CORE_CUBICAL_GRID_H

#include <array>

#include "core/algebra/field.h"
#include "core/base/bits.h"

namespace barmatch {

struct Image {
  Span<double> values;  // In R's order. An absent pixel has kNever.
  std::vector<std::size_t> sizes;
  bool pixels_are_cells = false;
  double threshold = std::numeric_limits<double>::max();
  // Among clusters of one birth, the elder is that with the first pixel to be present in
  // all of these. Images that share them thus give a shared cluster the bar that lasts.
  // Up to rounding, no pixel enters this image later than the last of them.
  std::vector<Span<double>> tie_order;
  // Whether equal clusters stand in the order that they have without a `tie_order`.
  bool plain_numbers = true;

  double time(std::size_t pixel) const {
    return values[pixel] <= threshold ? values[pixel] : kNever;
  }
};

using Cube = Index;

class Grid {
 public:
  // Axes of length 1 are left out.
  explicit Grid(const Image& image) : image_(image) {
    for (const std::size_t size : image.sizes) {
      if (size > 1) sizes_.at(axes_++) = static_cast<Index>(size);
    }
    axes_ = std::max<Index>(axes_, 1);
    std::size_t sites = 1;
    for (Index a = 0; a < 3; ++a) {
      strides_[a] = static_cast<Index>(sites);
      if (a < axes_) sites *= sizes_[a] + 2;
    }
    sites_ = to_index(sites << axes_) >> axes_;
    vertex_bits_ = image.pixels_are_cells ? all_axes() : 0;
  }

  const Image& image() const { return image_; }
  Index axes() const { return axes_; }
  Index all_axes() const { return (1U << axes_) - 1; }
  Index sites() const { return sites_; }
  Index stride(Index axis) const { return strides_[axis]; }
  Index site(Cube cube) const { return cube >> axes_; }
  Cube vertex_at(Index site) const { return site << axes_ | vertex_bits_; }
  Cube top_at(Index site) const { return vertex_at(site) ^ all_axes(); }
  // The axes along which a cube extends, as bits.
  Index extent(Cube cube) const { return (cube ^ vertex_bits_) & all_axes(); }
  Index dimension(Cube cube) const {
    const Index bits = extent(cube);
    return bits - bits / 2 - bits / 4;
  }

  // Half a step along an axis, to a facet or a cofacet.
  Cube step(Cube cube, Index axis, bool forwards) const {
    const Index far = strides_[axis] << axes_;
    const Index between = (cube >> axis) % 2;
    return (cube ^ 1U << axis) + (forwards ? between : between - 1) * far;
  }

  // Calls visit(facet, k), where the facet has the sign (-1)^k.
  template <class Visit>
  void for_each_facet(Cube cube, const Visit& visit) const {
    Index before = 0;
    for_each_bit(extent(cube), 0, [&](Index axis) {
      visit(step(cube, axis, true), before);
      visit(step(cube, axis, false), ++before);
    });
  }

  // Whether a cube is one of the image's, and not of its border.
  bool holds(Cube cube) const {
    for (Index a = 0; a < axes_; ++a) {
      const Index place = site(cube) / strides_[a] % (sizes_[a] + 2);
      const Index half_steps = 2 * place + (cube >> a) % 2;
      const Index rim = image_.pixels_are_cells ? 1 : 0;
      if (half_steps + rim < 2 || half_steps > 2 * sizes_[a] + rim) return false;
    }
    return true;
  }
  double time(Cube cube) const { return holds(cube) ? image_.time(owner(cube)) : kNever; }
  Index site_of_pixel(Index pixel) const {
    return first_site(pixel / sizes_[0]) + pixel % sizes_[0];
  }

  // Lines run along the first axis.
  Index line_length() const { return sizes_[0]; }
  Index lines() const { return sizes_[1] * sizes_[2]; }
  Index first_site(Index line) const {
    return 1 + (axes_ > 1 ? (line % sizes_[1] + 1) * strides_[1] : 0) +
           (axes_ > 2 ? (line / sizes_[1] + 1) * strides_[2] : 0);
  }

  // For a pass through a volume that has moved on between these cubes, and that reads a
  // table with `width` items for each site. Fetching that in order, two layers ahead, is
  // far quicker than waiting for each cache line. After a long jump few lines are needed.
  // GCC drops a call that only prefetches, unless that is inlined.
  template <class T>
  [[gnu::always_inline]] void read_ahead(const T* table, std::size_t width, Cube from,
                                         Cube to) const {
    constexpr std::size_t kLine = 64 / sizeof(T);
    const auto line = [&](Cube cube) {
      return width *
             std::min<std::size_t>(sites_, site(cube) + std::size_t{2} * strides_[2]) /
             kLine;
    };
    for (std::size_t k = line(from), last = line(to); k < last && last - k <= 1024; ++k)
      __builtin_prefetch(table + k * kLine);
  }

  // In the vertex construction, the pixels at the ends of an edge, the lower first.
  std::array<Index, 2> pixels_at(Cube edge) const {
    const Index line = site(edge) / strides_[1];
    const Index slice = line / (sizes_[1] + 2);
    const Index row = line - slice * (sizes_[1] + 2);
    const Index above =
        (axes_ > 2 ? slice - 1 : 0) * sizes_[1] + (axes_ > 1 ? row - 1 : 0);
    const Index pixel = above * sizes_[0] + site(edge) - line * strides_[1] - 1;
    const std::array<Index, 3> steps{1, sizes_[0], sizes_[0] * sizes_[1]};
    return {pixel, pixel + steps[extent(edge) / 2]};
  }

  // The pixel with which a cube enters: the last at its corners, or the first around it.
  Index owner(Cube cube) const {
    const Index line = site(cube) / strides_[1];
    const Index slice = line / (sizes_[1] + 2);
    const std::array<Index, 3> place{site(cube) - line * strides_[1],
                                     line - slice * (sizes_[1] + 2), slice};
    // The cube touches a box of pixels, from `first` to before `last`.
    std::array<Index, 3> first{0, 0, 0};
    std::array<Index, 3> last{1, 1, 1};
    for (Index a = 0; a < axes_; ++a) {
      first[a] = std::max<Index>(place[a], 1) - 1;
      last[a] = std::min(place[a] + (cube >> a) % 2, sizes_[a]);
    }
    Index best = kNone;
    for (Index k = first[2]; k < last[2]; ++k) {
      for (Index j = first[1]; j < last[1]; ++j) {
        for (Index i = first[0]; i < last[0]; ++i) {
          const Index p = (k * sizes_[1] + j) * sizes_[0] + i;
          if (best == kNone ||
              (image_.time(p) < image_.time(best)) == image_.pixels_are_cells)
            best = p;
        }
      }
    }
    return best;
  }

 private:
  const Image& image_;
  Index axes_ = 0;
  std::array<Index, 3> sizes_{1, 1, 1};
  std::array<Index, 3> strides_{};
  Index sites_ = 0;
  Index vertex_bits_ = 0;
};

}  // namespace barmatch

#endif
