#include "core/alpha/radii.h"

#include "core/base/parallel.h"
#include "core/geometry/points.h"

namespace barmatch {
namespace {

double time_of(const Sphere& sphere, double unit) {
  return 2 * sphere.radius <= Frame::kWidest ? 2 * sphere.radius * unit : kNever;
}

template <std::size_t D, class Vertices>
bool touches_far(const Delaunay<D>& mesh, const Vertices& vertices) {
  return mesh.is_far(*std::max_element(vertices.begin(), vertices.end()));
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

template <std::size_t D>
Vec<double> cell_times(const Delaunay<D>& mesh, double unit) {
  const Stage stage("radii");
  Vec<double> times(mesh.cells.size());
  parallel_each(times.size(), 4096, [&](Index c) {
    const auto& cell = mesh.cells[c];
    times[c] = touches_far(mesh, cell.corners)
                   ? kNever
                   : time_of(sphere_through(mesh.corners(cell)), unit);
  });
  return times;
}

template <std::size_t D>
Walls wall_times(const Delaunay<D>& mesh, Span<double> cell_times, const Cloud& cloud,
                 double unit) {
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
  const Predicates predicates(mesh.lattice_unit);
  const Points lengths(Points(cloud), mesh.order);
  parallel_each(walls.times.size(), 4096, [&](Index w) {
    const Index facet = walls.facets[w];
    const std::array<Vertex, D> v = facet_corners(mesh, facet);
    double& time = walls.times[w] = kNever;
    if (touches_far(mesh, v)) return;
    const Index other = mesh.cells[facet / 4].across[facet % 4];
    const Point& p = mesh.points[mesh.cells[facet / 4].corners[facet % 4]];
    const Point& q = mesh.points[mesh.cells[other / 4].corners[other % 4]];
    time = std::min(cell_times[facet / 4], cell_times[other / 4]);
    const Point& a = mesh.points[v[0]];
    const Point& b = mesh.points[v[1]];
    if constexpr (D == 2) {
      if (predicates.alignment(a, p, b, p) >= 0 && predicates.alignment(a, q, b, q) >= 0)
        time = std::min(time, lengths.distance(v[0], v[1]));
    } else {
      const Corners<3> corners{&a, &b, &mesh.points[v[2]]};
      const Sphere sphere = sphere_through(corners);
      if (time_of(sphere, unit) < time && !Predicates::inside(corners, sphere, p) &&
          !Predicates::inside(corners, sphere, q))
        time = time_of(sphere, unit);
    }
  });
  return walls;
}

Skeleton edge_times(const Delaunay<3>& mesh, const Walls& walls, const Cloud& cloud) {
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
          const std::array<Vertex, 3> v = facet_corners(mesh, walls.facets[w]);
          const Vertex low = std::min({v[0], v[1], v[2]});
          const Vertex high = std::max({v[0], v[1], v[2]});
          const Vertex middle = v[0] ^ v[1] ^ v[2] ^ low ^ high;
          if (mesh.is_far(middle)) continue;
          visit(low, Fan{middle, high, w});
          visit(middle, Fan{low, high, w});
        }
      },
      start, fans);

  constexpr std::size_t kSliceSize = 1024;
  const Predicates predicates(mesh.lattice_unit);
  const Points lengths(Points(cloud), mesh.order);
  std::vector<Vec<Edge>> found(size / kSliceSize + 1);
  PerWorker<Vec<Index>> slots;
  parallel_for(
      size, kSliceSize, [&](std::size_t first, std::size_t last, std::size_t worker) {
        Vec<Index>& slot = slots.get(worker, size, kNone);
        Vec<std::pair<Edge, bool>> near;
        for (auto u = static_cast<Vertex>(first); u < last; ++u) {
          near.clear();
          const auto meet = [&](Vertex v, Vertex third, double time) {
            if (v < u || mesh.is_far(v)) return;
            if (slot[v] == kNone) {
              slot[v] = static_cast<Index>(near.size());
              near.push_back({{kNever, u, v}, false});
            }
            auto& [edge, attached] = near[slot[v]];
            const Point& p = mesh.points[third];
            edge.time = std::min(edge.time, time);
            attached = attached ||
                       predicates.alignment(mesh.points[u], p, mesh.points[v], p) < 0;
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
            if (!attached)
              edge.time = std::min(edge.time, lengths.distance(u, edge.high));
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
          visit(edges[k].high, Skeleton::Arc{edges[k].low, number[k]});
        }
      },
      skeleton.start, skeleton.arcs);
  return skeleton;
}

template Vec<double> cell_times(const Delaunay<2>&, double);
template Vec<double> cell_times(const Delaunay<3>&, double);
template Walls wall_times(const Delaunay<2>&, Span<double>, const Cloud&, double);
template Walls wall_times(const Delaunay<3>&, Span<double>, const Cloud&, double);

}  // namespace barmatch
