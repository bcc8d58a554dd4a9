// The persistent homology of an image, from its critical cubes. Degree 0 and the top
// degree are merge trees, so only the loops of a volume need a reduction.
#include "core/base/parallel.h"
#include "core/cells/homology.h"
#include "core/cells/voids.h"
#include "core/cubical/filtration.h"
#include "core/cubical/flow.h"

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

// Finds the bar that has taken a cluster over by some time. Each bar has a jump to a far
// ancestor, as in Myers' skew-binary lists (1983), so that this takes logarithmic time.
class Ancestors {
 public:
  // Each bar comes before its parent, and one without a parent never dies.
  Ancestors(Span<Bar> bars, Span<Index> parents) : steps_(bars.size()) {
    Vec<Index> depth(bars.size(), 0);
    for (auto bar = static_cast<Index>(bars.size()); bar-- > 0;) {
      checkpoint(bar);
      const Index parent = parents[bar];
      steps_[bar] = {kNever, kNever, bar, bar};
      if (parent == kNone) continue;
      const Index far = steps_[parent].jump;
      const Index further = steps_[far].jump;
      const Index jump =
          depth[parent] + depth[further] == 2 * depth[far] ? further : parent;
      depth[bar] = depth[parent] + 1;
      steps_[bar] = {bars[bar].death, steps_[jump].death, parent, jump};
    }
  }

  Index alive_at(Index bar, double time) const {
    while (steps_[bar].death <= time)
      bar = steps_[bar].jump_death <= time ? steps_[bar].jump : steps_[bar].parent;
    return bar;
  }

 private:
  struct Step {
    double death;
    double jump_death;
    Index parent;
    Index jump;
  };
  Vec<Step> steps_;
};

class CubicalSide final : public Side {
 public:
  CubicalSide(const Image& image, Field field)
      : grid_(image), gradient_(grid_), field_(field) {}

  void compute(const Settings& settings, Detail detail) {
    Criticals criticals = gradient_.pair_cubes();
    const std::size_t axes = grid_.axes();
    complete = detail == Detail::all || grid_.image().values.size() <= kFewBars;
    degrees.resize(std::min(settings.max_dim + 1, axes));
    Vec<Index> forest;
    Vec<Index> closing;
    const bool with_cycles = needs_cycles(detail);
    run_tasks(degrees.size() > 1 ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
      if (task == 0)
        forest = find_clusters(criticals[0], criticals[1], settings.features,
                               detail != Detail::bars);
      if (task == 1)
        closing = find_voids(criticals[axes], criticals[axes - 1], with_cycles);
    });
    if (axes == 3 && settings.max_dim > 0 && settings.features != Features::regions)
      find_loops(criticals, forest, closing, detail, with_cycles);
    if (!with_cycles) gradient_.release();
  }

  Chains cycles(std::size_t degree, Span<Index> bars) const override {
    const SparseMatrix walls = degree == voids.degree ? void_cycles() : SparseMatrix();
    Chains chains(degree + 1);
    Vec<Vertex> flag;
    const auto add = [&](Cube cube, Coefficient value) {
      subdivide(cube, value, flag, chains);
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

  Vec<Index> voids_at(Span<double> marks) const override {
    Vec<Index> places(marks.size());
    for (std::size_t k = 0; k < marks.size(); ++k)
      places[k] = void_owner(static_cast<Index>(marks[k]));
    return places;
  }

  // A pixel's owner is the bar of its basin, which may have ended before the pixel
  // enters.
  Vec<Index> holders() const override {
    const Ancestors ancestors(degrees[0].bars, clusters.parent);
    Vec<Index> result = clusters.owner;
    parallel_each(result.size(), 1 << 16, [&](Index pixel) {
      const double time = grid_.image().time(pixel);
      result[pixel] = time == kNever || result[pixel] == kNone
                          ? kNone
                          : ancestors.alive_at(result[pixel], time);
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
  Vec<Edge> basin_edges(Span<Critical> links, const Vec<Index>& basins,
                        bool across) const {
    Vec<Edge> edges(links.size());
    parallel_each(links.size(), 1 << 16, [&](Index k) {
      const Cube cube = links[k].cube;
      const Index axis = lowest_bit(grid_.extent(across ? ~cube : cube));
      edges[k] = {links[k].time, basins[grid_.site(grid_.step(cube, axis, false))],
                  basins[grid_.site(grid_.step(cube, axis, true))]};
    });
    return edges;
  }

  // Calls visit(pixel, site). In either construction the site's vertex touches the pixel.
  template <class Visit>
  void for_each_pixel(const Visit& visit) const {
    for (Index line = 0, pixel = 0; line < grid_.lines(); ++line) {
      checkpoint(line);
      const Index site = grid_.first_site(line);
      for (Index i = 0; i < grid_.line_length(); ++i) visit(pixel++, site + i);
    }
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
      for_each_pixel([&](Index pixel, Index site) {
        const Index k = basins[site];
        if (image.time(pixel) != minima[k].time) return;
        keys[k] = std::min(keys[k], key(pixel));
        minima[k].pixel = keys[k].second;
      });
    }
    return positions_in(order_by(minima.size(), [&](Index k) { return keys[k]; }),
                        minima.size());
  }

  // Returns the edges that merge two clusters.
  Vec<Index> find_clusters(Vec<Critical>& minima, Span<Critical> links, Features features,
                           bool with_owners) {
    const Vec<Index> basins = gradient_.basins(minima, true);
    Vec<Edge> edges = basin_edges(links, basins, false);
    while (!edges.empty() && edges.back().time == kNever) edges.pop_back();
    if (features == Features::tunnels)
      return merge_clusters(times_of(minima), edges, identity_order(minima.size()))
          .forest;
    Merges merges = merge_clusters(times_of(minima), edges, rank_minima(minima, basins));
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
      for_each_pixel([&](Index pixel, Index site) {
        clusters.owner[pixel] = merges.clusters.owner[basins[site]];
      });
    }
    return std::move(merges.forest);
  }

  // Returns the walls that close a void.
  Vec<Index> find_voids(Span<Critical> maxima, Span<Critical> walls, bool with_cycles) {
    Vec<Index> basins = gradient_.basins(maxima, false);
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

  void find_loops(Criticals& criticals, Span<Index> forest, Span<Index> closing,
                  Detail detail, bool with_cycles) {
    const Stage stage("loops");
    for (const Critical& edge : criticals[1]) edges_.push_back(edge.cube);
    const Vec<Index> kept = number_generators(criticals[2].size(), closing);
    Vec<Critical> squares;
    for (std::size_t k = 0; k < kept.size(); ++k) {
      if (kept[k] != kNone) squares.push_back(criticals[2][k]);
    }
    for (const std::size_t d : {0, 2, 3}) criticals[d] = Vec<Critical>();
    // Only cycles need the edges of the forest. Classes are known without them.
    forest_.assign(forest.begin(), forest.end());
    flow_.emplace(grid_, gradient_, edges_, with_cycles ? Span<Index>() : forest, field_);
    if (!with_cycles) gradient_.release();
    Vec<Cube> cubes(squares.size());
    bool tied = false;
    for (std::size_t k = 0; k < squares.size(); ++k) {
      cubes[k] = squares[k].cube;
      tied = tied || (k > 0 && squares[k].time == squares[k - 1].time &&
                      squares[k].pixel != squares[k - 1].pixel);
    }
    Cofaces killers{times_of(squares), flow_each(cubes, [&](Index k, const auto& add) {
                      grid_.for_each_facet(cubes[k], [&](Cube edge, Index sign) {
                        add(edge, field_.sign(sign));
                      });
                    })};
    if (with_cycles || detail == Detail::bars) flow_.reset();
    loops_ = CellHomology(times_of(criticals[1]), forest, std::move(killers),
                          {field_, detail, with_cycles, tied, false});
    degrees[1].bars = loops_.bars;
    for (std::size_t k = 0; k < loops_.bars.size(); ++k) {
      degrees[1].end_edges.push_back(
          {at_pixel(criticals[1][loops_.birth_cells[k]].pixel, 0),
           loops_.bars[k].death == kNever
               ? kNowhere
               : at_pixel(squares[loops_.death_cells[k]].pixel, 0)});
    }
  }

  // The sums of the edges that edges_of(k, add) lists, for each of the `cubes`.
  template <class Edges>
  SparseMatrix flow_each(Span<Cube> cubes, const Edges& edges_of) const {
    const Vec<Index> order =
        order_by(cubes.size(), [&](Index k) -> double { return cubes[k]; });
    PerWorker<EdgeFlow::Reader> readers;
    return columns_in_order(
        order.size(), order, [&](Index k, std::size_t worker, Column& sum) {
          EdgeFlow::Reader& reader = readers.get(worker, *flow_);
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

  SparseMatrix carry_edges(const CubicalSide& domain) const {
    const Vec<std::uint8_t> used = domain.loops_.on_cycles(domain.edges_.size());
    {
      const std::lock_guard<std::mutex> lock(flow_mutex_);
      if (!flow_) {
        CubeGradient gradient(grid_);
        gradient.pair_cubes();
        flow_.emplace(grid_, gradient, edges_, forest_, field_);
      }
    }
    return flow_each(domain.edges_, [&](Index k, const auto& add) {
      if (used[k] != 0) domain.lift({k, 1}, add);
    });
  }

  Index void_owner(Index site) const {
    return top_basins_[site] == kNone ? kNone : voids.tree.owner[top_basins_[site]];
  }

  SparseMatrix void_cycles() const {
    VoidBoundaries boundaries(voids.tree, degrees.back().bars, field_);
    Vec<Index> holder(grid_.sites(), kNone);
    for (Index site = 0; site < holder.size(); ++site) {
      checkpoint(site);
      if (void_owner(site) != kNone)
        holder[site] = boundaries.holder(
            void_owner(site), grid_.image().time(grid_.owner(grid_.top_at(site))));
    }
    for (Index axis = 0; axis < grid_.axes(); ++axis) {
      for (Index site = 0; site + grid_.stride(axis) < holder.size(); ++site) {
        checkpoint(site);
        const std::array<Index, 2> sides{holder[site], holder[site + grid_.stride(axis)]};
        boundaries.add_wall(grid_.step(grid_.top_at(site), axis, true), sides[axis % 2],
                            sides[1 - axis % 2]);
      }
    }
    return boundaries.cycles();
  }

  // The barycentric subdivision, with the centre of each cube moved to its owner.
  void subdivide(Cube cube, Coefficient value, Vec<Vertex>& flag, Chains& out) const {
    const Index owner = grid_.owner(cube);
    if (!flag.empty() && flag.back() == owner) return;
    flag.push_back(owner);
    if (flag.size() == out.width)
      out.add(flag, value, field_, [](Vertex v) { return v; });
    grid_.for_each_facet(cube, [&](Cube facet, Index sign) {
      subdivide(facet, field_.multiply(value, field_.sign(sign)), flag, out);
    });
    flag.pop_back();
  }

  Grid grid_;
  CubeGradient gradient_;
  Field field_;
  Vec<Index> top_basins_;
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
