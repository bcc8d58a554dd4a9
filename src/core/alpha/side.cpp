#include "core/alpha/side.h"

#include "core/algebra/forest.h"
#include "core/alpha/filtration.h"
#include "core/base/parallel.h"

namespace barmatch {

template <std::size_t D>
AlphaSide<D>::AlphaSide(const Cloud& cloud, Field field)
    : cloud_(cloud),
      frame_(cloud),
      field_(field),
      end_(std::min(cloud.threshold, frame_.last_time())) {
  for (const double radius : cloud.radii)
    largest_radius_ = std::max(largest_radius_, radius);
  // Balls that touch at the threshold, but for rounding, are joined.
  if (cloud.has_threshold()) end_ += roundoff_at(end_);
}

template <std::size_t D>
void AlphaSide<D>::compute(const Settings& settings, Detail detail) {
  const std::size_t max_dim = settings.max_dim;
  const bool voids_only = settings.features == Features::regions;
  mesh_ = Delaunay<D>(cloud_, frame_);
  complete = detail == Detail::all || (D + 1) * cloud_.size <= kFewBars;
  degrees.resize(std::min(max_dim + 1, frame_.has_open_axis() ? D : D + 1));
  const Vec<double> tops = cell_times(mesh_, frame_);
  const Walls walls = wall_times(mesh_, tops, cloud_, frame_);
  const auto sort_walls = [&] {
    return order_by(walls.times.size(), [&](Index w) { return walls.times[w]; });
  };
  Vec<Index> order = D == 2 ? sort_walls() : Vec<Index>();
  Vec<Index> forest;
  Vec<Index> closing;
  run_tasks(max_dim > 0 ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 0) {
      if (voids_only) return;
      hosts_ = find_hosts(mesh_, frame_);
      forest = find_clusters(sorted_edges(walls, order));
      return;
    }
    if (D == 3) order = sort_walls();
    closing = find_voids(tops, walls, order, detail);
  });
  if constexpr (D == 3) {
    if (max_dim > 0 && !voids_only) find_loops(walls, order, forest, closing, detail);
  }
  for (Barcode& barcode : degrees) add_roundoff(barcode);
  if (needs_cycles(detail)) return;
  mesh_.cells = decltype(mesh_.cells)();
  voids.tree.owner = Vec<Index>();
  wraps_.offsets = Vec<Shift>();
}

// How far a time may be off beyond its relative error. A box rounds the points. With
// radii, a power is a difference of squares, whose error the root magnifies near time 0.
template <std::size_t D>
double AlphaSide<D>::roundoff_at(double time) const {
  const double grid = 4 * frame_.grid_step();
  if (largest_radius_ == 0 || std::abs(time) == kNever) return grid;
  // This is sqrt(time^2 + error^2) - |time|.
  const double error = largest_radius_ * std::sqrt(4e-12 + 8 * grid / largest_radius_);
  return grid + error * (error / (std::hypot(time, error) + std::abs(time)));
}

template <std::size_t D>
void AlphaSide<D>::add_roundoff(Barcode& barcode) const {
  barcode.add_roundoff(cloud_.roundoff);
  if (!frame_.has_box() && largest_radius_ == 0) return;
  barcode.roundoff.resize(barcode.bars.size(), {0, 0});
  for (std::size_t k = 0; k < barcode.bars.size(); ++k) {
    // The birth of a point is exact.
    if (&barcode != degrees.data())
      barcode.roundoff[k].birth += roundoff_at(barcode.bars[k].birth);
    barcode.roundoff[k].death += roundoff_at(barcode.bars[k].death);
  }
}

template <std::size_t D>
Chains AlphaSide<D>::cycles(std::size_t degree, Span<Index> bars) const {
  const SparseMatrix walls = degree == D - 1 ? void_cycles() : SparseMatrix();
  Chains chains(degree + 1);
  const auto add = [&](auto corners, Coefficient value) {
    for (Vertex& v : corners) v = mesh_.name(v);
    chains.add_cell({corners.data(), corners.size()}, value, field_);
  };
  for (const Index bar : bars) {
    checkpoint();
    if (degree == D) {
      for (const auto& cell : mesh_.cells) add(cell.corners, 1);
    } else if (degree == D - 1) {
      for (const Entry& term : walls[bar])
        add(mesh_.facet_corners(term.index), term.value);
    } else {
      for (const Entry& term : loops_.cycles[bar])
        add(skeleton_.ends[term.index], term.value);
    }
    chains.close_chain();
  }
  return chains;
}

template <std::size_t D>
SparseMatrix AlphaSide<D>::express(std::size_t degree, const Images& images,
                                   Span<double> times) const {
  const auto& domain = dynamic_cast<const AlphaSide&>(images.domain);
  if (degree == D) return {{0, 1}, {{0, 1}}};  // The torus itself.
  if (degree == D - 1) return voids_on_torus(domain);
  // The two sides may round one birth differently, and a cycle must not come before the
  // bar that it is.
  Vec<double> late(times.size());
  double latest = -kNever;
  for (std::size_t j = 0; j < times.size(); ++j) {
    late[j] = latest =
        std::max(latest, times[j] + roundoff_at(times[j]) + 1e-13 * std::abs(times[j]));
  }
  return loops_.express(domain.loops_, carry_edges(domain, images.vertex_map), late,
                        field_);
}

// Those that enter, between the caller's points.
template <std::size_t D>
Vec<Edge> AlphaSide<D>::sorted_edges(const Walls& walls, const Vec<Index>& order) {
  if constexpr (D == 3) {
    skeleton_ = edge_times(mesh_, walls, cloud_, frame_);
    for (double& time : skeleton_.times) time = cut(time);
  }
  const auto time = [&](Index k) {
    return D == 2 ? cut(walls.times[order[k]]) : skeleton_.times[k];
  };
  auto count = static_cast<Index>(D == 2 ? order.size() : skeleton_.times.size());
  while (count > 0 && time(count - 1) == kNever) --count;
  Vec<Edge> edges(count);
  parallel_each(count, 1 << 16, [&](Index k) {
    std::array<Vertex, 2> ends{};
    if constexpr (D == 2) ends = mesh_.facet_corners(walls.facets[order[k]]);
    if constexpr (D == 3) ends = skeleton_.ends[k];
    edges[k] = Edge::between(mesh_.name(ends[0]), mesh_.name(ends[1]), time(k));
  });
  return edges;
}

// Returns the positions of the `edges` that merge two clusters.
//
// A ball starts as its centre, within the ball of its host. So each point, be it hidden
// or a repeat, is born as a vertex, and is joined to its host at once.
template <std::size_t D>
Vec<Index> AlphaSide<D>::find_clusters(Vec<Edge> edges) {
  Vec<double> births(cloud_.size);
  Vec<Edge> links;
  for (Vertex v = 0; v < cloud_.size; ++v) {
    births[v] = cut(0 - 2 * cloud_.radius(v));
    const Vertex own = mesh_.inner[v];
    const Vertex host = mesh_.order[hosts_.empty() ? own : hosts_[own].vertex];
    if (host != v && births[v] < kNever)
      links.push_back(Edge::between(v, host, births[v]));
  }
  // The loops need the forest of the triangulation's own edges.
  Vec<Index> forest;
  if (!links.empty()) {
    DisjointSets sets(cloud_.size);
    for (Index k = 0; k < edges.size(); ++k) {
      checkpoint(k);
      const Index a = sets.find(edges[k].low);
      const Index b = sets.find(edges[k].high);
      if (a == b) continue;
      sets.attach(std::max(a, b), std::min(a, b));
      forest.push_back(k);
    }
    const auto earlier = [](const Edge& a, const Edge& b) { return a.time < b.time; };
    std::stable_sort(links.begin(), links.end(), earlier);
    edges.insert(edges.begin(), links.begin(), links.end());
    std::inplace_merge(edges.data(), edges.data() + links.size(),
                       edges.data() + edges.size(), earlier);
  }
  Merges merges = merge_clusters(births, edges);
  degrees[0] = cluster_barcode(merges, edges);
  clusters = std::move(merges.clusters);
  return links.empty() ? std::move(merges.forest) : std::move(forest);
}

template <std::size_t D>
void AlphaSide<D>::find_loops(const Walls& walls, Span<Index> order, Span<Index> forest,
                              Span<Index> closing, Detail detail) {
  const Vec<Index> kept = number_generators(order.size(), closing);
  Vec<Index> triangles;
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (kept[k] != kNone) triangles.push_back(order[k]);
  }
  while (!triangles.empty() && walls.times[triangles.back()] == kNever)
    triangles.pop_back();
  const Vec<Index> place = positions_in(triangles, order.size());
  Cofaces killers{Vec<double>(triangles.size()),
                  {Vec<Index>(triangles.size() + 1), Column()}};
  killers.boundaries.entries.reserve(4 * triangles.size());
  killers.boundaries.entries.resize(to_index(3 * triangles.size()));
  for (Index k = 0; k <= triangles.size(); ++k) killers.boundaries.start[k] = 3 * k;
  parallel_each(order.size(), 1 << 14, [&](Index w) {
    if (w + kAhead < place.size() && place[w + kAhead] != kNone) {
      __builtin_prefetch(&killers.boundaries.entries[3 * place[w + kAhead]]);
      __builtin_prefetch(&killers.times[place[w + kAhead]]);
    }
    if (place[w] == kNone) return;
    const std::array<Vertex, D> v = mesh_.sorted(mesh_.facet_corners(walls.facets[w]));
    const auto edge = [&](std::size_t a, std::size_t b) {
      return skeleton_.edge(mesh_.original(v[a]), mesh_.seen_from(v[a], v[b]));
    };
    std::array<Entry, 3> column{
        {{edge(1, D - 1), 1}, {edge(0, D - 1), field_.sign(1)}, {edge(0, 1), 1}}};
    std::sort(column.begin(), column.end());
    std::copy(column.begin(), column.end(), &killers.boundaries.entries[3 * place[w]]);
    killers.times[place[w]] = cut(walls.times[w]);
  });
  loops_ = CellHomology(skeleton_.times, forest, std::move(killers),
                        {field_, detail, needs_cycles(detail), false});
  if (mesh_.is_torus() && needs_cycles(detail)) close_wrapping_loops(forest);
  degrees[1] = {loops_.bars, {}, Vec<EndEdges>(loops_.bars.size()), loops_.death_cells};
  Vec<Index> killer = loops_.death_cells;
  for (Index& wall : killer) wall = wall == kNone ? 0 : triangles[wall];
  const auto born = gather(skeleton_.ends, loops_.birth_cells);
  const Vec<Index> by_place =
      order_by(killer.size(), [&](Index k) -> double { return killer[k]; });
  parallel_each(by_place.size(), 4096, [&](Index i) {
    const Index k = by_place[i];
    const Index facet = walls.facets[killer[k]];
    degrees[1].end_edges[k] = {
        longest_edge(born[k], 0),
        longest_edge(mesh_.facet_corners(facet), loops_.bars[k].death)};
  });
}

// No triangle ends a loop round the torus. Its cycle is its edge, closed in the forest.
template <std::size_t D>
void AlphaSide<D>::close_wrapping_loops(Span<Index> forest) {
  const auto edge_at = [&](Index k) {
    return Edge{0, skeleton_.ends[k][0], mesh_.original(skeleton_.ends[k][1])};
  };
  Vec<Edge> edges;
  for (const Index k : forest) edges.push_back(edge_at(k));
  const RootedForest tree(edges, identity_order(edges.size()), cloud_.size);
  SparseMatrix all;
  for (Index bar = 0; bar < loops_.bars.size(); ++bar) {
    if (loops_.cycles[bar].empty()) {
      const Edge own = edge_at(loops_.birth_cells[bar]);
      all.entries.push_back({loops_.birth_cells[bar], 1});
      tree.for_each_edge(own.high, own.low, [&](Index k, bool forwards) {
        all.entries.push_back({forest[k], field_.sign(forwards ? 0 : 1)});
      });
    }
    all.append(loops_.cycles[bar]);
  }
  loops_.cycles = std::move(all);
}

// The image of each edge that lies on a cycle of the domain, worked out in order of
// place.
template <std::size_t D>
SparseMatrix AlphaSide<D>::carry_edges(const AlphaSide& domain,
                                       Span<Vertex> vertex_map) const {
  const Skeleton& edges = domain.skeleton_;
  const Delaunay<D>& from = domain.mesh_;
  const Vec<std::uint8_t> used = domain.loops_.on_cycles(edges.times.size());
  Vec<Index> order;
  Vec<std::array<Vertex, 2>> ends;
  const Vec<Vertex> image = gather(
      mesh_.inner, vertex_map.empty() ? from.order : gather(vertex_map, from.order));
  for (Vertex u = 0; u < image.size(); ++u) {
    checkpoint(u);
    for (const Skeleton::Arc& arc : edges.around(u)) {
      if (from.is_lower(arc.to, u) || used[arc.edge] == 0) continue;
      order.push_back(arc.edge);
      ends.push_back({u, arc.to});
    }
  }
  if constexpr (D == 3) {
    const SegmentWalk walk(mesh_, frame_, skeleton_, hosts_, field_);
    return columns_in_order(
        used.size(), order, [&](Index k, std::size_t /*worker*/, Column& out) {
          const auto [u, v] = ends[k];
          const Vertex a = image[u];
          const Vertex b = image[from.original(v)];
          const Point way =
              frame_.scaled(domain.frame_.unit() * (from.points[v] - from.points[u]));
          const Shift shift =
              mesh_.is_torus()
                  ? frame_.nearest_shift(way - (mesh_.points[b] - mesh_.points[a]))
                  : Shift{0, 0, 0};
          walk.append(a, b, shift, edges.times[order[k]], out);
        });
  }
  return {};
}

namespace {

template <class Fill>
std::unique_ptr<Side> new_side(const Cloud& cloud, Field field, const Fill& fill) {
  if (cloud.dimensions == 2) return fill(std::make_unique<AlphaSide<2>>(cloud, field));
  return fill(std::make_unique<AlphaSide<3>>(cloud, field));
}

}  // namespace

std::unique_ptr<Side> AlphaFiltration::compute(const Settings& settings,
                                               Detail detail) const {
  return new_side(cloud_, settings.field, [&](auto side) {
    side->compute(settings, detail);
    return side;
  });
}

std::unique_ptr<Side> AlphaFiltration::restore(const Settings& settings,
                                               Archive& archive) const {
  return new_side(cloud_, settings.field, [&](auto side) {
    side->transfer(archive);
    return side;
  });
}

}  // namespace barmatch
