// One thread's test of single links, which may hold many thousands of points.
//
// It collects *witnesses*: points of the link such that every other point of it is joined
// to one of them. Each component then has a witness, and two witnesses are known to be in
// one component if some point of the link is joined to both.
#ifndef BARMATCH_CORE_FLAG_TREE_LINK_TEST_H
#define BARMATCH_CORE_FLAG_TREE_LINK_TEST_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

class LinkTest {
 public:
  explicit LinkTest(const PointTree& tree) : tree_(tree) {}

  // If the link may be disconnected, adds a triangle for at least each of its components.
  // The `known` points are in the link, or are kNone.
  void settle(Index u, Index v, const std::array<Index, 2>& known, Cells& out) {
    ends_ = {u, v};
    boxes_ = {tree_.box({0, u}), tree_.box({0, v})};
    edge_ = tree_.edge(u, v);
    sure_ = surely_below(nearest(boxes_[0], boxes_[1]));
    possible_ = surely_above(nearest(boxes_[0], boxes_[1]));
    witnesses_.clear();
    for (const Index w : known) {
      if (w != kNone && (witnesses_.empty() || witnesses_[0] != w))
        witnesses_.push_back(w);
    }
    collect_witnesses();
    drop_bridged_witnesses();
    if (witnesses_.size() < 2) {
      BARMATCH_INVARIANT(witnesses_.empty() || link_is_connected(tree_.graph(), edge_));
      return;
    }
    for (const Index w : witnesses_) {
      const Vertex apex = tree_.vertex(w);
      out.add(edge_, &apex);
    }
  }

 private:
  double from_ends(const Bounds& box) const {
    return std::max(nearest(box, boxes_[0]), nearest(box, boxes_[1]));
  }

  // Whether two points are joined before the edge. The graph decides what is close.
  bool joined(Index a, Index b) const {
    const double length = square(tree_.point(a) - tree_.point(b));
    return length < sure_ || (length <= possible_ && tree_.edge(a, b) < edge_);
  }

  bool in_link(Index x) const {
    return x != ends_[0] && x != ends_[1] && joined(x, ends_[0]) && joined(x, ends_[1]);
  }

  void collect_witnesses() {
    tree_.descend(tree_.root(), [&](Node node) {
      const Bounds box = tree_.box(node);
      if (from_ends(box) > possible_) return false;
      for (const Index w : witnesses_) {
        if (farthest(tree_.box({0, w}), box) < sure_) return false;
      }
      if (node.level > 2) return true;
      for (Index x = node.first(); x < tree_.end(node); ++x) {
        const auto covers = [&](Index w) { return joined(w, x); };
        if (in_link(x) && std::none_of(witnesses_.begin(), witnesses_.end(), covers))
          witnesses_.push_back(x);
      }
      return false;
    });
  }

  bool bridged(Index a, Index b) const {
    if (joined(a, b)) return true;
    const std::array<Bounds, 2> both{tree_.box({0, a}), tree_.box({0, b})};
    const auto cost = [&](const Bounds& box) {
      return std::max({from_ends(box), nearest(box, both[0]), nearest(box, both[1])});
    };
    return tree_.cheap_point(sure_, cost, 0, true) != kNone;
  }

  // Leaves one witness of each group that bridges connect.
  void drop_bridged_witnesses() {
    firsts_.clear();
    for (std::size_t next = 0, reached = 0; reached < witnesses_.size(); ++next) {
      if (next == reached) firsts_.push_back(witnesses_[reached++]);
      for (std::size_t k = reached; k < witnesses_.size(); ++k) {
        if (bridged(witnesses_[next], witnesses_[k]))
          std::swap(witnesses_[k], witnesses_[reached++]);
      }
    }
    witnesses_.swap(firsts_);
  }

  const PointTree& tree_;
  std::array<Index, 2> ends_{};
  std::array<Bounds, 2> boxes_{};
  Edge edge_{};
  double sure_ = 0;      // Edges with a lower squared length come before this one,
  double possible_ = 0;  // and those with a higher one after it.
  Vec<Index> witnesses_;
  Vec<Index> firsts_;
};

}  // namespace barmatch

#endif
