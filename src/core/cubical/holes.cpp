#include "core/cubical/holes.h"

#include "core/base/parallel.h"
#include "core/cubical/loops.h"

namespace barmatch {
namespace {

class PixelRegion {
 public:
  PixelRegion(const Grid& grid, Span<double> guests)
      : grid_(grid),
        guests_(guests),
        sites_(grid.sites()),
        pixels_(grid.image().values.size()) {}

  // A `flat` hole has pixels that never enter, so none of them is later than the others.
  Hole measure(Index seed, Index last_pixel, double scale, bool flat, HoleDetail detail) {
    fill(seed, scale);
    Hole hole;
    for (const Index pixel : pixels_.items()) {
      if (grid_.image().time(pixel) > scale) {
        ++hole.volume;
        hole.guests += !guests_.empty() && guests_[pixel] <= scale ? 1 : 0;
        continue;
      }
      ++hole.points;
      if (detail >= HoleDetail::lining) hole.lining.push_back(pixel);
    }
    hole.centre[0] = flat ? innermost(scale) : last_pixel;
    return hole;
  }

  // Of the region that was measured last.
  void add_wall(Field field, Hole& hole) const {
    Chains chains(grid_.axes());
    Vec<Vertex> flag;
    for (const Index site : sites_.items()) {
      for_each_side(site, [&](Cube facet, Index sign, Index other) {
        if (!is_inside(other))
          subdivide(grid_, field, facet, field.sign(sign), flag, chains);
      });
    }
    chains.close_collected(field);
    hole.corners.assign(chains.vertices.begin(), chains.vertices.end());
    hole.values.assign(chains.coefficients.begin(), chains.coefficients.end());
  }

 private:
  bool is_inside(Index site) const {
    return site != kNone && sites_.place(site) != kNone;
  }

  // Calls visit(facet, k, site across it or kNone), where the facet has the sign (-1)^k.
  template <class Visit>
  void for_each_side(Index site, const Visit& visit) const {
    for (Index k = 0; k < 2 * grid_.axes(); ++k) {
      const Cube facet = grid_.step(grid_.top_at(site), k / 2, k % 2 == 0);
      const Cube other = grid_.step(facet, k / 2, k % 2 == 0);
      visit(facet, k / 2 + k % 2, grid_.holds(other) ? grid_.site(other) : kNone);
    }
  }

  // Calls visit(pixel) for the pixel that a top cube is, or for those at its corners.
  template <class Visit>
  void for_each_pixel(Index site, const Visit& visit) const {
    if (grid_.image().pixels_are_cells) return visit(grid_.owner(grid_.top_at(site)));
    for (Index corner = 0; corner <= grid_.all_axes(); ++corner) {
      Index at = site;
      for_each_bit(corner, 0, [&](Index axis) { at += grid_.stride(axis); });
      visit(grid_.owner(grid_.vertex_at(at)));
    }
  }

  void fill(Index seed, double scale) {
    sites_.clear();
    pixels_.clear();
    sites_.insert(seed);
    for (std::size_t k = 0; k < sites_.items().size(); ++k) {
      checkpoint(k + 1);
      const Index site = sites_.items()[k];
      for_each_pixel(site, [&](Index pixel) { pixels_.insert(pixel); });
      for_each_side(site, [&](Cube facet, Index /*sign*/, Index other) {
        if (other == kNone || is_inside(other)) return;
        if (grid_.time(facet) > scale) {
          sites_.insert(other);
        } else if (grid_.image().pixels_are_cells) {
          pixels_.insert(grid_.owner(facet));
        }
      });
    }
  }

  // The pixel of the hole that a flood from its wall reaches last.
  Index innermost(double scale) const {
    Vec<Index> queue;
    Vec<std::uint8_t> seen(sites_.items().size(), 0);
    const auto reach = [&](Index site) {
      if (std::exchange(seen[sites_.place(site)], 1) == 0) queue.push_back(site);
    };
    for (const Index site : sites_.items()) {
      for_each_side(site, [&](Cube /*facet*/, Index /*sign*/, Index other) {
        if (!is_inside(other)) reach(site);
      });
    }
    for (std::size_t next = 0; next < queue.size();) {
      for_each_side(queue[next++], [&](Cube /*facet*/, Index /*sign*/, Index other) {
        if (is_inside(other)) reach(other);
      });
    }
    Index found = kNone;
    for_each_pixel(queue.back(), [&](Index pixel) {
      if (grid_.image().time(pixel) > scale) found = pixel;
    });
    return found;
  }

  const Grid& grid_;
  Span<double> guests_;
  IndexSet sites_;
  IndexSet pixels_;
};

}  // namespace

std::vector<Hole> pixel_holes(const Grid& grid, Field field, const Side& side,
                              Span<LoopTask> tasks, Span<double> guests,
                              HoleDetail detail) {
  std::vector<Hole> holes(tasks.size());
  PerWorker<PixelRegion> regions;
  parallel_for(
      tasks.size(), 64, [&](std::size_t first, std::size_t last, std::size_t worker) {
        PixelRegion& region = regions.get(worker, grid, guests);
        for (; first < last; ++first) {
          const auto [bar, scale] = tasks[first];
          const bool flat = side.degrees[side.voids.degree].bars[bar].death == kNever;
          holes[first] = region.measure(static_cast<Index>(side.voids.marks[bar]),
                                        side.voids.tree.seed[bar], scale, flat, detail);
          if (detail == HoleDetail::wall) region.add_wall(field, holes[first]);
        }
      });
  return holes;
}

}  // namespace barmatch
