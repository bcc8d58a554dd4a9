// A k-d tree down to single points, for a Euclidean graph of up to three coordinates.
//
// It holds the first copy of each point. That copy dominates the link of every edge at a
// later one, so those edges change nothing, but for the one that joins the two.
//
// Throughout this folder a "length" is squared, and in the unit of the scaled points,
// while a "time" is the graph's. Lengths only bound times. Wherever they leave the order
// of two edges open, the graph decides it, so ties break as they do everywhere else.
#ifndef BARMATCH_CORE_FLAG_TREE_POINT_TREE_H
#define BARMATCH_CORE_FLAG_TREE_POINT_TREE_H

#include "core/flag/graph/point_graph.h"
#include "core/flag/sweep/cells.h"
#include "core/geometry/bounds.h"

namespace barmatch {

// The result relies on these margins. A squared length is off by a few units in the last
// place, or by underflow. So an edge whose length is under surely_below() of another's
// enters before it, and one over surely_above() after it.
inline double surely_below(double length) { return length * (1 - 1e-13) - 1e-300; }
inline double surely_above(double length) { return length * (1 + 1e-13) + 1e-300; }

// A node covers the 2^level points from number * 2^level on.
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

// A stretch holds the edges from one time on, and before another.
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
  double squared_length(Index i, Index j) const {
    return square(points_[i] - points_[j]);
  }
  Edge edge(Index i, Index j) const { return graph_.edge(vertices_[i], vertices_[j]); }
  const Vec<Edge>& repeats() const { return repeats_; }

  // Some points as a cloud in space, times a factor. It views the `coordinates`.
  Cloud as_cloud(Span<Index> some, double factor, Vec<double>& coordinates) const;

  double length_at(double time) const { return time / unit_ * (time / unit_); }
  double time_at(double length) const { return std::sqrt(std::max(length, 0.0)) * unit_; }

  // A step that is longer than this, not squared, stands out from the rounding of any
  // edge of the cloud.
  double least_step() const { return least_step_; }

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

  // A point whose cost is below the limit, or kNone. cost(box) must be a lower bound for
  // the points in the box. The point is nearly the cheapest, unless `any` will do. Of a
  // node that is narrower than `resolution` only the first point counts, so with a
  // resolution above 0 the search may miss.
  template <class Cost>
  Index cheap_point(double limit, const Cost& cost, double resolution = 0,
                    bool any = false) const {
    Index best = kNone;
    improve(root(), cost(box(root())), cost, {resolution, any ? 0 : 0.9}, limit, best);
    return best;
  }

 private:
  struct Effort {
    double resolution;
    double gain;  // A further point must cost at most this share of the best.
  };

  template <class Cost>
  void improve(Node node, double lower, const Cost& cost, Effort effort, double& limit,
               Index& best) const {
    if (lower >= limit) return;
    if (node.level == 0 || (effort.resolution > 0 && width(node) < effort.resolution)) {
      const double own = node.level == 0 ? lower : cost(box({0, node.first()}));
      if (own >= limit) return;
      best = node.first();
      limit = effort.gain * own;
      return;
    }
    const std::array<double, 2> costs{
        cost(box(node.child(0))), has(node.child(1)) ? cost(box(node.child(1))) : kNever};
    const Index first = costs[1] < costs[0] ? 1 : 0;
    improve(node.child(first), costs[first], cost, effort, limit, best);
    improve(node.child(1 - first), costs[1 - first], cost, effort, limit, best);
  }

  const PointGraph& graph_;
  double unit_;
  double least_step_ = 0;
  Vec<Point> points_;
  Vec<Vertex> vertices_;
  Vec<Edge> repeats_;
  std::vector<Vec<Bounds>> boxes_;  // From level 1 on.
};

// Slow and plain, for the invariants. The second tries an eighth of the edges at a point
// from a time on.
bool link_is_connected(const Graph& graph, const Edge& edge);
bool later_links_are_connected(const PointTree& tree, Index point, double time);

}  // namespace barmatch

#endif
