// The persistent homology of an image, from its critical cubes. Degree 0 and the top
// degree are merge trees, so only the loops of a volume need a reduction.
#include "core/base/parallel.h"
#include "core/cells/homology.h"
#include "core/cells/voids.h"
#include "core/cubical/filtration.h"
#include "core/cubical/gradient.h"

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

  void compute(std::size_t max_dim, Detail detail) {
    Criticals criticals = gradient_.pair_cubes();
    const std::size_t axes = grid_.axes();
    complete = detail == Detail::all || grid_.image().values.size() <= kFewBars;
    degrees.resize(std::min(max_dim + 1, axes));
    Vec<Index> forest;
    Vec<Index> closing;
    run_tasks(degrees.size() > 1 ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
      if (task == 0) forest = find_clusters(criticals[0], criticals[1]);
      if (task == 1) closing = find_voids(criticals[axes], criticals[axes - 1]);
    });
    if (axes == 3 && max_dim > 0) find_loops(criticals, forest, closing, detail);
    if (complete || detail == Detail::cycles) return;
    if (axes < 3) gradient_.release();
    top_basins_ = Vec<Index>();
    loops_.cycles = SparseMatrix();
  }

  // Cubes have the same names in every image of one size.
  Chains carry(Chains chains, Span<Vertex> /*vertex_map*/,
               Field /*field*/) const override {
    return chains;
  }

  Chains cycles(std::size_t degree, Span<Index> bars) const override {
    const SparseMatrix walls = degree == voids.degree ? void_cycles() : SparseMatrix();
    Chains chains(1);
    const auto add = [&](Cube cube, Coefficient value) {
      chains.vertices.push_back(cube);
      chains.coefficients.push_back(value);
    };
    for (const Index bar : bars) {
      checkpoint();
      if (degree == voids.degree) {
        for (const Entry& term : walls[bar]) add(term.index, term.value);
      } else {
        lift(loops_.cycles[bar], add);
      }
      chains.close_chain();
    }
    return chains;
  }

  Chains simplicial_cycles(std::size_t degree, Span<Index> bars) const override {
    const Chains cubes = cycles(degree, bars);
    Chains chains(degree + 1);
    Vec<Vertex> flag;
    for (Index j = 0; j < cubes.size(); ++j) {
      for (Index k = cubes.start[j]; k < cubes.start[j + 1]; ++k) {
        checkpoint(k);
        subdivide(cubes.vertices[k], cubes.coefficients[k], flag, chains);
      }
      chains.close_collected(field_);
    }
    return chains;
  }

  SparseMatrix express(std::size_t /*degree*/, const Images& images,
                       Span<double> times) const override {
    const auto chains = [&](Span<Index> some) {
      const Chains image = images(some);
      const std::lock_guard<std::mutex> lock(flow_mutex_);
      if (!flow_) flow_.emplace(grid_, gradient_, edges_, field_);
      SparseMatrix columns;
      for (Index j = 0; j < image.size(); ++j) {
        for (Index k = image.start[j]; k < image.start[j + 1]; ++k)
          flow_->add(image.vertices[k], image.coefficients[k], columns.entries);
        columns.close_column();
      }
      return columns;
    };
    return loops_.express(chains, times, field_);
  }

  Vec<Index> voids_at(Span<double> marks) const override {
    Vec<Index> places(marks.size());
    for (std::size_t k = 0; k < marks.size(); ++k)
      places[k] = void_owner(static_cast<Index>(marks[k]));
    return places;
  }

  void transfer(Archive& archive) override {
    Side::transfer(archive);
    archive.each(gradient_, top_basins_, edges_, loops_);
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

  // Moves tied minima to the most senior pixels of their plateaus, and ranks them by
  // that.
  Vec<Index> rank_minima(Vec<Critical>& minima, const Vec<Index>& basins) const {
    const auto tied = [](const Critical& a, const Critical& b) {
      return a.time == b.time;
    };
    if (std::adjacent_find(minima.begin(), minima.end(), tied) == minima.end())
      return identity_order(minima.size());
    const Image& image = grid_.image();
    const Span<double> seniority =
        image.seniority.empty() ? image.values : image.seniority;
    const auto key = [&](Index pixel) { return std::pair(seniority[pixel], pixel); };
    for_each_pixel([&](Index pixel, Index site) {
      Critical& minimum = minima[basins[site]];
      if (image.time(pixel) == minimum.time && key(pixel) < key(minimum.pixel))
        minimum.pixel = pixel;
    });
    return positions_in(
        order_by(minima.size(), [&](Index k) { return key(minima[k].pixel); }),
        minima.size());
  }

  // Returns the edges that merge two clusters.
  Vec<Index> find_clusters(Vec<Critical>& minima, Span<Critical> links) {
    const Vec<Index> basins = gradient_.basins(minima, true);
    Vec<Edge> edges = basin_edges(links, basins, false);
    while (!edges.empty() && edges.back().time == kNever) edges.pop_back();
    const Vec<Index> ranks = rank_minima(minima, basins);
    Merges merges = merge_clusters(times_of(minima), edges, ranks);
    Barcode& barcode = degrees[0];
    barcode.landings.resize(merges.bars.size());
    for (std::size_t k = 0; k < merges.bars.size(); ++k) {
      Index& seed = merges.clusters.seed[k];
      seed = minima[seed].pixel;
      barcode.landings[k] = {
          {seed, seed},
          merges.ends[k] == kNone ? kNowhere : at_pixel(links[merges.ends[k]].pixel, 0)};
    }
    barcode.bars = std::move(merges.bars);
    clusters = {Vec<Index>(grid_.image().values.size()),
                std::move(merges.clusters.parent), std::move(merges.clusters.seed)};
    for_each_pixel([&](Index pixel, Index site) {
      clusters.owner[pixel] = merges.clusters.owner[basins[site]];
    });
    return std::move(merges.forest);
  }

  // Returns the walls that close a void.
  Vec<Index> find_voids(Span<Critical> maxima, Span<Critical> walls) {
    top_basins_ = gradient_.basins(maxima, false);
    Merges merges = merge_voids(times_of(maxima), basin_edges(walls, top_basins_, true));
    if (degrees.size() == grid_.axes()) {
      Barcode& barcode = degrees.back();
      barcode.landings.reserve(merges.bars.size());
      for (std::size_t k = 0; k < merges.bars.size(); ++k) {
        const Critical& top = maxima[merges.clusters.seed[k]];
        voids.marks.push_back(grid_.site(top.cube));
        barcode.landings.push_back(
            {at_pixel(walls[merges.ends[k]].pixel, 0), at_pixel(top.pixel, top.time)});
      }
      barcode.bars = std::move(merges.bars);
      voids.degree = degrees.size() - 1;
      voids.tree = std::move(merges.clusters);
    }
    return std::move(merges.forest);
  }

  void find_loops(Criticals& criticals, Span<Index> forest, Span<Index> closing,
                  Detail detail) {
    for (const Critical& edge : criticals[1]) edges_.push_back(edge.cube);
    const Vec<Index> kept = number_generators(criticals[2].size(), closing);
    Vec<Critical> squares;
    for (std::size_t k = 0; k < kept.size(); ++k) {
      if (kept[k] != kNone) squares.push_back(criticals[2][k]);
    }
    for (const std::size_t d : {0, 2, 3}) criticals[d] = Vec<Critical>();
    Cofaces killers{times_of(squares), boundaries_of(squares)};
    if (detail == Detail::bars || detail == Detail::cycles) flow_.reset();
    loops_ = CellHomology(times_of(criticals[1]), forest, std::move(killers),
                          {field_, detail, true, false});
    degrees[1].bars = loops_.bars;
    for (std::size_t k = 0; k < loops_.bars.size(); ++k) {
      const Critical& square = squares[loops_.death_cells[k]];
      degrees[1].landings.push_back(
          {at_pixel(criticals[1][loops_.birth_cells[k]].pixel, 0),
           at_pixel(square.pixel, square.time)});
    }
  }

  // In order of place, not of time, so that consecutive flows share the cache.
  SparseMatrix boundaries_of(Span<Critical> squares) {
    const Stage stage("boundaries");
    flow_.emplace(grid_, gradient_, edges_, field_);
    const Vec<Index> order =
        order_by(squares.size(), [&](Index k) -> double { return squares[k].cube; });
    SparseMatrix by_place;
    Column column;
    for (const Index k : order) {
      checkpoint();
      column.clear();
      grid_.for_each_facet(squares[k].cube, [&](Cube edge, Index sign) {
        flow_->add(edge, field_.sign(sign), column);
      });
      collect(column, field_);
      by_place.append(column);
    }
    SparseMatrix by_time;
    by_time.entries.reserve(by_place.entries.size() * 2);
    for (const Index k : positions_in(order, order.size())) by_time.append(by_place[k]);
    return by_time;
  }

  // Each critical edge stands for itself and the ways down from its two ends.
  template <class Add>
  void lift(Span<Entry> cycle, const Add& add) const {
    for (const Entry& term : cycle) {
      const Cube edge = edges_[term.index];
      add(edge, term.value);
      for (const bool head : {false, true}) {
        for (Cube v = grid_.step(edge, grid_.extent(edge) / 2, head);
             !gradient_.is_critical(v);) {
          const Cube down = gradient_.partner(v);
          add(down,
              gradient_.forwards(v) == head ? term.value : field_.negate(term.value));
          v = grid_.step(down, gradient_.axis(v), gradient_.forwards(v));
        }
      }
    }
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
  Vec<Cube> edges_;  // The critical ones of a volume.
  CellHomology loops_;
  mutable std::mutex flow_mutex_;
  mutable std::optional<EdgeFlow> flow_;
};

}  // namespace

std::unique_ptr<Side> CubicalFiltration::compute(const Settings& settings,
                                                 Detail detail) const {
  auto side = std::make_unique<CubicalSide>(image_, settings.field);
  side->compute(settings.max_dim, detail);
  return side;
}

std::unique_ptr<Side> CubicalFiltration::restore(const Settings& settings,
                                                 Archive& archive) const {
  auto side = std::make_unique<CubicalSide>(image_, settings.field);
  side->transfer(archive);
  return side;
}

}  // namespace barmatch
