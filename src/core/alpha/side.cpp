// The persistent homology of an alpha filtration. A subset's triangulation is no part of
// the whole set's, but both have the homology of their balls, and cycles cross over
// there.
#include "core/alpha/filtration.h"
#include "core/alpha/radii.h"
#include "core/base/parallel.h"
#include "core/cells/homology.h"
#include "core/cells/voids.h"

namespace barmatch {
namespace {

template <std::size_t D>
class AlphaSide final : public Side {
 public:
  AlphaSide(const Cloud& cloud, Field field)
      : cloud_(cloud), frame_(cloud), field_(field) {}

  void compute(std::size_t max_dim, Detail detail) {
    mesh_ = Delaunay<D>(cloud_, frame_);
    complete = detail == Detail::all || (D + 1) * cloud_.size <= kFewBars;
    degrees.resize(std::min(max_dim + 1, D));
    const Vec<double> tops = cell_times(mesh_, frame_.unit());
    const Walls walls = wall_times(mesh_, tops, cloud_, frame_.unit());
    const auto sort_walls = [&] {
      return order_by(walls.times.size(), [&](Index w) { return walls.times[w]; });
    };
    Vec<Index> order = D == 2 ? sort_walls() : Vec<Index>();
    Vec<Index> forest;
    Vec<Index> closing;
    run_tasks(max_dim > 0 ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
      if (task == 0) {
        forest = find_clusters(sorted_edges(walls, order));
        return;
      }
      if (D == 3) order = sort_walls();
      closing = find_voids(tops, walls, order, detail);
    });
    if constexpr (D == 3) {
      if (max_dim > 0) find_loops(walls, order, forest, closing, detail);
    }
    for (Barcode& barcode : degrees) barcode.add_roundoff(cloud_.roundoff);
    if (needs_cycles(detail)) return;
    mesh_.cells = decltype(mesh_.cells)();
    voids.tree.owner = Vec<Index>();
  }

  Chains cycles(std::size_t degree, Span<Index> bars) const override {
    const bool of_voids = degree == voids.degree;
    const SparseMatrix walls = of_voids ? void_cycles() : SparseMatrix();
    const auto name = [&](Vertex v) { return mesh_.order[v]; };
    Chains chains(degree + 1);
    for (const Index bar : bars) {
      checkpoint();
      for (const Entry& term : of_voids ? walls[bar] : loops_.cycles[bar]) {
        if (of_voids) {
          chains.add({facet_corners(mesh_, term.index).data(), D}, term.value, field_,
                     name);
        } else {
          chains.add({skeleton_.ends[term.index].data(), 2}, term.value, field_, name);
        }
      }
      chains.close_chain();
    }
    return chains;
  }

  SparseMatrix express(std::size_t /*degree*/, const Images& images,
                       Span<double> times) const override {
    const auto& domain = dynamic_cast<const AlphaSide&>(images.domain);
    return loops_.express(domain.loops_, carry_edges(domain, images.vertex_map), times,
                          field_);
  }

  // A void's centre is as far from a subset as from the whole set, or farther, so the
  // subset's cell that holds it is still missing when the void dies.
  Vec<Index> voids_at(Span<double> marks) const override {
    const Vec<Index> order =
        order_by(marks.size() / kMark, [&](Index k) { return marks[k * kMark + 6]; });
    Vec<Index> places(order.size());
    parallel_for(order.size(), 4096,
                 [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                   for (Index cell = 0; first < last; ++first) {
                     const double* const mark = &marks[order[first] * kMark];
                     const Point point = frame_.of({mark[0], mark[1], mark[2]}) +
                                         frame_.scaled({mark[3], mark[4], mark[5]});
                     const Index found = square(point) < 16
                                             ? mesh_.locate(point, cell, Predicates())
                                             : kNone;
                     places[order[first]] =
                         found == kNone ? kNone : voids.tree.owner[cell = found];
                   }
                 });
    return places;
  }

  void transfer(Archive& archive) override {
    Side::transfer(archive);
    archive.each(mesh_, skeleton_, loops_);
  }

 private:
  // A mark is a corner, the way from it to the centre, and its place in the order.
  static constexpr std::size_t kMark = 7;
  // Loops that write all over memory ask for it this many steps early.
  static constexpr Index kAhead = 24;

  double cut(double time) const { return time <= cloud_.threshold ? time : kNever; }

  template <class Vertices>
  std::array<Vertex, 2> longest_edge(const Vertices& v, double time) const {
    if (time == kNever) return kNowhere;
    std::pair<double, std::array<Vertex, 2>> best{-1, kNowhere};
    for (std::size_t b = 1; b < v.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a)
        best = std::max(best,
                        {square(mesh_.points[v[a]] - mesh_.points[v[b]]), {v[a], v[b]}});
    }
    return {mesh_.order[best.second[0]], mesh_.order[best.second[1]]};
  }

  // Those that enter, between the caller's points.
  Vec<Edge> sorted_edges(const Walls& walls, const Vec<Index>& order) {
    if constexpr (D == 3) {
      skeleton_ = edge_times(mesh_, walls, cloud_);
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
      if constexpr (D == 2) ends = facet_corners(mesh_, walls.facets[order[k]]);
      if constexpr (D == 3) ends = skeleton_.ends[k];
      edges[k] = Edge::between(mesh_.order[ends[0]], mesh_.order[ends[1]], time(k));
    });
    return edges;
  }

  // Returns the edges that merge two clusters.
  Vec<Index> find_clusters(Vec<Edge> edges) {
    Vec<Edge> repeats;
    for (Vertex v = 0; v < cloud_.size; ++v) {
      if (mesh_.order[mesh_.inner[v]] != v)
        repeats.push_back(Edge::between(v, mesh_.order[mesh_.inner[v]], 0));
    }
    edges.insert(edges.begin(), repeats.begin(), repeats.end());
    Merges merges = merge_clusters(Vec<double>(cloud_.size, 0), edges);
    degrees[0] = cluster_barcode(merges, edges);
    clusters = std::move(merges.clusters);
    merges.forest.erase(
        merges.forest.begin(),
        merges.forest.begin() + static_cast<std::ptrdiff_t>(repeats.size()));
    for (Index& edge : merges.forest) edge -= static_cast<Index>(repeats.size());
    return std::move(merges.forest);
  }

  // Returns the places in `order` of the walls that close a void.
  Vec<Index> find_voids(Span<double> tops, const Walls& walls, Span<Index> order,
                        Detail detail) {
    Vec<Edge> sides(order.size());
    const Vec<Index> place = positions_in(order, order.size());
    parallel_each(order.size(), 1 << 16, [&](Index w) {
      if (w + kAhead < place.size()) __builtin_prefetch(&sides[place[w + kAhead]]);
      const Index facet = walls.facets[w];
      const Index other = mesh_.cells[facet / 4].across[facet % 4];
      sides[place[w]] = {cut(walls.times[w]), facet / 4,
                         other == kNone ? kNone : other / 4};
    });
    // Of the cells beyond the threshold, the widest seeds a void.
    Vec<double> times(tops.size());
    Vec<Index> ranks(tops.size());
    for (std::size_t c = 0; c < tops.size(); ++c) {
      times[c] = cut(tops[c]);
      ranks[c] = static_cast<Index>(leading_bits(-tops[c]));
    }
    Merges merges = merge_voids(times, std::move(sides), std::move(ranks));
    if (degrees.size() < D) return std::move(merges.forest);
    Barcode& barcode =
        degrees.back() = {std::move(merges.bars), {}, Vec<EndEdges>(merges.ends.size())};
    // Only the voids of a codomain are looked for in another side.
    const bool marked = detail == Detail::classes || detail == Detail::all;
    voids = {D - 1, std::move(merges.clusters),
             Vec<double>(marked ? kMark * merges.ends.size() : 0)};
    const Vec<Index> by_place = order_by(
        merges.ends.size(), [&](Index k) -> double { return voids.tree.seed[k]; });
    parallel_each(by_place.size(), 4096, [&](Index i) {
      const Index k = by_place[i];
      const auto& cell = mesh_.cells[voids.tree.seed[k]];
      barcode.end_edges[k] = {
          longest_edge(facet_corners(mesh_, walls.facets[order[merges.ends[k]]]), 0),
          longest_edge(cell.corners, barcode.bars[k].death)};
      if (!marked) return;
      const Point corner = point_of(cloud_, mesh_.order[cell.corners[0]]);
      const Point way = frame_.unit() * sphere_through(mesh_.corners(cell)).centre;
      const std::array<double, kMark> mark{
          corner.x, corner.y, corner.z, way.x, way.y, way.z, 1.0 * cell.corners[0]};
      std::copy(mark.begin(), mark.end(), &voids.marks[k * kMark]);
    });
    return std::move(merges.forest);
  }

  void find_loops(const Walls& walls, Span<Index> order, Span<Index> forest,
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
      std::array<Vertex, D> v = facet_corners(mesh_, walls.facets[w]);
      std::sort(v.begin(), v.end());
      std::array<Entry, 3> column{{{skeleton_.edge(v[1], v[2]), 1},
                                   {skeleton_.edge(v[0], v[2]), field_.sign(1)},
                                   {skeleton_.edge(v[0], v[1]), 1}}};
      std::sort(column.begin(), column.end());
      std::copy(column.begin(), column.end(), &killers.boundaries.entries[3 * place[w]]);
      killers.times[place[w]] = cut(walls.times[w]);
    });
    loops_ = CellHomology(skeleton_.times, forest, std::move(killers),
                          {field_, detail, needs_cycles(detail), false, false});
    degrees[1] = {loops_.bars, {}, Vec<EndEdges>(loops_.bars.size())};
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
          longest_edge(facet_corners(mesh_, facet), loops_.bars[k].death)};
    });
  }

  // The image of each edge that lies on a cycle of the domain, worked out in order of
  // place.
  SparseMatrix carry_edges(const AlphaSide& domain, Span<Vertex> vertex_map) const {
    const Skeleton& edges = domain.skeleton_;
    const Vec<std::uint8_t> used = domain.loops_.on_cycles(edges.times.size());
    Vec<Index> order;
    Vec<std::array<Vertex, 2>> ends;
    const Vec<Vertex> image =
        gather(mesh_.inner, vertex_map.empty() ? domain.mesh_.order
                                               : gather(vertex_map, domain.mesh_.order));
    for (Vertex u = 0; u < image.size(); ++u) {
      checkpoint(u);
      for (const Skeleton::Arc& arc : edges.around(u)) {
        if (arc.to < u || used[arc.edge] == 0) continue;
        order.push_back(arc.edge);
        ends.push_back({image[u], image[arc.to]});
      }
    }
    const Predicates predicates(mesh_.lattice_unit);
    return columns_in_order(
        used.size(), order, [&](Index k, std::size_t /*worker*/, Column& out) {
          walk(ends[k][0], ends[k][1], edges.times[order[k]], predicates, out);
        });
  }

  // Appends the edges between the Voronoi cells that the segment from a to b passes. At
  // a corner of several cells, any that lies further ahead will do.
  void walk(Vertex a, Vertex b, double time, const Predicates& predicates,
            Column& out) const {
    const auto add = [&](Vertex from, Vertex to, Index edge) {
      out.push_back({edge, field_.sign(from < to ? 0 : 1)});
    };
    const Index direct = skeleton_.edge(a, b);
    if (direct != kNone && skeleton_.times[direct] <= time) return add(a, b, direct);
    const Vec<Point>& p = mesh_.points;
    for (Vertex v = a; v != b;) {
      const Skeleton::Arc* best = nullptr;
      for (const Skeleton::Arc& arc : skeleton_.around(v)) {
        if (predicates.alignment(p[a], p[b], p[v], p[arc.to]) > 0 &&
            (best == nullptr ||
             predicates.crosses_sooner(p[a], p[b], p[v], p[arc.to], p[best->to])))
          best = &arc;
      }
      if (best == nullptr) throw std::logic_error("a walk has lost its segment");
      add(std::exchange(v, best->to), best->to, best->edge);
    }
  }

  SparseMatrix void_cycles() const {
    VoidBoundaries boundaries(voids.tree, degrees.back().bars, field_);
    for (Index c = 0; c < mesh_.cells.size(); ++c) {
      checkpoint(c);
      for (Index k = 0; k <= D; ++k) {
        const Index other = mesh_.cells[c].across[k];
        if (other == kNone || other / 4 < c) continue;
        const std::array<Index, 2> sides{voids.tree.owner[c],
                                         voids.tree.owner[other / 4]};
        boundaries.add_wall(4 * c + k, sides[k % 2], sides[1 - k % 2]);
      }
    }
    return boundaries.cycles();
  }

  Cloud cloud_;
  Frame frame_;
  Field field_;
  Delaunay<D> mesh_;
  Skeleton skeleton_;
  CellHomology loops_;
};

template <class Fill>
std::unique_ptr<Side> new_side(const Cloud& cloud, Field field, const Fill& fill) {
  if (cloud.dimensions == 2) return fill(std::make_unique<AlphaSide<2>>(cloud, field));
  return fill(std::make_unique<AlphaSide<3>>(cloud, field));
}

}  // namespace

std::unique_ptr<Side> AlphaFiltration::compute(const Settings& settings,
                                               Detail detail) const {
  return new_side(cloud_, settings.field, [&](auto side) {
    side->compute(settings.max_dim, detail);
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
