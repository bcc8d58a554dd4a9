// A k-d tree down to single points, for a Euclidean graph of up to three coordinates.
//
// It holds the first copy of each point. That copy dominates the link of every edge at a
// later one, so those edges change nothing, but for the one that joins the two.
// Lengths here are squared, and only bound the graph's own, which settle what they leave
// open.
#ifndef BARMATCH_CORE_FLAG_TREE_POINT_TREE_H
#define BARMATCH_CORE_FLAG_TREE_POINT_TREE_H

#include "core/flag/graph/point_graph.h"
#include "core/flag/sweep/cells.h"
#include "core/geometry/predicates.h"

namespace barmatch {

struct Bounds {
  Point low;
  Point high;
};

// The compiler would otherwise call these, at several times their cost.
[[gnu::always_inline]] inline Point larger(const Point& a, const Point& b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

[[gnu::always_inline]] inline double nearest(const Bounds& a, const Bounds& b) {
  const Point gap = larger(a.low - b.high, b.low - a.high);
  return 0.25 * square(gap + Point{std::abs(gap.x), std::abs(gap.y), std::abs(gap.z)});
}

[[gnu::always_inline]] inline double farthest(const Bounds& a, const Bounds& b) {
  return square(larger(a.high - b.low, b.high - a.low));
}

// At most the least that farthest() can be from a point of `a`, and equal for one point.
[[gnu::always_inline]] inline double least_farthest(const Bounds& a, const Bounds& b) {
  return square(larger(larger(a.low - b.low, b.high - a.high), 0.5 * (b.high - b.low)));
}

// A squared length, moved past all that rounding can do to it.
inline double surely_below(double length) { return length * (1 - 1e-13) - 1e-300; }
inline double surely_above(double length) { return length * (1 + 1e-13) + 1e-300; }

// It covers the 2^level points from number * 2^level on.
struct Node {
  Index level;
  Index number;

  Index first() const { return number << level; }
  Node child(Index k) const { return {level - 1, 2 * number + k}; }
  Node parent() const { return {level + 1, number / 2}; }
  friend bool operator==(Node a, Node b) {
    return a.level == b.level && a.number == b.number;
  }
};

// The edges from one time on, and before another.
struct Stretch {
  double start;
  double close;
  bool holds(double time) const { return start <= time && time < close; }
};

class PointTree {
 public:
  explicit PointTree(const PointGraph& graph);

  const PointGraph& graph() const { return graph_; }
  Index size() const { return static_cast<Index>(points_.size()); }
  const Point& point(Index i) const { return points_[i]; }
  Point point_of(Vertex v) const {
    const Points& all = graph_.points();
    return {all[v][0], all.dimensions() > 1 ? all[v][1] : 0,
            all.dimensions() > 2 ? all[v][2] : 0};
  }
  Vertex vertex(Index i) const { return vertices_[i]; }
  Edge edge(Index i, Index j) const { return graph_.edge(vertices_[i], vertices_[j]); }
  const Vec<Edge>& repeats() const { return repeats_; }

  double length_at(double time) const { return time / unit_ * (time / unit_); }
  double time_at(double length) const { return std::sqrt(std::max(length, 0.0)) * unit_; }

  Node root() const { return {static_cast<Index>(boxes_.size()), 0}; }
  Index nodes(Index level) const { return ((size() - 1) >> level) + 1; }
  bool has(Node node) const { return node.first() < size(); }
  Index end(Node node) const {
    return static_cast<Index>(
        std::min<std::size_t>(size(), std::size_t{node.number + 1} << node.level));
  }
  [[gnu::always_inline]] Bounds box(Node node) const {
    return node.level == 0 ? Bounds{points_[node.number], points_[node.number]}
                           : boxes_[node.level - 1][node.number];
  }
  [[gnu::always_inline]] double width(Node node) const {
    return farthest(box(node), box(node));
  }

  // Goes on to the children of each node for which enter(node) is true.
  template <class Enter>
  void descend(Node node, const Enter& enter) const {
    if (!enter(node) || node.level == 0) return;
    descend(node.child(0), enter);
    if (has(node.child(1))) descend(node.child(1), enter);
  }

  // A point whose cost is below the limit and near the least, or kNone if there is none.
  // cost(box) is a lower bound for the points in it.
  // Of a node that is narrower than `grain`, only the first point counts.
  template <class Cost>
  Index cheap_point(double limit, const Cost& cost, double grain = 0) const {
    Index best = kNone;
    improve(root(), cost(box(root())), cost, grain, limit, best);
    return best;
  }

 private:
  template <class Cost>
  void improve(Node node, double lower, const Cost& cost, double grain, double& limit,
               Index& best) const {
    if (lower >= limit) return;
    if (node.level == 0 || (grain > 0 && width(node) < grain)) {
      const double own = node.level == 0 ? lower : cost(box({0, node.first()}));
      if (own >= limit) return;
      best = node.first();
      limit = 0.9 * own;
      return;
    }
    const std::array<double, 2> costs{
        cost(box(node.child(0))), has(node.child(1)) ? cost(box(node.child(1))) : kNever};
    const Index first = costs[1] < costs[0] ? 1 : 0;
    improve(node.child(first), costs[first], cost, grain, limit, best);
    improve(node.child(1 - first), costs[1 - first], cost, grain, limit, best);
  }

  const PointGraph& graph_;
  double unit_;
  Vec<Point> points_;
  Vec<Vertex> vertices_;
  Vec<Edge> repeats_;
  std::vector<Vec<Bounds>> boxes_;  // From level 1 on.
};

// The edges with an empty link, sorted: the relative neighbourhood graph.
Cells empty_links(const PointTree& tree);

}  // namespace barmatch

#endif
