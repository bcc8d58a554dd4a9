#include "core/alpha/radii.h"

#include "core/base/parallel.h"
#include "core/geometry/points.h"

namespace barmatch {
namespace {

// `radius` is that of the first corner.
double time_of(const Sphere& sphere, double radius, const Frame& frame) {
  const double power = heavier(sphere.radius, radius);
  if (!(power <= frame.last_power())) return kNever;
  const double root =
      radius == 0 ? sphere.radius : std::copysign(std::sqrt(std::abs(power)), power);
  return 2 * root * frame.unit();
}

template <std::size_t D, class Vertices>
bool touches_far(const Delaunay<D>& mesh, const Vertices& vertices) {
  return std::any_of(vertices.begin(), vertices.end(),
                     [&](Vertex v) { return mesh.is_far(v); });
}

// Lists items by vertex. each(visit) calls visit(vertex, item) for all, and runs twice.
template <class Item, class Each>
void group_by_vertex(std::size_t size, const Each& each, Vec<Index>& start,
                     Vec<Item>& items) {
  start.assign(size + 2, 0);
  each([&](Vertex v, const Item& /*item*/) { ++start[v + 2]; });
  items.resize(to_index(std::accumulate(start.begin(), start.end(), std::size_t{0})));
  std::partial_sum(start.begin(), start.end(), start.begin());
  each([&](Vertex v, const Item& item) { items[start[v + 1]++] = item; });
  start.pop_back();
}

}  // namespace

// The smallest sphere of an edge.
template <std::size_t D>
class EdgeSpheres {
 public:
  EdgeSpheres(const Delaunay<D>& mesh, const Cloud& cloud, const Frame& frame)
      : mesh_(mesh), frame_(frame), predicates_(mesh.lattice_unit) {
    if (!frame.has_box() && cloud.radii.empty())
      lengths_.emplace(Points(cloud), mesh.order);
  }

  double time(const std::array<Vertex, 2>& ends) const {
    return lengths_ ? lengths_->distance(ends[0], ends[1])
                    : time_of(mesh_.sphere(ends), mesh_.radius(ends[0]), frame_);
  }

  bool holds(const std::array<Vertex, 2>& ends, const Point& p, double radius) const {
    if (mesh_.radii.empty())
      return predicates_.alignment(mesh_.points[ends[0]], p, mesh_.points[ends[1]], p) <
             0;
    return Predicates::inside(mesh_.corners(ends), mesh_.radii_of(ends),
                              mesh_.sphere(ends), p, radius);
  }

 private:
  const Delaunay<D>& mesh_;
  const Frame& frame_;
  Predicates predicates_;
  std::optional<Points> lengths_;
};

template <std::size_t D>
Vec<double> cell_times(const Delaunay<D>& mesh, const Frame& frame) {
  const Stage stage("radii");
  Vec<double> times(mesh.cells.size());
  parallel_each(times.size(), 4096, [&](Index c) {
    const auto& cell = mesh.cells[c];
    times[c] =
        touches_far(mesh, cell.corners)
            ? kNever
            : time_of(mesh.sphere(cell.corners), mesh.radius(cell.corners[0]), frame);
  });
  return times;
}

template <std::size_t D>
Walls wall_times(const Delaunay<D>& mesh, Span<double> cell_times, const Cloud& cloud,
                 const Frame& frame) {
  const Stage stage("radii");
  Walls walls;
  walls.facets.reserve(mesh.cells.size() * (D + 1) / 2);
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    checkpoint(c);
    for (Index k = 0; k <= D; ++k) {
      if (mesh.cells[c].across[k] > 4 * c + k) walls.facets.push_back(4 * c + k);
    }
  }
  walls.times.resize(walls.facets.size());
  std::optional<EdgeSpheres<D>> edges;
  if (D == 2) edges.emplace(mesh, cloud, frame);
  parallel_each(walls.times.size(), 4096, [&](Index w) {
    const Index facet = walls.facets[w];
    const std::array<Vertex, D> v = mesh.facet_corners(facet);
    double& time = walls.times[w] = kNever;
    if (touches_far(mesh, v)) return;
    const Index other = mesh.cells[facet / 4].across[facet % 4];
    const Vertex near = mesh.cells[facet / 4].corners[facet % 4];
    const Vertex far = mesh.cells[other / 4].corners[other % 4];
    const Point& p = mesh.points[near];
    const Point q =
        mesh.is_torus() ? mesh.points[far] + mesh.step_across(facet) : mesh.points[far];
    time = std::min(cell_times[facet / 4], cell_times[other / 4]);
    if constexpr (D == 2) {
      if (!edges->holds(v, p, mesh.radius(near)) && !edges->holds(v, q, mesh.radius(far)))
        time = std::min(time, edges->time(v));
    } else {
      const Corners<3> corners = mesh.corners(v);
      const Radii<3> radii = mesh.radii_of(v);
      const Sphere sphere = sphere_through(corners, radii);
      const double own = time_of(sphere, radii[0], frame);
      if (own < time &&
          !Predicates::inside(corners, radii, sphere, p, mesh.radius(near)) &&
          !Predicates::inside(corners, radii, sphere, q, mesh.radius(far)))
        time = own;
    }
  });
  return walls;
}

Skeleton edge_times(const Delaunay<3>& mesh, const Walls& walls, const Cloud& cloud,
                    const Frame& frame) {
  const Stage stage("edges");
  const std::size_t size = mesh.order.size();
  // Each edge is worked out at its lower end, so a triangle is listed at two corners.
  struct Fan {
    Vertex middle;
    Vertex high;
    Index wall;
  };
  Vec<Index> start;
  Vec<Fan> fans;
  group_by_vertex<Fan>(
      size,
      [&](const auto& visit) {
        for (Index w = 0; w < walls.facets.size(); ++w) {
          checkpoint(w);
          const auto [low, middle, high] =
              mesh.sorted(mesh.facet_corners(walls.facets[w]));
          if (mesh.is_far(middle)) continue;
          visit(mesh.original(low),
                Fan{mesh.seen_from(low, middle), mesh.seen_from(low, high), w});
          visit(mesh.original(middle),
                Fan{mesh.seen_from(middle, low), mesh.seen_from(middle, high), w});
        }
      },
      start, fans);

  constexpr std::size_t kSliceSize = 1024;
  const EdgeSpheres<3> spheres(mesh, cloud, frame);
  std::vector<Vec<Edge>> found(size / kSliceSize + 1);
  PerWorker<Vec<Index>> slots;
  parallel_for(
      size, kSliceSize, [&](std::size_t first, std::size_t last, std::size_t worker) {
        Vec<Index>& slot = slots.get(worker, mesh.points.size(), kNone);
        Vec<std::pair<Edge, bool>> near;
        for (auto u = static_cast<Vertex>(first); u < last; ++u) {
          near.clear();
          const auto meet = [&](Vertex v, Vertex third, double time) {
            if (mesh.is_lower(v, u) || mesh.is_far(v)) return;
            if (slot[v] == kNone) {
              slot[v] = static_cast<Index>(near.size());
              near.push_back({{kNever, u, v}, false});
            }
            auto& [edge, attached] = near[slot[v]];
            edge.time = std::min(edge.time, time);
            attached =
                attached || spheres.holds({u, v}, mesh.points[third], mesh.radius(third));
          };
          for (Index k = start[u]; k < start[u + 1]; ++k) {
            meet(fans[k].middle, fans[k].high, walls.times[fans[k].wall]);
            meet(fans[k].high, fans[k].middle, walls.times[fans[k].wall]);
          }
          std::sort(near.begin(), near.end(), [](const auto& a, const auto& b) {
            return a.first.high < b.first.high;
          });
          for (auto& [edge, attached] : near) {
            slot[edge.high] = kNone;
            if (!attached) edge.time = std::min(edge.time, spheres.time({u, edge.high}));
            if (edge.time < kNever) found[first / kSliceSize].push_back(edge);
          }
        }
      });
  fans = Vec<Fan>();
  Vec<Edge> edges;
  for (const Vec<Edge>& part : found) edges.insert(edges.end(), part.begin(), part.end());
  found.clear();

  const Vec<Index> number = positions_in(
      order_by(edges.size(), [&](Index k) { return edges[k].time; }), edges.size());
  Skeleton skeleton{
      Vec<double>(edges.size()), Vec<std::array<Vertex, 2>>(edges.size()), {}, {}};
  parallel_each(edges.size(), 1 << 16, [&](Index k) {
    skeleton.times[number[k]] = edges[k].time;
    skeleton.ends[number[k]] = {edges[k].low, edges[k].high};
  });
  group_by_vertex<Skeleton::Arc>(
      size,
      [&](const auto& visit) {
        for (Index k = 0; k < edges.size(); ++k) {
          checkpoint(k);
          visit(edges[k].low, Skeleton::Arc{edges[k].high, number[k]});
          visit(mesh.original(edges[k].high),
                Skeleton::Arc{mesh.seen_from(edges[k].high, edges[k].low), number[k]});
        }
      },
      skeleton.start, skeleton.arcs);
  // Without copies, the arcs are in order already.
  parallel_each(mesh.is_torus() ? size : 0, 4096, [&](Vertex v) {
    std::sort(skeleton.arcs.data() + skeleton.start[v],
              skeleton.arcs.data() + skeleton.start[v + 1],
              [](const Skeleton::Arc& a, const Skeleton::Arc& b) { return a.to < b.to; });
  });
  return skeleton;
}

template Vec<double> cell_times(const Delaunay<2>&, const Frame&);
template Vec<double> cell_times(const Delaunay<3>&, const Frame&);
template Walls wall_times(const Delaunay<2>&, Span<double>, const Cloud&, const Frame&);
template Walls wall_times(const Delaunay<3>&, Span<double>, const Cloud&, const Frame&);

}  // namespace barmatch
