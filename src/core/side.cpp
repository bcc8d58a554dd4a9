#include "core/side.h"

#include "core/collapse/sweep.h"
#include "core/collapse/window_sweep.h"
#include "core/graph/listing.h"
#include "core/graph/spanning.h"
#include "core/persistence/loops.h"

namespace barmatch {
namespace {

// A simplex's vertices are flagged in one word.
constexpr std::size_t kHighestDegree = kWordBits - 3;

Cells spanning_cells(const PairTimes& times, const Plan& plan) {
  const Filtration& filtration = times.filtration();
  Vec<Edge> edges = filtration.kind == Filtration::Kind::edges ? list_edges(filtration)
                    : plan.sweep == Sweep::spanning_pairs
                        ? spanning_edges_by_pairs(times)
                        : spanning_edges_by_tree(PointGraph(*times.points(), plan.order,
                                                            filtration.threshold));
  parallel_sort(edges);
  Cells cells(1);
  for (const Edge& edge : edges) cells.add(edge);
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

// From the critical cells to the bars of each degree in turn.
void climb_degrees(Side& side, const Filtration& filtration, const Settings& settings,
                   Detail detail, CriticalCells cells, CellSource* triangles) {
  DegreeZero zero = merge_clusters(cells[0], filtration, side.plan.order, settings.field);
  side.degrees.push_back(std::move(zero.basis));
  side.clusters = std::move(zero.clusters);
  const std::size_t last = std::min(settings.max_dim, cells.size());
  if (last > kHighestDegree)
    throw TooLarge("There are cycles above degree 61.\nUse `max_dim = 61` or less.");
  cells.emplace_back(cells.size() + 1);

  std::unique_ptr<Degree> below;
  for (std::size_t d = 1; d <= last; ++d) {
    // Large batches keep memory accesses together; small ones let the flow's floor rise,
    // which matters more the higher the degree.
    ListedCells listed(cells[d], d == 1 ? std::max<std::size_t>(1024, filtration.size)
                                        : 8 + cells[d].size() / 128);
    auto degree = std::make_unique<Degree>(
        *side.graph, settings.rule(), settings.field,
        without(cells[d - 1], below ? below->killer_positions() : zero.forest),
        triangles != nullptr ? *triangles : listed);
    Basis basis{degree->barcode(filtration, side.plan.order), Chains(d + 1)};
    if (detail != Detail::bars) {
      const Stage stage("cycles in degree " + std::to_string(d));
      Chains closed;
      run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
        if (task == 0) return degree->reduce_cycles(d < last);
        closed = below ? below->close_up(degree->undying())
                       : close_loops(degree->undying(), cells[0], zero.forest,
                                     filtration.size, settings.field);
      });
      below.reset();
      basis.cycles = degree->cycles(closed, side.plan.order, detail == Detail::cocycles);
    }
    if (detail == Detail::cocycles) side.cocycles.push_back(degree->release_cocycles());
    side.degrees.push_back(std::move(basis));
    cells[d - 1] = Cells(d);
    below = std::move(degree);
  }
}

}  // namespace

Side compute_side(const Filtration& filtration, const Settings& settings, Detail detail) {
  Side side;
  const PairTimes times(filtration);
  side.plan = make_plan(times, settings);
  CriticalCells cells;
  std::optional<WindowSweep> windows;
  if (settings.max_dim == 0) {
    cells.push_back(spanning_cells(times, side.plan));
  } else {
    side.graph = build_graph(times, side.plan.storage, side.plan.order);
    const std::size_t top = settings.max_dim + 1;
    if (side.plan.sweep == Sweep::windows) {
      cells.push_back(windows.emplace(*side.graph).critical_edges());
    } else if (side.plan.sweep == Sweep::whole) {
      cells = sweep_whole(*side.graph, settings.rule(), top);
    } else {
      cells = sweep_tiles(dynamic_cast<const SparseGraph&>(*side.graph), settings.rule(),
                          top);
    }
  }
  try {
    climb_degrees(side, filtration, settings, detail, std::move(cells),
                  windows ? &*windows : nullptr);
  } catch (const TooLarge& refusal) {
    if (side.degrees.size() < 2) throw;
    throw TooLarge(refusal.what() +
                   ("\nUse `max_dim = " + std::to_string(side.degrees.size() - 1)) +
                   "`, which it got through, or a lower `threshold`.");
  }
  windows.reset();
  if (detail != Detail::cocycles) side.graph.reset();
  return side;
}

void restore_graph(Side& side, const Filtration& filtration, const Settings& settings) {
  if (side.cocycles.empty()) return;
  // Waypoints are the same in every storage, and the k-d tree is the quickest to build.
  const bool by_tree = settings.rule() == Rule::connected &&
                       filtration.kind == Filtration::Kind::points &&
                       filtration.dimensions <= 4 && side.plan.storage == Storage::sparse;
  side.graph =
      build_graph(PairTimes(filtration), by_tree ? Storage::points : side.plan.storage,
                  side.plan.order);
}

SparseMatrix express_cycles(const Side& side, const Settings& settings,
                            const Projection* projection, const Chains& cycles,
                            Span<double> times) {
  const std::size_t degree = cycles.width - 1;
  if (degree == 0) return cluster_matrix(cycles, side.clusters, settings.field);
  const Stage stage("transport");
  SparseMatrix matrix;
  // A cycle is zero when no bar is alive, and then its edges may not even be listed.
  Vec<Index> wanted;
  const Span<Bar> bars =
      degree < side.degrees.size() ? side.degrees[degree].barcode.bars : Span<Bar>();
  double reach = -kNever;
  for (Index j = 0, born = 0; j < cycles.size(); ++j) {
    for (; born < bars.size() && bars[born].birth <= times[j]; ++born)
      reach = std::max(reach, bars[born].death);
    if (times[j] < reach) wanted.push_back(j);
  }
  if (!wanted.empty()) {
    const Cocycles& cocycles = side.cocycles[degree - 1];
    const Vec<Index> position = positions_in(side.plan.order, side.plan.order.size());
    const auto inside = [&](const Chains& chains) {
      return chains.mapped(wanted, settings.field, [&](Vertex v) { return position[v]; });
    };
    const Chains chains =
        projection != nullptr ? inside((*projection)(cycles, times)) : inside(cycles);
    Flow flow(*side.graph, settings.rule(), settings.field, degree, cocycles.generators);
    const Vec<Index> row_of =
        positions_in(cocycles.module.bar_generators(), cocycles.module.size());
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
      classes.quotient.express(column);
      for (Entry& entry : column) entry.index = row_of[entry.index];
      while (matrix.columns() < wanted[j]) matrix.close_column();
      matrix.append(column);
    }
  }
  while (matrix.columns() < cycles.size()) matrix.close_column();
  return matrix;
}

}  // namespace barmatch
