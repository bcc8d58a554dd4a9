#include "core/flag/tree/point_tree.h"

#include "core/geometry/order.h"

namespace barmatch {
namespace {

// One thread's search for the edges from a point to later ones. A near point is in the
// link of every longer edge to a point on its side of their bisector, so a few of them
// rule out all the rest of the tree.
class Blockers {
 public:
  explicit Blockers(const PointTree& tree)
      : tree_(tree), limit_(surely_above(tree.length_at(tree.graph().threshold()))) {}

  void search(Index u, Vec<Edge>& out) {
    const Point& origin = tree_.point(u);
    origin_ = {origin, origin};
    near_.clear();
    Node node{std::min(kLeaf, tree_.root().level), u >> kLeaf};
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
  static constexpr Index kLeaf = 3;
  struct Near {
    Point way;
    double length;
    Index point;
  };

  // Points at one distance do not block each other, so the centre of a circle has them
  // all.
  Span<Near> blockers() const {
    return {near_.data(), std::min<std::size_t>(near_.size(), 64)};
  }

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
    if (node.level <= kLeaf) return scan(node);
    if (!tree_.has(node.child(1))) return visit(node.child(0), gap);
    const std::array<double, 2> gaps{nearest(origin_, tree_.box(node.child(0))),
                                     nearest(origin_, tree_.box(node.child(1)))};
    const Index first = gaps[1] < gaps[0] ? 1 : 0;
    visit(node.child(first), gaps[first]);
    visit(node.child(1 - first), gaps[1 - first]);
  }

  // Looks outwards from u for a point of the link.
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
      if (node.level > kLeaf) return true;
      for (Index x = node.first(); x < tree_.end(node) && empty; ++x) {
        const double larger = std::max(square(tree_.point(x) - origin_.low),
                                       square(tree_.point(x) - far.low));
        if (larger > surely_above(length) || x == u || x == v) continue;
        empty = !(tree_.edge(u, x) < edge && tree_.edge(v, x) < edge);
      }
      return false;
    };
    Node node{std::min(kLeaf, tree_.root().level), u >> kLeaf};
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

PointTree::PointTree(const PointGraph& graph)
    : graph_(graph), unit_(graph.points().unit()) {
  const Points& all = graph.points();
  const Vec<Vertex> sorted = order_by(all.size(), [&](Vertex v) {
    return std::pair(point_of(v).x, std::pair(point_of(v).y, point_of(v).z));
  });
  Vec<std::uint8_t> repeated(all.size(), 0);
  for (std::size_t k = 1, first = 0; k < sorted.size(); ++k) {
    if (!(point_of(sorted[k]) == point_of(sorted[first]))) first = k;
    if (first == k) continue;
    repeats_.push_back(graph.edge(sorted[first], sorted[k]));
    repeated[sorted[k]] = 1;
  }
  for (Vertex v = 0; v < all.size(); ++v) {
    if (repeated[v] == 0) vertices_.push_back(v);
  }
  if (!repeats_.empty())
    vertices_ = gather(vertices_, coordinate_order(Points(all, vertices_), 1));
  points_.reserve(vertices_.size());
  for (const Vertex v : vertices_) points_.push_back(point_of(v));
  for (Index level = 1; nodes(level - 1) > 1; ++level) {
    Vec<Bounds> boxes(nodes(level));
    parallel_each(boxes.size(), 1 << 16, [&](Index k) {
      const Node node{level, k};
      const Bounds a = box(node.child(0));
      const Bounds b = box(node.child(has(node.child(1)) ? 1 : 0));
      boxes[k] = {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y),
                   std::min(a.low.z, b.low.z)},
                  {std::max(a.high.x, b.high.x), std::max(a.high.y, b.high.y),
                   std::max(a.high.z, b.high.z)}};
    });
    boxes_.push_back(std::move(boxes));
  }
}

Cells empty_links(const PointTree& tree) {
  const Stage stage("collapse");
  constexpr std::size_t kGrain = 1024;
  std::vector<Vec<Edge>> found(tree.size() / kGrain + 1);
  parallel_for(tree.size(), kGrain,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 stage.report(first, tree.size());
                 Blockers blockers(tree);
                 for (auto u = static_cast<Index>(first); u < last; ++u) {
                   checkpoint();
                   blockers.search(u, found[first / kGrain]);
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
