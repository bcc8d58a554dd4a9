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

template <class Gap>
double sum_of_squares(const Bounds& a, const Bounds& b, const Gap& gap) {
  return square(Point{gap(a.low.x, a.high.x, b.low.x, b.high.x),
                      gap(a.low.y, a.high.y, b.low.y, b.high.y),
                      gap(a.low.z, a.high.z, b.low.z, b.high.z)});
}

inline double nearest(const Bounds& a, const Bounds& b) {
  return sum_of_squares(a, b, [](double a0, double a1, double b0, double b1) {
    const double gap = std::max(a0 - b1, b0 - a1);
    return 0.5 * (gap + std::abs(gap));
  });
}

inline double farthest(const Bounds& a, const Bounds& b) {
  return sum_of_squares(a, b, [](double a0, double a1, double b0, double b1) {
    return std::max(a1 - b0, b1 - a0);
  });
}

// At most the least that farthest() can be from a point of `a`, and equal for one point.
inline double least_farthest(const Bounds& a, const Bounds& b) {
  return sum_of_squares(a, b, [](double a0, double a1, double b0, double b1) {
    return std::max(std::max(a0 - b0, b1 - a1), 0.5 * (b1 - b0));
  });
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
  Bounds box(Node node) const {
    return node.level == 0 ? Bounds{points_[node.number], points_[node.number]}
                           : boxes_[node.level - 1][node.number];
  }
  double width(Node node) const { return farthest(box(node), box(node)); }

  // Goes on to the children of each node for which enter(node) is true.
  template <class Enter>
  void descend(Node node, const Enter& enter) const {
    if (!enter(node) || node.level == 0) return;
    descend(node.child(0), enter);
    if (has(node.child(1))) descend(node.child(1), enter);
  }

  // A point whose cost is below the limit and near the least, or kNone if there is none.
  // cost(box) is a lower bound for the points in it.
  template <class Cost>
  Index cheap_point(double limit, const Cost& cost) const {
    Index best = kNone;
    improve(root(), cost(box(root())), cost, limit, best);
    return best;
  }

 private:
  template <class Cost>
  void improve(Node node, double lower, const Cost& cost, double& limit,
               Index& best) const {
    if (lower >= limit) return;
    if (node.level == 0) {
      best = node.number;
      limit = 0.9 * lower;
      return;
    }
    const std::array<double, 2> costs{
        cost(box(node.child(0))), has(node.child(1)) ? cost(box(node.child(1))) : kNever};
    const Index first = costs[1] < costs[0] ? 1 : 0;
    improve(node.child(first), costs[first], cost, limit, best);
    improve(node.child(1 - first), costs[1 - first], cost, limit, best);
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
