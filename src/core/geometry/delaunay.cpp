#include "core/geometry/delaunay.h"

#include <utility>

#include "core/geometry/delaunay_builder.h"
#include "core/geometry/order.h"

namespace barmatch {
namespace {

// The largest power of two, up to 1, of which all coordinates and radii are multiples, if
// that is not tiny.
double lattice_unit_of(Span<Point> points, Span<double> radii, const Frame& frame) {
  constexpr double kFinest = 0x1p40;
  double steps = 1;
  const auto fit = [&](const Point& point) {
    for (const double x : {point.x, point.y, point.z}) {
      while (steps <= kFinest && x * steps != std::floor(x * steps)) steps *= 2;
    }
  };
  for (std::size_t k = 0; k < points.size() && steps <= kFinest; ++k) {
    fit(points[k]);
    if (!radii.empty()) fit({radii[k], 0, 0});
  }
  for (const std::size_t k : {0, 1, 2}) fit(frame.vector(k));
  return steps <= kFinest ? 1 / steps : 0;
}

}  // namespace

template <std::size_t D>
Index Delaunay<D>::locate(Point& point, Index from, const Predicates& predicates) const {
  for (std::size_t entered = D + 1, k = 0; k <= D;) {
    const Cell& cell = cells[from];
    Corners<D + 1> moved = corners(cell.corners);
    for (k = 0; k <= D; ++k) {
      if (k == entered) continue;
      const Point* const own = std::exchange(moved[k], &point);
      if (predicates.orientation(moved) < 0) break;
      moved[k] = own;
    }
    if (k > D) break;
    if (cell.across[k] == kNone) return kNone;
    if (is_glued_)
      point = point - step_across(static_cast<Index>(4 * std::size_t{from} + k));
    from = cell.across[k] / 4;
    entered = cell.across[k] % 4;
  }
  return from;
}

template <std::size_t D>
Delaunay<D>::Delaunay(const Cloud& cloud, const Frame& frame, const MeshBudget& budget,
                      Span<Vertex> known_order) {
  const Stage stage("triangulation");
  for (Vertex v = 0; v < cloud.size; ++v) points.push_back(frame.of(point_of(cloud, v)));
  Cloud placed = cloud;
  Vec<double> wrapped;
  if (frame.has_box()) {
    for (const double Point::*axis : {&Point::x, &Point::y, &Point::z}) {
      for (const Point& point : points) wrapped.push_back(point.*axis);
    }
    placed.values = {wrapped.data(), D * cloud.size};
  }
  order.assign(known_order.begin(), known_order.end());
  if (order.empty()) order = coordinate_order(Points(placed), 2);
  inner.resize(cloud.size);
  points = gather(points, order);
  if (!cloud.radii.empty()) radii = gather(cloud.radii, order);
  for (double& radius : radii) radius /= frame.unit();
  lattice_unit = lattice_unit_of(points, radii, frame);
  points.reserve(cloud.size + D + 1);
  if (D == 2) points.insert(points.end(), {{-32, -32, 0}, {32, -32, 0}, {0, 32, 0}});
  if (D == 3)
    points.insert(points.end(),
                  {{32, 32, 32}, {-32, 32, -32}, {32, -32, -32}, {-32, -32, 32}});
  if (!radii.empty()) radii.resize(points.size(), 0);
  cells.reserve((D == 2 ? 2 : frame.has_box() ? 10 : 7) * points.size());
  Cell& all = cells.emplace_back();
  std::iota(all.corners.begin(), all.corners.end(), cloud.size);
  all.across.fill(kNone);
  if (frame.has_box() && cloud.size > 0) {
    triangulate_torus(frame);
    return;
  }
  Builder builder(*this, false);
  std::size_t done = 0;
  for (const Vec<Vertex>& round : Builder::rounds_of(identity_order(cloud.size))) {
    for (const Vertex v : round) {
      if (++done % 256 == 0) stage.report(done, cloud.size);
      inner[order[v]] = builder.insert(v);
      if (builder.is_over(budget, done)) {
        cells.clear();
        return;
      }
    }
  }
  builder.close_gaps();
}

template <std::size_t D>
Point Delaunay<D>::step_across(Index facet) const {
  const auto lowest = [&](Index own) { return points[sorted(facet_corners(own))[0]]; };
  return lowest(facet) - lowest(cells[facet / 4].across[facet % 4]);
}

template Delaunay<2>::Delaunay(const Cloud&, const Frame&, const MeshBudget&,
                               Span<Vertex>);
template Index Delaunay<2>::locate(Point&, Index, const Predicates&) const;
template Point Delaunay<2>::step_across(Index) const;
template Delaunay<3>::Delaunay(const Cloud&, const Frame&, const MeshBudget&,
                               Span<Vertex>);
template Index Delaunay<3>::locate(Point&, Index, const Predicates&) const;
template Point Delaunay<3>::step_across(Index) const;

}  // namespace barmatch
