// The holes of an alpha filtration, as sets of Delaunay cells.
#include "core/alpha/side.h"
#include "core/base/parallel.h"
#include "core/geometry/order.h"

namespace barmatch {

template <std::size_t D>
Vec<double> AlphaSide<D>::facet_times(Span<double> tops) const {
  const Walls walls = wall_times(mesh_, tops, cloud_, frame_);
  Vec<double> times(4 * tops.size(), kNever);
  parallel_each(walls.facets.size(), 1 << 16, [&](Index k) {
    const Index facet = walls.facets[k];
    const Index other = mesh_.cells[facet / 4].across[facet % 4];
    times[facet] = cut(walls.times[k]);
    if (other != kNone) times[other] = times[facet];
  });
  return times;
}

// The distance from a place to the nearest surface of a ball. The place is the centre of
// the sphere of a face of `cell`, which has the vertex `corner`. Among equal balls that
// vertex is the nearest; a larger ball can be nearer only if its centre is within reach.
template <std::size_t D>
double AlphaSide<D>::clearance(const Point& place, Vertex corner, Index cell,
                               Region& near) const {
  const auto distance = [&](Vertex v, const Point& shift) {
    return std::sqrt(square(mesh_.points[v] + shift - place));
  };
  double least = distance(corner, {0, 0, 0}) - mesh_.radius(corner);
  const double largest = largest_radius_ / frame_.unit();
  if (mesh_.radius(corner) == largest) return least * frame_.unit();
  near.fill(cell, [&](Index facet, const Point& shift) {
    bool within = false;
    for (const Vertex v : mesh_.facet_corners(facet)) {
      least = std::min(least, distance(v, shift) - mesh_.radius(v));
      within = within || distance(v, shift) <= least + largest;
    }
    return within;
  });
  return least * frame_.unit();
}

template <std::size_t D>
Vec<Index> AlphaSide<D>::guests_in_cells(Span<double> guests) const {
  Vec<Index> counts(guests.empty() ? 0 : mesh_.cells.size(), 0);
  Cloud others;
  others.size = to_index(guests.size() / D);
  others.values = guests;
  others.dimensions = D;
  Index cell = 0;
  for (const Vertex v :
       others.size == 0 ? Vec<Vertex>() : coordinate_order(Points(others), 1)) {
    checkpoint(v);
    Point point = point_of(others, v);
    point = mesh_.is_torus() ? frame_.clamped(point) : frame_.of(point);
    const Index found =
        square(point) < 64 ? mesh_.locate(point, cell, Predicates()) : kNone;
    if (found != kNone) ++counts[cell = found];
  }
  return counts;
}

template <std::size_t D>
std::vector<Hole> AlphaSide<D>::holes(Span<LoopTask> tasks, Span<double> guests,
                                      HoleDetail detail) const {
  const Vec<double> times = facet_times(cell_times(mesh_, frame_));
  const Vec<Index> guest_counts = guests_in_cells(guests);
  std::vector<Hole> result(tasks.size());
  const auto measure = [&](Index bar, double scale, Region& region, IndexSet& lining,
                           Hole& hole) {
    const auto centre_of = [&](const auto& corners) {
      return mesh_.points[corners[0]] + mesh_.sphere(corners).centre;
    };
    const Index seed = voids.tree.seed[bar];
    const auto& deepest = mesh_.cells[seed].corners;
    const std::array<Vertex, D> window = mesh_.facet_corners(windows_[bar]);
    const Point centre = frame_.unscaled(centre_of(deepest));
    hole.centre = {centre.x, centre.y, centre.z};
    hole.radius = clearance(centre_of(deepest), deepest[0], seed, region);
    hole.window = clearance(centre_of(window), window[0], windows_[bar] / 4, region);
    region.fill(seed, [&](Index facet, const Point&) { return times[facet] > scale; });
    lining.clear();
    for (const Index cell : region.cells()) {
      const auto& v = mesh_.cells[cell].corners;
      const auto edge = [&](std::size_t k) {
        return frame_.unit() * (mesh_.points[v[k]] - mesh_.points[v[0]]);
      };
      const Point normal = cross(edge(1), edge(2));
      hole.volume += D == 2 ? std::abs(normal.z) / 2 : std::abs(dot(normal, edge(D))) / 6;
      if (!guest_counts.empty()) hole.guests += guest_counts[cell];
      for (const Vertex corner : v) {
        if (!mesh_.is_far(corner)) lining.insert(mesh_.name(corner));
      }
    }
    hole.points = to_index(lining.items().size());
    if (detail >= HoleDetail::lining) hole.lining = lining.items();
    if (detail < HoleDetail::wall) return;
    region.for_each_wall(times, scale, [&](Index facet, const Point& shift) {
      hole.values.push_back(field_.sign(facet));
      for (const Vertex v : mesh_.facet_corners(facet)) {
        const Point place = frame_.unscaled(mesh_.points[v] + shift);
        hole.corners.push_back(mesh_.name(v));
        hole.places.insert(hole.places.end(), {place.x, place.y, place.z});
      }
    });
  };
  // In order of place, so that neighbouring holes share the cache.
  const Vec<Index> order = order_by(tasks.size(), [&](Index k) -> double {
    return tasks[k].bar < windows_.size() ? voids.tree.seed[tasks[k].bar] : 0;
  });
  PerWorker<Region> regions;
  PerWorker<IndexSet> linings;
  parallel_for(order.size(), 256,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 for (; first < last; ++first) {
                   const auto [bar, scale] = tasks[order[first]];
                   if (bar >= windows_.size()) continue;  // It wraps round the box.
                   measure(bar, scale, regions.get(worker, mesh_),
                           linings.get(worker, cloud_.size), result[order[first]]);
                 }
               });
  return result;
}

template Vec<double> AlphaSide<2>::facet_times(Span<double>) const;
template Vec<double> AlphaSide<3>::facet_times(Span<double>) const;
template std::vector<Hole> AlphaSide<2>::holes(Span<LoopTask>, Span<double>,
                                               HoleDetail) const;
template std::vector<Hole> AlphaSide<3>::holes(Span<LoopTask>, Span<double>,
                                               HoleDetail) const;

}  // namespace barmatch
