#include "core/flag/tree/outline.h"

namespace barmatch {
namespace {

// A domain that has nothing but some cycles.
struct Loops final : Side {
  explicit Loops(const Chains& chains) : chains(chains) {}
  Chains cycles(std::size_t /*degree*/, Span<Index> bars) const override {
    return chains.mapped(bars, Field(2), [](Vertex v) { return v; });
  }
  SparseMatrix express(std::size_t /*degree*/, const Images& /*images*/,
                       Span<double> /*times*/) const override {
    return {};
  }
  const Chains& chains;
};

}  // namespace

Outline::Outline(const PointTree& tree, Field field, Index nodes)
    : node_of_(tree.graph().size()) {
  settings_.field = field;
  Index level = 0;
  while (tree.nodes(level) > nodes) ++level;
  for (Index i = 0; i < tree.size(); ++i) node_of_[tree.vertex(i)] = i >> level;
  for (const Edge& edge : tree.repeats()) node_of_[edge.high] = node_of_[edge.low];
  Cloud cloud;
  cloud.size = tree.nodes(level);
  gaps_.reserve(static_cast<std::size_t>(cloud.pairs()));
  for (Index a = 0; a < cloud.size; ++a) {
    checkpoint();
    for (Index b = a + 1; b < cloud.size; ++b)
      gaps_.push_back(tree.time_at(
          surely_below(nearest(tree.box({level, a}), tree.box({level, b})))));
  }
  cloud.values = gaps_;
  side_ = RipsFiltration(cloud, {}).compute(settings_, Detail::classes);
}

double Outline::first_death(const Chains& loops, Span<double> times) const {
  const Loops domain(loops);
  Vec<Bar> bars;
  for (const double time : times) bars.push_back({time, kNever});
  const SortedMap sorted = sort_map(
      bars, side_->degrees[1].bars,
      side_->express(1, {domain, 1, node_of_, settings_.field}, times), settings_.field);
  double first = kNever;
  for (std::size_t j = 0; j < bars.size(); ++j) {
    const Index i = sorted.partners[j];
    first = std::min(
        first, i == kNone ? sorted.map.domain[j].birth : sorted.map.codomain[i].death);
  }
  return first;
}

}  // namespace barmatch
