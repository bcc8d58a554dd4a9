#include "core/flag/sweep/forecast.h"

#include <cmath>
#include <iterator>

#include "core/flag/sweep/gradient.h"

namespace barmatch {
namespace {

// Advice keeps well inside the limits, since the estimates are rough.
constexpr double kMargin = 0.2;

// Knuth's (1975) estimate of the size of a search tree: follow one random branch and
// multiply the numbers of choices. Element k counts the links of dimension k + 2.
std::vector<double> count_links(LinkView& link, Rule rule, std::size_t top,
                                std::uint64_t seed) {
  constexpr int kProbes = 8;
  std::vector<double> counts;
  if (link.vertices().empty()) return counts;
  const RowOps& ops = link.ops();
  BitMatrix scratch(2, link.vertices().size());
  Word* const set = scratch(0);
  Vec<Index> outside;
  for (int k = 0; k < kProbes; ++k) {
    link.fill(set);
    double weight = 1.0 / kProbes;
    for (std::size_t depth = 0; depth + 2 <= top; ++depth) {
      checkpoint();
      const Word* const star = link(choose_apex(rule, ops, set, link, scratch(1)).vertex);
      if (!ops.subtract(scratch(1), set, star)) break;
      outside.clear();
      ops.for_each(scratch(1), [&](Index w) { outside.push_back(w); });
      weight *= static_cast<double>(outside.size());
      if (counts.size() == depth) counts.push_back(0);
      counts[depth] += weight;
      seed = scramble(seed);
      const std::size_t pick = seed % outside.size();
      for (std::size_t i = pick; i < outside.size(); ++i) clear_bit(set, outside[i]);
      if (!ops.intersect(set, set, link(outside[pick]))) break;
    }
  }
  return counts;
}

// The sweep on the first few vertices, which are a random sample.
struct Trial {
  Trial(Span<Edge> all, Vertex few, const SweepOf& sweep) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(edges),
                 [&](const Edge& edge) { return edge.high < few; });
    cells = sweep(edges, few);
  }

  // For the cells of the first edges, up to a dimension.
  double bytes(std::size_t first, std::size_t dimension) const {
    // The flow that one cell's boundary brings in, on tori, spheres and Gaussian clouds.
    constexpr std::array<double, 6> kBytesByDimension{0, 500, 2e3, 1e4, 1e5, 3e5};
    double total = 0;
    for (std::size_t k = 0; k < std::min(dimension, cells.size()); ++k) {
      const std::size_t count =
          first < edges.size() ? cells[k].first_from(edges[first]) : cells[k].size();
      total += static_cast<double>(count) *
               kBytesByDimension[std::min(k, kBytesByDimension.size() - 1)];
    }
    return total;
  }

  Vec<Edge> edges;
  std::vector<Cells> cells;
};

// load(edges, top) is the share of a limit that the first of `count` edges need, for
// cells up to that dimension; threshold(edges) is a time that admits no more of them.
template <class Load, class Threshold>
void refuse_if_over(const std::string& what, Vertex vertices, std::size_t count,
                    std::size_t top, const Load& load, const Threshold& threshold) {
  const double excess = load(count, top);
  if (excess <= 1) return;
  std::size_t fitting_top = 2;
  while (load(count, fitting_top + 1) <= kMargin) ++fitting_top;
  std::size_t fitting = 0;
  for (std::size_t step = count; step > 0; step /= 2) {
    while (fitting + step < count && load(fitting + step, top) <= kMargin)
      fitting += step;
  }
  std::string message =
      "Degree " + std::to_string(top - 1) + " on " + std::to_string(vertices) +
      " points would need about " + spoken_above(excess, 1) + " times the " + what +
      " that the limit allows.\nUse `max_dim = " + std::to_string(fitting_top - 1) + "`";
  if (fitting > 0) message += ", or `threshold = " + brief(threshold(fitting)) + "`";
  throw TooLarge(message + ", or fewer points.");
}

}  // namespace

void check_sweep(const Graph& graph, Rule rule, const SweepSize& size,
                 const std::function<Edge(std::uint64_t)>& random_edge) {
  if (rule == Rule::connected || size.edges == 0) return;
  const double limit = Context::current().limits().steps;
  const auto edges = static_cast<double>(size.edges);
  const double branches = std::max(2.0, edges / graph.size() / 2);
  if (edges * std::pow(branches, static_cast<double>(size.top) - 1) < limit / 4) return;

  Vec<Edge> sample(std::min<std::size_t>(size.edges, 256));
  for (std::size_t i = 0; i < sample.size(); ++i) sample[i] = random_edge(i);
  std::sort(sample.begin(), sample.end());
  std::vector<std::vector<double>> counts(sample.size());
  run_tasks(sample.size(), [&](std::size_t i, std::size_t /*worker*/) {
    LinkView link(graph);
    link.open(sample[i]);
    counts[i] = count_links(link, rule, size.top, i);
  });
  const double steps_per_link = 1 + static_cast<double>(words_for(size.row_bits)) / 8;
  const auto load = [&](std::size_t first, std::size_t top) {
    double links = 0;
    for (std::size_t i = 0; i < first; ++i) {
      for (std::size_t k = 0; k < counts[i].size() && k + 2 <= top; ++k)
        links += counts[i][k];
    }
    return links * edges / static_cast<double>(sample.size()) * steps_per_link / limit;
  };
  refuse_if_over("work", graph.size(), sample.size(), size.top, load,
                 [&](std::size_t first) { return sample[first - 1].time; });
}

void check_cohomology(Vertex vertices, Span<Edge> edges, std::size_t top,
                      const SweepOf& sweep) {
  if (top < 4 || vertices < 500) return;
  constexpr Vertex kThinning = 5;
  const Trial smaller(edges, vertices / kThinning / 2, sweep);
  const Trial trial(edges, vertices / kThinning, sweep);
  const auto load = [&](std::size_t first, std::size_t dimension) {
    // A power law through the two trials, between linear and nearly cubic.
    const double doubling =
        trial.bytes(kNone, dimension) / (1 + smaller.bytes(kNone, dimension));
    const double growth =
        std::clamp(std::pow(doubling, std::log2(kThinning)), 5.0, 100.0);
    return growth * trial.bytes(first, dimension) / Context::current().limits().bytes;
  };
  // The cells follow the neighbours per vertex, so the threshold is to keep those equal.
  refuse_if_over("memory", vertices, trial.edges.size(), top, load,
                 [&](std::size_t first) {
                   return edges[std::min(edges.size() - 1, kThinning * first)].time;
                 });
}

}  // namespace barmatch
