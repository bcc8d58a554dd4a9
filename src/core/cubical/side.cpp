// The persistent homology of an image, from its critical cubes. Degree 0 and the top
// degree are merge trees, so only the loops of a volume need a reduction.
#include "core/algebra/forest.h"
#include "core/base/parallel.h"
#include "core/cells/homology.h"
#include "core/cells/voids.h"
#include "core/cubical/ancestors.h"
#include "core/cubical/basins.h"
#include "core/cubical/filtration.h"
#include "core/cubical/flow.h"
#include "core/cubical/holes.h"
#include "core/cubical/loops.h"

namespace barmatch {
namespace {

Vec<double> times_of(Span<Critical> cubes) {
  Vec<double> times(cubes.size());
  for (std::size_t k = 0; k < cubes.size(); ++k) times[k] = cubes[k].time;
  return times;
}

std::array<Vertex, 2> at_pixel(Index pixel, double time) {
  return time == kNever ? kNowhere : std::array<Vertex, 2>{pixel, pixel};
}

class CubicalSide final : public Side {
 public:
  CubicalSide(const Image& image, Field field)
      : grid_(image), gradient_(grid_), field_(field) {}

  void compute(const Settings& settings, Detail detail) {
    Criticals criticals = gradient_.pair_cubes();
    const std::size_t axes = grid_.axes();
    complete = detail == Detail::all || grid_.image().values.size() <= kFewBars;
    degrees.resize(std::min(settings.max_dim + 1, axes));
    Vec<Edge> edges;
    Vec<Index> forest;
    Vec<Index> closing;
    const bool with_cycles = needs_cycles(detail);
    run_tasks(degrees.size() > 1 ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
      if (task == 0)
        forest = find_clusters(criticals[0], criticals[1], settings.features,
                               detail != Detail::bars, edges);
      if (task == 1)
        closing = find_voids(criticals[axes], criticals[axes - 1], with_cycles);
    });
    if (axes == 3 && settings.max_dim > 0 && settings.features != Features::regions)
      find_loops(criticals, std::move(edges), forest, closing, detail, with_cycles);
    if (!with_cycles) gradient_.release();
  }

  Chains cycles(std::size_t degree, Span<Index> bars) const override {
    const SparseMatrix walls =
        degree == voids.degree ? void_cycles(bars) : SparseMatrix();
    Chains chains(degree + 1);
    Vec<Vertex> flag;
    const auto add = [&](Cube cube, Coefficient value) {
      subdivide(grid_, field_, cube, value, flag, chains);
    };
    for (const Index bar : bars) {
      checkpoint();
      for (const Entry& term : degree == voids.degree ? walls[bar] : loops_.cycles[bar]) {
        if (degree == voids.degree) {
          add(term.index, term.value);
        } else {
          lift(term, add);
        }
      }
      chains.close_collected(field_);
    }
    return chains;
  }

  // Cubes have the same names in every image of one size.
  SparseMatrix express(std::size_t /*degree*/, const Images& images,
                       Span<double> times) const override {
    const auto& domain = dynamic_cast<const CubicalSide&>(images.domain);
    return loops_.express(domain.loops_, carry_edges(domain), times, field_);
  }

  std::vector<Loop> tight_loops(Span<LoopTask> tasks) const override {
    if (voids.degree == 1) return pixel_rims(grid_, field_, *this, tasks);
    ensure_flow();
    return voxel_loops(grid_, field_, degrees[1], tasks, *flow_, loops_);
  }

  std::size_t hole_degree() const override { return voids.degree; }
  std::vector<Hole> holes(Span<LoopTask> tasks, Span<double> guests,
                          HoleDetail detail) const override {
    if (!guests.empty() && guests.size() != grid_.image().values.size())
      throw BadInput("The two images differ in size.");
    return pixel_holes(grid_, field_, *this, tasks, guests, detail);
  }

  Vec<Index> voids_at(Span<double> marks) const override {
    Vec<Index> places = top_basins_.of({marks.begin(), marks.end()});
    for (Index& place : places) place = void_of_basin(place);
    return places;
  }

  // A pixel's owner is the bar of its basin, which may have ended before the pixel
  // enters.
  Vec<Index> holders() const override {
    Vec<Index> result = clusters.owner;
    const Ancestors ancestors(degrees[0].bars, clusters.parent);
    parallel_for(result.size(), 1 << 16,
                 [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                   ancestors.advance(grid_.image(), first, last, result.data());
                 });
    return result;
  }

  // The gradient is as large as the image, and quick to find again.
  void restore(Archive& archive) {
    transfer(archive);
    if (complete) gradient_.pair_cubes();
  }

  void transfer(Archive& archive) override {
    Side::transfer(archive);
    archive.each(top_basins_, edges_, forest_, loops_);
  }

 private:
  // Each critical link joins two basins: those of its ends or, `across` it, of its sides.
  Vec<Edge> basin_edges(Span<Critical> links, Basins& basins, bool across) const {
    if (basins.are_many(2 * links.size())) basins.store_all();
    Vec<Index> ends(2 * links.size());
    for (std::size_t k = 0; k < links.size(); ++k) {
      const Cube cube = links[k].cube;
      const Index axis = lowest_bit(grid_.extent(across ? ~cube : cube));
      ends[2 * k] = grid_.site(grid_.step(cube, axis, false));
      ends[2 * k + 1] = grid_.site(grid_.step(cube, axis, true));
    }
    ends = basins.of(std::move(ends));
    Vec<Edge> edges(links.size());
    for (std::size_t k = 0; k < links.size(); ++k)
      edges[k] = {links[k].time, ends[2 * k], ends[2 * k + 1]};
    return edges;
  }

  // Calls visit(pixel, site). In either construction the site's vertex touches the pixel.
  template <class Visit>
  void for_each_pixel(const Visit& visit) const {
    const Index length = grid_.line_length();
    for (Index line = 0, pixel = 0; line < grid_.lines(); ++line) {
      checkpoint(line);
      const Index site = grid_.first_site(line);
      for (Index i = 0; i < length; ++i) visit(pixel++, site + i);
    }
  }

  [[gnu::always_inline]] void prefetch_times(std::size_t pixel) const {
    const Image& image = grid_.image();
    if (pixel >= image.values.size()) return;
    __builtin_prefetch(&image.values[pixel]);
    for (const Span<double>& values : image.tie_order) __builtin_prefetch(&values[pixel]);
  }

  // Moves tied minima to the pixels of their plateaus that are first in the tie order,
  // and ranks them by that.
  Vec<Index> rank_minima(Vec<Critical>& minima, const Vec<Index>& basins) const {
    const auto tied = [](const Critical& a, const Critical& b) {
      return a.time == b.time;
    };
    if (std::adjacent_find(minima.begin(), minima.end(), tied) == minima.end())
      return identity_order(minima.size());
    const Image& image = grid_.image();
    const auto key = [&](Index pixel) {
      double latest = -kNever;
      for (const Span<double>& values : image.tie_order)
        latest = std::max(latest, values[pixel]);
      return std::pair(latest, pixel);
    };
    Vec<std::pair<double, Index>> keys;
    keys.reserve(minima.size());
    for (const Critical& minimum : minima) keys.push_back(key(minimum.pixel));
    // Without a tie order, a minimum is the first pixel of its plateau already.
    if (!image.tie_order.empty()) {
      // No key is below its pixel's time, so the first pixel to reach that settles a
      // basin.
      Vec<std::uint8_t> settled(minima.size(), 0);
      for_each_pixel(
          [&, basin = basins.data(), done = settled.data()](Index pixel, Index site) {
            // Scattered reads would each wait for memory.
            if (pixel % 8 == 0) prefetch_times(pixel + 256);
            const Index k = basin[site];
            if (done[k] != 0 || image.time(pixel) != minima[k].time) return;
            const std::pair<double, Index> own = key(pixel);
            keys[k] = std::min(keys[k], own);
            minima[k].pixel = keys[k].second;
            done[k] = own.first <= minima[k].time ? 1 : 0;
          });
    }
    return positions_in(order_by(minima.size(), [&](Index k) { return keys[k]; }),
                        minima.size());
  }

  // Returns the positions of those that merge two clusters among the `edges`, which are
  // the `links` between their basins.
  Vec<Index> find_clusters(Vec<Critical>& minima, Span<Critical> links, Features features,
                           bool with_owners, Vec<Edge>& edges) {
    Basins basins(grid_, gradient_, minima, true);
    if (with_owners || !grid_.image().tie_order.empty()) basins.store_all();
    edges = basin_edges(links, basins, false);
    while (!edges.empty() && edges.back().time == kNever) edges.pop_back();
    if (features == Features::tunnels)
      return merge_clusters(times_of(minima), edges, identity_order(minima.size()))
          .forest;
    const Vec<Index> ranks = rank_minima(minima, basins.stored());
    Merges merges = merge_clusters(times_of(minima), edges, ranks);
    if (grid_.image().plain_numbers && !std::is_sorted(ranks.begin(), ranks.end())) {
      reorder_like(merges,
                   merge_clusters(times_of(minima), edges, identity_order(ranks.size())));
    }
    Barcode& barcode = degrees[0];
    barcode.end_edges.resize(merges.bars.size());
    for (std::size_t k = 0; k < merges.bars.size(); ++k) {
      Index& seed = merges.clusters.seed[k];
      seed = minima[seed].pixel;
      barcode.end_edges[k] = {
          {seed, seed},
          merges.ends[k] == kNone ? kNowhere : at_pixel(links[merges.ends[k]].pixel, 0)};
    }
    barcode.bars = std::move(merges.bars);
    clusters = {Vec<Index>(with_owners ? grid_.image().values.size() : 0),
                std::move(merges.clusters.parent), std::move(merges.clusters.seed)};
    if (with_owners) {
      for_each_pixel([owner = clusters.owner.data(), basin = basins.stored().data(),
                      of_basin = merges.clusters.owner.data()](Index pixel, Index site) {
        owner[pixel] = of_basin[basin[site]];
      });
    }
    return std::move(merges.forest);
  }

  // Returns the walls that close a void.
  Vec<Index> find_voids(Span<Critical> maxima, Span<Critical> walls, bool with_cycles) {
    Basins basins(grid_, gradient_, maxima, false);
    if (complete) basins.store_all();
    Merges merges = merge_voids(times_of(maxima), basin_edges(walls, basins, true));
    if (with_cycles && degrees.size() == grid_.axes()) top_basins_ = std::move(basins);
    if (degrees.size() == grid_.axes()) {
      Barcode& barcode = degrees.back();
      barcode.end_edges.reserve(merges.bars.size());
      for (std::size_t k = 0; k < merges.bars.size(); ++k) {
        const Critical& top = maxima[merges.clusters.seed[k]];
        voids.marks.push_back(grid_.site(top.cube));
        merges.clusters.seed[k] = top.pixel;
        barcode.end_edges.push_back(
            {at_pixel(walls[merges.ends[k]].pixel, 0), at_pixel(top.pixel, top.time)});
      }
      barcode.bars = std::move(merges.bars);
      voids.degree = degrees.size() - 1;
      voids.tree = std::move(merges.clusters);
    }
    return std::move(merges.forest);
  }

  void find_loops(Criticals& criticals, Vec<Edge> edges, Span<Index> forest,
                  Span<Index> closing, Detail detail, bool with_cycles) {
    const Stage stage("loops");
    for (const Critical& edge : criticals[1]) edges_.push_back(edge.cube);
    const Vec<Index> kept = number_generators(criticals[2].size(), closing);
    Vec<Critical> squares;
    for (std::size_t k = 0; k < kept.size(); ++k) {
      if (kept[k] != kNone) squares.push_back(criticals[2][k]);
    }
    const auto minima = static_cast<Vertex>(criticals[0].size());
    if (!with_cycles) edges = Vec<Edge>();
    for (const std::size_t d : {0, 2, 3}) criticals[d] = Vec<Critical>();
    // Only cycles need the edges of the forest. Classes are known without them.
    forest_.assign(forest.begin(), forest.end());
    flow_.emplace(grid_, gradient_, edges_, with_cycles ? Span<Index>() : forest, field_);
    if (!with_cycles) gradient_.release();
    Vec<Cube> cubes(squares.size());
    for (std::size_t k = 0; k < squares.size(); ++k) cubes[k] = squares[k].cube;
    Cofaces killers{
        times_of(squares), flow_each(cubes, nullptr, [&](Index k, const auto& add) {
          grid_.for_each_facet(
              cubes[k], [&](Cube edge, Index sign) { add(edge, field_.sign(sign)); });
        })};
    if (with_cycles || detail == Detail::bars) flow_.reset();
    std::optional<RootedForest> tree;
    const auto close = [&](Index edge, Column& cycle) {
      if (!tree) tree.emplace(edges, forest, minima);
      cycle.assign(1, {edge, 1});
      tree->for_each_edge(edges[edge].high, edges[edge].low, [&](Index k, bool forwards) {
        cycle.push_back({k, field_.sign(forwards ? 0 : 1)});
      });
      std::sort(cycle.begin(), cycle.end());
    };
    loops_ = CellHomology(times_of(criticals[1]), forest, std::move(killers),
                          {field_, detail, with_cycles, false, close});
    degrees[1].bars = loops_.bars;
    degrees[1].death_ranks = loops_.death_cells;
    for (std::size_t k = 0; k < loops_.bars.size(); ++k) {
      degrees[1].end_edges.push_back(
          {at_pixel(criticals[1][loops_.birth_cells[k]].pixel, 0),
           loops_.bars[k].death == kNever
               ? kNowhere
               : at_pixel(squares[loops_.death_cells[k]].pixel, 0)});
    }
    degrees[1].share_death_ranks({});
  }

  // The sums of the edges that edges_of(k, add) lists, for each of the `cubes`. It may
  // follow a gradient to find them.
  template <class Edges>
  SparseMatrix flow_each(Span<Cube> cubes, const CubeGradient* followed,
                         const Edges& edges_of) const {
    const Vec<Index> order =
        order_by(cubes.size(), [&](Index k) -> double { return cubes[k]; });
    PerWorker<EdgeFlow::Reader> readers;
    return columns_in_order(
        order.size(), order, [&](Index k, std::size_t worker, Column& sum) {
          EdgeFlow::Reader& reader = readers.get(worker, *flow_);
          const Cube before = cubes[order[k == 0 ? 0 : k - 1]];
          flow_->read_ahead(before, cubes[order[k]]);
          if (followed != nullptr)
            grid_.read_ahead(followed->codes(), 8, before, cubes[order[k]]);
          edges_of(order[k],
                   [&](Cube edge, Coefficient value) { reader.add(edge, value, sum); });
          collect(sum, field_);
        });
  }

  // Each critical edge stands for itself and the ways down from its two ends.
  template <class Add>
  void lift(Entry term, const Add& add) const {
    const Cube edge = edges_[term.index];
    add(edge, term.value);
    for (const bool head : {false, true}) {
      for (Cube v = grid_.step(edge, grid_.extent(edge) / 2, head);
           !gradient_.is_critical(v);) {
        const Cube down = gradient_.partner(v);
        add(down, gradient_.forwards(v) == head ? term.value : field_.negate(term.value));
        v = grid_.step(down, gradient_.axis(v), gradient_.forwards(v));
      }
    }
  }

  void ensure_flow() const {
    const std::lock_guard<std::mutex> lock(flow_mutex_);
    if (flow_) return;
    CubeGradient gradient(grid_);
    gradient.pair_cubes();
    flow_.emplace(grid_, gradient, edges_, forest_, field_);
  }

  SparseMatrix carry_edges(const CubicalSide& domain) const {
    const Vec<std::uint8_t> used = domain.loops_.on_cycles(domain.edges_.size());
    ensure_flow();
    return flow_each(domain.edges_, &domain.gradient_, [&](Index k, const auto& add) {
      if (used[k] != 0) domain.lift({k, 1}, add);
    });
  }

  Index void_of_basin(Index basin) const {
    return basin == kNone ? kNone : voids.tree.owner[basin];
  }

  // Only the columns of the `wanted` bars are right. The cubes that lie in none of these
  // count as the outside.
  SparseMatrix void_cycles(Span<Index> wanted) const {
    const Vec<Index>& parents = voids.tree.parent;
    Vec<std::uint8_t> inside(parents.size(), 0);
    for (const Index bar : wanted) inside[bar] = 1;
    for (std::size_t bar = parents.size(); bar-- > 0;) {
      if (parents[bar] != kNone) inside[bar] |= inside[parents[bar]];
    }
    VoidBoundaries boundaries(voids.tree, degrees.back().bars, field_);
    Vec<Index> holder = top_basins_.all();
    Vec<Index> held;
    for (Index site = 0; site < holder.size(); ++site) {
      checkpoint(site);
      const Index owner = void_of_basin(std::exchange(holder[site], kNone));
      if (owner == kNone || inside[owner] == 0) continue;
      holder[site] =
          boundaries.holder(owner, grid_.image().time(grid_.owner(grid_.top_at(site))));
      if (holder[site] != kNone) held.push_back(site);
    }
    for (Index axis = 0; axis < grid_.axes(); ++axis) {
      const Index stride = grid_.stride(axis);
      const auto add_wall_after = [&](Index site) {
        const std::array<Index, 2> sides{holder[site], holder[site + stride]};
        boundaries.add_wall(grid_.step(grid_.top_at(site), axis, true), sides[axis % 2],
                            sides[1 - axis % 2]);
      };
      for (const Index site : held) {
        checkpoint(site);
        if (holder[site - stride] == kNone) add_wall_after(site - stride);
        add_wall_after(site);
      }
    }
    return boundaries.cycles();
  }

  Grid grid_;
  CubeGradient gradient_;
  Field field_;
  Basins top_basins_;
  Vec<Cube> edges_;    // The critical ones of a volume.
  Vec<Index> forest_;  // Those of them that merge two clusters.
  CellHomology loops_;
  mutable std::mutex flow_mutex_;
  mutable std::optional<EdgeFlow> flow_;
};

}  // namespace

std::unique_ptr<Side> CubicalFiltration::compute(const Settings& settings,
                                                 Detail detail) const {
  auto side = std::make_unique<CubicalSide>(image_, settings.field);
  side->compute(settings, detail);
  return side;
}

std::unique_ptr<Side> CubicalFiltration::restore(const Settings& settings,
                                                 Archive& archive) const {
  auto side = std::make_unique<CubicalSide>(image_, settings.field);
  side->restore(archive);
  return side;
}

}  // namespace barmatch
