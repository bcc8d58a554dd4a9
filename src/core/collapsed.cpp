#include "core/collapsed.h"

#include "core/base/parallel.h"
#include "core/graph/listing.h"

namespace barmatch {
namespace {

// Up to this size, listing every edge is cheap.
constexpr Vertex kListable = 128;

// The graph to sieve, in the order that it leaves in `sieve`; null where that does not
// pay.
std::unique_ptr<Graph> graph_to_sieve(const Filtration& filtration, Settings settings,
                                      Sieve& sieve) {
  if (settings.rule() != Rule::connected || filtration.kind == Filtration::Kind::edges ||
      (filtration.size <= kListable && !settings.sweep))
    return nullptr;
  settings.max_dim = 1;
  const PairTimes times(filtration);
  Plan plan = make_plan(times, settings);
  if (plan.sweep != Sweep::windows) return nullptr;
  sieve.order = std::move(plan.order);
  return build_graph(times, plan.storage, sieve.order);
}

Collapsed collapse_listed(Vec<Edge> edges, const Filtration& filtration,
                          const Settings& settings, std::size_t passes) {
  const bool dense = filtration.size <= 2048 ||
                     static_cast<double>(edges.size()) > filtration.pairs() / 8;
  const bool on_bits = settings.storage ? settings.storage != Storage::sparse : dense;
  return collapse_backward(std::move(edges), filtration.size, settings.rule(), passes,
                           on_bits);
}

}  // namespace

Collapsed collapse_edges(const Filtration& filtration, const Settings& settings,
                         std::size_t passes, Sieve& sieve) {
  std::unique_ptr<Graph> graph = graph_to_sieve(filtration, settings, sieve);
  if (!graph) {
    // The list, the log, and the copy of the log that the caller makes.
    check_edges_fit(filtration, 100);
    return collapse_listed(list_edges(filtration), filtration, settings, passes);
  }
  sieve.kept = sieve_edges(*graph);
  const std::size_t before = count_edges(*graph);
  graph.reset();
  Collapsed result;
  for (const Edge& edge : sieve.kept) {
    result.edges.push_back(
        Edge::between(sieve.order[edge.low], sieve.order[edge.high], edge.time));
  }
  parallel_sort(result.edges);
  if (passes > 1)
    result = collapse_listed(std::move(result.edges), filtration, settings, passes - 1);
  result.passes.insert(result.passes.begin(), {before, before - sieve.kept.size(), 0});
  return result;
}

Projection projection_along(const History& history, Settings settings,
                            std::int64_t modulus) {
  if (history.sieve.order.empty()) return {history.log, modulus};
  settings.max_dim = 1;
  settings.collapse = true;
  // Waypoints are the same in every storage.
  const PairTimes times(history.original);
  const Storage storage = make_plan(times, settings).storage;
  return {history.log, modulus,
          detours(build_graph(times, storage, history.sieve.order), history.sieve)};
}

}  // namespace barmatch
