#include "core/flag/tree/net.h"

#include "core/algebra/reduction.h"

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

// A greedy net of this squared radius. It stops short once it is far too large, and the
// caller then tries a wider one.
Vec<Index> Net::cover(const PointTree& tree, double length) {
  Vec<Index> net;
  nearest_.assign(tree.graph().size(), kNone);
  for (Index i = 0; i < tree.size() && net.size() <= 8 * size_; ++i) {
    if (nearest_[tree.vertex(i)] != kNone) continue;
    checkpoint();
    const Bounds centre = tree.box({0, i});
    tree.descend(tree.root(), [&](Node node) {
      if (tree.end(node) <= i || nearest(centre, tree.box(node)) > length) return false;
      if (farthest(centre, tree.box(node)) > length) return true;
      for (Index x = node.first(); x < tree.end(node); ++x)
        nearest_[tree.vertex(x)] =
            std::min(nearest_[tree.vertex(x)], static_cast<Vertex>(net.size()));
      return false;
    });
    net.push_back(i);
  }
  return net;
}

Net::Net(const PointTree& tree, Field field, Index size, NetSolver solve) : size_(size) {
  settings_.field = field;
  double length = tree.width(tree.root()) / size;
  Vec<Index> net = cover(tree, length);
  for (int round = 0; net.size() > size || (round < 3 && 3 * net.size() < 2 * size);
       ++round) {
    length *= 1.2 * static_cast<double>(net.size()) / size;
    net = cover(tree, length);
  }
  for (const Edge& edge : tree.repeats()) nearest_[edge.high] = nearest_[edge.low];
  BARMATCH_INVARIANT(std::find(nearest_.begin(), nearest_.end(), kNone) ==
                     nearest_.end());
  // The result relies on the factor being above 2.
  delay_ = 2.001 * tree.time_at(surely_above(length));
  side_ = solve(tree.as_cloud(net, tree.time_at(1), coordinates_), settings_);
}

Stretch Net::first_death(const Chains& loops, Vec<double> times) const {
  const Loops domain(loops);
  Vec<Bar> bars;
  for (double& time : times) bars.push_back({time += delay_, kNever});
  const SortedMap sorted =
      sort_map({bars, side_->degrees[1].bars,
                side_->express(1, {domain, 1, nearest_, settings_.field}, times)});
  const Partners partners = additive_matching(sorted.map, settings_.field);
  double first = kNever;
  for (std::size_t j = 0; j < bars.size(); ++j) {
    const Index i = partners[j];
    first = std::min(
        first, i == kNone ? sorted.map.domain[j].birth : sorted.map.codomain[i].death);
  }
  // The net measures its lengths anew, so they may differ from the cloud's by rounding.
  return {first * (1 - 1e-12) - delay_, first * (1 + 1e-12)};
}

}  // namespace barmatch
