#include "core/collapse/forecast.h"

#include <cmath>

#include "core/base/parallel.h"
#include "core/collapse/gradient.h"

namespace barmatch {
namespace {

constexpr std::size_t kProbes = 8;
// A critical cell, with the simplices and classes that its boundary brings in.
constexpr double kBytesPerCell = 1000;

struct Cost {
  double links = 0;
  double cells = 0;
};

// Knuth's (1975) estimate of the size of a search tree: follow one random branch and
// multiply the numbers of choices. Element k is for the cells of dimension k + 2.
std::vector<Cost> probe(LinkView& link, Rule rule, std::size_t top, std::uint64_t seed) {
  std::vector<Cost> costs;
  if (link.vertices().empty()) return costs;
  const RowOps& ops = link.ops();
  BitMatrix scratch(2, link.vertices().size());
  Word* const set = scratch(0);
  Vec<Index> outside;
  for (std::size_t k = 0; k < kProbes; ++k) {
    link.fill(set);
    double weight = 1.0 / kProbes;
    for (std::size_t depth = 0; depth + 2 <= top; ++depth) {
      checkpoint();
      const Word* const star = link(choose_apex(rule, ops, set, link, scratch(1)).vertex);
      if (!ops.subtract(scratch(1), set, star)) break;
      outside.clear();
      ops.for_each(scratch(1), [&](Index w) { outside.push_back(w); });
      weight *= static_cast<double>(outside.size());
      if (costs.size() == depth) costs.emplace_back();
      costs[depth].links += weight;
      seed = scramble(seed);
      const std::size_t pick = seed % outside.size();
      for (std::size_t i = pick; i < outside.size(); ++i) clear_bit(set, outside[i]);
      if (ops.intersect(set, set, link(outside[pick]))) continue;
      costs[depth].cells += weight;
      break;
    }
  }
  return costs;
}

}  // namespace

std::size_t forecast_sample_size(const Graph& graph, Rule rule, const SweepSize& size) {
  if (rule == Rule::connected || size.edges == 0) return 0;
  const auto edges = static_cast<double>(size.edges);
  const double branches = std::max(2.0, edges / graph.size() / 2);
  const double bound = edges * std::pow(branches, static_cast<double>(size.top) - 1);
  return bound < Context::current().limits().steps / 4 ? 0 : std::min<std::size_t>(size.edges, 256);
}

void check_sweep(const Graph& graph, Rule rule, const SweepSize& size, Span<Edge> sample) {
  if (sample.empty()) return;
  std::vector<std::vector<Cost>> costs(sample.size());
  run_tasks(sample.size(), [&](std::size_t i, std::size_t /*worker*/) {
    LinkView link(graph);
    link.open(sample[i]);
    costs[i] = probe(link, rule, size.top, i);
  });
  const Limits& limits = Context::current().limits();
  const double scale = static_cast<double>(size.edges) / static_cast<double>(sample.size());
  const double steps_per_link = 1 + static_cast<double>(words_for(size.row_bits)) / 8;
  // The larger of the two shares of the limits, for some first edges and dimensions.
  const auto load = [&](std::size_t edges, std::size_t top) {
    Cost sum;
    for (std::size_t i = 0; i < edges; ++i) {
      for (std::size_t k = 0; k < costs[i].size() && k + 2 <= top; ++k) {
        sum.links += costs[i][k].links;
        sum.cells += costs[i][k].cells;
      }
    }
    return scale * std::max(sum.links * steps_per_link / limits.steps, sum.cells * kBytesPerCell / limits.bytes);
  };
  const double excess = load(sample.size(), size.top);
  if (excess <= 1) return;

  // Advice keeps a wide margin, since the estimate is rough.
  constexpr double kMargin = 0.25;
  std::size_t top = 2;
  while (load(sample.size(), top + 1) <= kMargin) ++top;
  std::size_t edges = 0;
  while (load(edges + 1, size.top) <= kMargin) ++edges;
  std::string message = "Degree " + std::to_string(size.top - 1) + " on " + std::to_string(graph.size()) +
                        " points would need about " + brief(excess) +
                        " times the memory or work that the limits allow.\nUse `max_dim = " +
                        std::to_string(top - 1) + "`";
  if (edges > 0) message += ", or `threshold = " + brief(sample[edges - 1].time) + "`";
  throw TooLarge(message + ", or fewer points.");
}

}  // namespace barmatch
