#include "core/flag/side.h"

#include "core/cells/homology.h"
#include "core/cells/loops.h"
#include "core/flag/chords.h"
#include "core/flag/tree/tree_sweep.h"
#include "core/loops/search.h"

namespace barmatch {
namespace {

// A simplex's vertices are flagged in one word.
constexpr std::size_t kHighestDegree = kWordBits - 3;

Cells sorted_cells(Vec<Edge> edges) {
  Cells cells(1);
  for (const Index k : order_by(edges.size(), [&](Index i) { return edges[i]; }))
    cells.add(edges[k]);
  return cells;
}

// The cells that end no bar start one.
Cells without(const Cells& cells, Span<Index> rising_positions) {
  Cells rest(cells.width() - 1);
  const Index* next = rising_positions.begin();
  for (std::size_t i = 0; i < cells.size(); ++i) {
    checkpoint(i);
    if (next != rising_positions.end() && *next == i) {
      ++next;
    } else {
      rest.add_copy(cells, i);
    }
  }
  return rest;
}

Plan choose_plan(const FlagFiltration& filtration, const Settings& settings) {
  std::optional<Plan> plan = plan_tree(filtration.data(), settings, filtration.route());
  return plan ? std::move(*plan) : filtration.plan(settings);
}

std::unique_ptr<TreeSweep> tree_sweep(const Graph& graph,
                                      const std::optional<Sweep>& forced) {
  return std::make_unique<TreeSweep>(
      dynamic_cast<const PointGraph&>(graph),
      forced ? TreeTuning::for_few_points(graph.size(), forced == Sweep::node_pairs,
                                          forced == Sweep::axes)
             : TreeTuning(),
      [](const Cloud& net, const Settings& of_net) {
        return RipsFiltration(net, {Storage::points, Sweep::windows})
            .compute(of_net, Detail::classes);
      });
}

}  // namespace

std::unique_ptr<Side> FlagFiltration::compute(const Settings& settings,
                                              Detail detail) const {
  return std::make_unique<FlagSide>(*this, settings, detail);
}

std::unique_ptr<Side> FlagFiltration::restore(const Settings& settings,
                                              Archive& archive) const {
  return std::make_unique<FlagSide>(*this, settings, archive);
}

FlagSide::FlagSide(const FlagFiltration& filtration, const Settings& settings,
                   Detail detail)
    : settings_(settings),
      plan_(choose_plan(filtration, settings)),
      has_lengths_(filtration.has_distances()) {
  CriticalCells cells;
  std::unique_ptr<CellSource> triangles;
  std::optional<PlaneCells> plane;
  if (settings.max_dim == 0) {
    cells.push_back(sorted_cells(filtration.spanning_edges(plan_)));
  } else {
    graph_ = filtration.graph(plan_.storage, plan_.order);
    const std::size_t top = settings.max_dim + 1;
    const auto start = [&](auto sweep) {
      cells.push_back(sweep->critical_edges());
      triangles = std::move(sweep);
    };
    if (plan_.sweep == Sweep::plane) {
      plane =
          sweep_plane(filtration.data(), dynamic_cast<const PointGraph&>(*graph_),
                      plan_.order, settings.field,
                      chord_budget(graph_->size(), filtration.route().sweep.has_value()));
      if (!plane) plan_.sweep = Sweep::tree;
    }
    if (plan_.sweep == Sweep::tree) {
      start(tree_sweep(*graph_, filtration.route().sweep));
    } else if (plan_.sweep == Sweep::windows) {
      start(std::make_unique<WindowSweep>(*graph_));
    } else if (plan_.sweep == Sweep::whole) {
      cells = sweep_whole(*graph_, rule_for(settings), top);
    } else if (plan_.sweep == Sweep::tiles) {
      cells = sweep_tiles(dynamic_cast<SparseGraph&>(*graph_), rule_for(settings), top);
    }
  }
  try {
    if (plane) {
      reduce_faces(filtration.data(), detail, std::move(*plane));
    } else {
      climb_degrees(filtration.data(), detail, std::move(cells), triangles.get());
    }
  } catch (const TooLarge& refusal) {
    if (degrees.size() < 2) throw;
    throw TooLarge(refusal.what() +
                   ("\nUse `max_dim = " + std::to_string(degrees.size() - 1)) +
                   "`, which it got through, or a lower `threshold`.");
  }
  triangles.reset();
  for (Barcode& barcode : degrees) barcode.add_roundoff(filtration.data().roundoff);
  if (cocycles_.empty()) {
    graph_.reset();
  } else {
    projection_ = filtration.projection(settings);
  }
}

FlagSide::FlagSide(const FlagFiltration& filtration, const Settings& settings,
                   Archive& archive)
    : settings_(settings), plan_() {
  FlagSide::transfer(archive);
  if (cocycles_.empty()) return;
  // Waypoints are the same in every storage, and the k-d tree is the quickest to build.
  const std::size_t dimensions = filtration.data().dimensions;
  const bool by_tree = rule_for(settings) == Rule::connected && dimensions > 0 &&
                       dimensions <= 4 && filtration.data().box.empty() &&
                       plan_.storage == Storage::sparse;
  graph_ = filtration.graph(by_tree ? Storage::points : plan_.storage, plan_.order);
  projection_ = filtration.projection(settings);
}

Vec<double> FlagSide::stored_distances() const {
  Vec<double> distances;
  if (!graph_ || plan_.storage != Storage::matrix) return distances;
  const std::size_t size = plan_.order.size();
  const Vec<Index> position = positions_in(plan_.order, size);
  distances.reserve(size * (size - 1) / 2);
  for (std::size_t u = 0; u < size; ++u) {
    checkpoint();
    for (std::size_t v = u + 1; v < size; ++v)
      distances.push_back(graph_->time(position[u], position[v]));
  }
  return distances;
}

void FlagSide::transfer(Archive& archive) {
  Side::transfer(archive);
  archive.each(plan_.storage, plan_.order, cycles_, cocycles_);
}

// Returns the positions of the edges that merged two clusters.
Vec<Index> FlagSide::find_clusters(const FlagData& data, Span<Edge> edges) {
  Vec<double> births(data.size);
  for (Vertex v = 0; v < data.size; ++v) births[v] = data.birth(v);
  Vec<Edge> named(edges.size());
  for (std::size_t k = 0; k < named.size(); ++k) {
    const Edge& edge = edges[k];
    named[k] = Edge::between(plan_.order[edge.low], plan_.order[edge.high], edge.time);
  }
  Merges merges = merge_clusters(births, named);
  degrees.push_back(cluster_barcode(merges, named));
  clusters = std::move(merges.clusters);
  return std::move(merges.forest);
}

// From the critical cells to the bars of each degree in turn.
void FlagSide::climb_degrees(const FlagData& data, Detail detail, CriticalCells cells,
                             CellSource* triangles) {
  const Vec<Index> forest = find_clusters(data, cells[0].edges());
  const std::size_t last = std::min(settings_.max_dim, cells.size());
  if (last > kHighestDegree)
    throw TooLarge("There are cycles above degree 61.\nUse `max_dim = 61` or less.");
  cells.emplace_back(cells.size() + 1);

  // Each bar starts at a critical cell, so they bound the number of bars.
  std::size_t bound = data.size - forest.size();
  for (std::size_t d = 0; d < std::max<std::size_t>(last, 1); ++d)
    bound += cells[d].size();
  complete = detail == Detail::all || bound <= kFewBars;
  const bool with_classes = detail == Detail::classes || detail == Detail::all;
  const bool with_cycles = needs_cycles(detail);

  std::unique_ptr<Degree> below;
  for (std::size_t d = 1; d <= last; ++d) {
    // Large batches keep memory accesses together; small ones let the flow's floor rise,
    // which matters more the higher the degree.
    ListedCells listed(cells[d], d == 1 ? std::max<std::size_t>(1024, data.size)
                                        : 8 + cells[d].size() / 128);
    Cells generators = without(cells[d - 1], below ? below->killer_positions() : forest);
    if (!with_cycles) below.reset();
    auto degree = std::make_unique<Degree>(
        *graph_, rule_for(settings_), settings_.field, std::move(generators),
        triangles != nullptr ? *triangles : listed,
        with_cycles ? Flow::Terms::all : Flow::Terms::nonzero);
    Barcode barcode = degree->barcode(plan_.order);
    barcode.share_death_ranks(data.births);
    if (with_cycles) {
      const Stage stage("cycles in degree " + std::to_string(d));
      Chains closed;
      run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
        if (task == 0) return degree->reduce_cycles(d < last);
        closed = below ? below->close_up(degree->undying())
                       : close_loops(degree->undying().edges(), cells[0].edges(), forest,
                                     data.size, settings_.field, true);
      });
      below.reset();
      cycles_.push_back(degree->cycles(closed, plan_.order, with_classes));
    }
    if (with_classes) cocycles_.push_back(degree->release_cocycles());
    degrees.push_back(std::move(barcode));
    cells[d - 1] = Cells(d);
    below = std::move(degree);
  }
}

// The same for a planar complex, which lists its boundaries and so needs no flow.
void FlagSide::reduce_faces(const FlagData& data, Detail detail, PlaneCells plane) {
  const Vec<Edge>& walls = plane.walls;
  const Vec<Index> forest = find_clusters(data, walls);
  complete =
      detail == Detail::all || data.size - forest.size() + walls.size() <= kFewBars;
  Vec<double> births(walls.size());
  for (std::size_t k = 0; k < walls.size(); ++k) births[k] = walls[k].time;
  CellHomology loops(births, forest, std::move(plane.faces),
                     {settings_.field, detail, needs_cycles(detail)});
  const auto ends = [&](const Edge& edge) {
    return std::array<Vertex, 2>{plan_.order[edge.low], plan_.order[edge.high]};
  };
  Barcode& barcode = degrees.emplace_back();
  barcode.bars = loops.bars;
  for (std::size_t k = 0; k < loops.bars.size(); ++k) {
    const Index face = loops.bars[k].death < kNever ? loops.death_cells[k] : kNone;
    barcode.death_ranks.push_back(face);
    barcode.end_edges.push_back({ends(walls[loops.birth_cells[k]]),
                                 face == kNone ? kNowhere : ends(plane.chords[face])});
  }
  if (needs_cycles(detail)) {
    Chains& cycles = cycles_.emplace_back(2);
    for (Index j = 0; j < loops.cycles.columns(); ++j) {
      checkpoint();
      for (const Entry& term : loops.cycles[j]) {
        cycles.add({ends(walls[term.index]).data(), 2}, term.value, settings_.field,
                   [](Vertex v) { return v; });
      }
      cycles.close_chain();
    }
  }
  if (detail != Detail::classes && detail != Detail::all) return;
  Cocycles& cocycles = cocycles_.emplace_back();
  const Vec<Index> generators = number_generators(walls.size(), forest);
  for (std::size_t k = 0; k < walls.size(); ++k) {
    if (generators[k] != kNone)
      cocycles.generators.insert(cocycles.generators.end(),
                                 {walls[k].low, walls[k].high});
  }
  cocycles.module = loops.release_module();
}

Chains FlagSide::cycles(std::size_t degree, Span<Index> bars) const {
  return cycles_.at(degree - 1).mapped(bars, settings_.field, [](Vertex v) { return v; });
}

SparseMatrix FlagSide::express(std::size_t degree, const Images& images,
                               Span<double> times) const {
  const Field field = settings_.field;
  const Vec<Bar>& bars = degrees[degree].bars;
  // A cycle is zero when no bar is alive, and then its edges may not even be listed.
  return columns_in_halves(
      times.size(), times_with_bars(bars, times), [&](Span<Index> wanted) {
        SparseMatrix matrix;
        const Cocycles& cocycles = cocycles_[degree - 1];
        const Vec<Index> position = positions_in(plan_.order, plan_.order.size());
        Chains chains = images(wanted);
        if (projection_) chains = (*projection_)(chains, gather(times, wanted));
        chains = chains.mapped(identity_order(chains.size()), field,
                               [&](Vertex v) { return position[v]; });
        Flow flow(*graph_, rule_for(settings_), field, degree, cocycles.generators,
                  Flow::Terms::nonzero);
        const BarReader reader(cocycles.module);
        Classes classes(flow, cocycles.module);
        Column column;
        const std::size_t batch = degree == 1 ? wanted.size() : 1 + wanted.size() / 64;
        Vec<Index> numbers;
        for (Index j = 0, oldest = 0; j < wanted.size(); ++j) {
          checkpoint();
          if (j % batch == 0) {
            while (bars[oldest].death <= times[wanted[j]]) ++oldest;
            flow.set_floor(bars[oldest].birth);
            const std::size_t terms =
                chains.start[std::min(j + batch, wanted.size())] - chains.start[j];
            const Vec<Index> more =
                flow.follow({chains.vertices.data() + chains.start[j] * chains.width,
                             terms * chains.width});
            numbers.insert(numbers.end(), more.begin(), more.end());
          }
          classes.quotient.advance(times[wanted[j]]);
          column.clear();
          for (Index k = chains.start[j]; k < chains.start[j + 1]; ++k)
            classes.add(numbers[k], chains.coefficients[k], column);
          reader.express(classes.quotient, column);
          matrix.append(column);
        }
        return matrix;
      });
}

}  // namespace barmatch
