#include "core/flag/backward/collapsed.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// Up to this size, listing every edge is cheap.
constexpr Vertex kListable = 128;

// The graph to sieve, in the order that it leaves in `sieve`; null where that does not
// pay.
std::unique_ptr<Graph> graph_to_sieve(const FlagFiltration& filtration,
                                      const Settings& settings, Sieve& sieve) {
  if (rule_for(settings) != Rule::connected ||
      (filtration.data().size <= kListable && !filtration.route().sweep))
    return nullptr;
  Plan plan = filtration.plan(Settings());
  if (plan.sweep != Sweep::windows) return nullptr;
  sieve.order = std::move(plan.order);
  return filtration.graph(plan.storage, sieve.order);
}

Collapsed collapse_listed(Vec<Edge> edges, const FlagFiltration& filtration,
                          const Settings& settings, std::size_t passes) {
  const bool dense = filtration.data().size <= 2048 ||
                     static_cast<double>(edges.size()) > filtration.data().pairs() / 8;
  const std::optional<Storage>& storage = filtration.route().storage;
  const bool on_bits = storage ? storage != Storage::sparse : dense;
  return collapse_backward(std::move(edges), filtration.data().size, rule_for(settings),
                           passes, on_bits);
}

}  // namespace

Collapsed collapse_edges(const FlagFiltration& filtration, const Settings& settings,
                         std::size_t passes, Sieve& sieve) {
  std::unique_ptr<Graph> graph = graph_to_sieve(filtration, settings, sieve);
  if (!graph) {
    // The list, the log, and the copy of the log that the caller makes.
    return collapse_listed(filtration.list_edges(100), filtration, settings, passes);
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

std::unique_ptr<Projection> CollapsedFiltration::projection_over(
    std::int64_t modulus) const {
  if (sieve_.order.empty()) return std::make_unique<Projection>(log_, modulus);
  // Waypoints are the same in every storage.
  const Storage storage = original_->plan(Settings()).storage;
  return std::make_unique<Projection>(
      log_, modulus, detours(original_->graph(storage, sieve_.order), sieve_));
}

}  // namespace barmatch
