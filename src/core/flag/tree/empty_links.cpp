#include "core/flag/tree/empty_links.h"

namespace barmatch {
namespace {

// One thread's search for the edges from a point to later ones. A near point is in the
// link of every longer edge to a point on its side of their bisector, so a few of them
// rule out all the rest of the tree.
class NeighbourSearch {
 public:
  explicit NeighbourSearch(const PointTree& tree)
      : tree_(tree), limit_(surely_above(tree.length_at(tree.graph().threshold()))) {}

  void search(Index u, Vec<Edge>& out) {
    const Point& origin = tree_.point(u);
    origin_ = {origin, origin};
    near_.clear();
    Node node{std::min(kScannedLevel, tree_.root().level), u >> kScannedLevel};
    scan(node);
    for (; !(node == tree_.root()); node = node.parent()) {
      const Node sibling{node.level, node.number + 1};
      if (node.number % 2 == 0 && tree_.has(sibling))
        visit(sibling, nearest(origin_, tree_.box(sibling)));
    }
    for (const Near& near : near_) {
      if (near.point <= u || blocked(near.way, near.length)) continue;
      const Edge edge = tree_.edge(u, near.point);
      if (edge.time < kNever && is_empty(edge, u, near.point)) out.push_back(edge);
    }
  }

 private:
  static constexpr Index kScannedLevel = 3;
  struct Near {
    Point way;
    double length;
    Index point;
  };

  // The near points that are used to rule out others. Any of them will do, and their
  // number is capped because the centre of a circle has all its points as near ones.
  Span<Near> blockers() const {
    return {near_.data(), std::min<std::size_t>(near_.size(), 64)};
  }

  // Whether a near point is surely in the link of the edge along `way`.
  bool blocked(const Point& way, double length) const {
    const double limit = surely_below(length);
    bool any = false;
    for (const Near& near : blockers())
      any |= std::max(near.length, square(near.way - way)) < limit;
    return any;
  }

  void scan(Node node) {
    for (Index x = node.first(); x < tree_.end(node); ++x) {
      const Point way = tree_.point(x) - origin_.low;
      if (!(way == Point{0, 0, 0}) && !blocked(way, square(way)))
        near_.push_back({way, square(way), x});
    }
  }

  // Passes over a node if one near point is in the link of the edges to all its points.
  // `gap` is its squared distance.
  void visit(Node node, double gap) {
    if (gap > limit_) return;
    const Bounds box = tree_.box(node);
    const Point low = box.low - origin_.low;
    const Point high = box.high - origin_.low;
    const double slack = 1e-13 * farthest(origin_, box) + 1e-300;
    for (const Near& near : blockers()) {
      const Point& w = near.way;
      const double least = std::min(w.x * low.x, w.x * high.x) +
                           std::min(w.y * low.y, w.y * high.y) +
                           std::min(w.z * low.z, w.z * high.z);
      if (near.length + slack < std::min(gap, 2 * least)) return;
    }
    if (node.level <= kScannedLevel) return scan(node);
    if (!tree_.has(node.child(1))) return visit(node.child(0), gap);
    const std::array<double, 2> gaps{nearest(origin_, tree_.box(node.child(0))),
                                     nearest(origin_, tree_.box(node.child(1)))};
    const Index first = gaps[1] < gaps[0] ? 1 : 0;
    visit(node.child(first), gaps[first]);
    visit(node.child(1 - first), gaps[1 - first]);
  }

  // The exact answer. It looks outwards from u for a point of the link.
  bool is_empty(const Edge& edge, Index u, Index v) const {
    const Bounds far = tree_.box({0, v});
    const double length = nearest(origin_, far);
    bool empty = true;
    const auto enter = [&](Node node) {
      if (!empty) return false;
      const Bounds box = tree_.box(node);
      if (nearest(origin_, box) > surely_above(length) ||
          nearest(far, box) > surely_above(length))
        return false;
      if (node.level > kScannedLevel) return true;
      for (Index x = node.first(); x < tree_.end(node) && empty; ++x) {
        const double larger = std::max(square(tree_.point(x) - origin_.low),
                                       square(tree_.point(x) - far.low));
        if (larger > surely_above(length) || x == u || x == v) continue;
        empty = !(tree_.edge(u, x) < edge && tree_.edge(v, x) < edge);
      }
      return false;
    };
    Node node{std::min(kScannedLevel, tree_.root().level), u >> kScannedLevel};
    for (enter(node); empty && !(node == tree_.root()); node = node.parent()) {
      const Node sibling{node.level, node.number ^ 1};
      if (tree_.has(sibling)) tree_.descend(sibling, enter);
    }
    return empty;
  }

  const PointTree& tree_;
  double limit_;
  Bounds origin_{};
  Vec<Near> near_;
};

}  // namespace

Cells empty_links(const PointTree& tree) {
  const Stage stage("collapse");
  constexpr std::size_t kSliceSize = 1024;
  std::vector<Vec<Edge>> found(tree.size() / kSliceSize + 1);
  parallel_for(tree.size(), kSliceSize,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 stage.report(first, tree.size());
                 NeighbourSearch neighbours(tree);
                 for (auto u = static_cast<Index>(first); u < last; ++u) {
                   checkpoint();
                   neighbours.search(u, found[first / kSliceSize]);
                 }
               });
  found.push_back(tree.repeats());
  Cells edges(1);
  for (const Vec<Edge>& part : found) {
    for (const Edge& edge : part) edges.add(edge);
  }
  edges.sort();
  return edges;
}

}  // namespace barmatch
