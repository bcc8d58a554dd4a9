// The test of all edges between two nodes at once.
//
// An edge (u, v) ends a bar only if two paths u, x, v through its link differ in
// homology. All triangles before the edge bound, so points of the link that are joined
// give one class. A *witness* is a point that is in the link of every edge of the pair.
// The pair is harmless if all witnesses have one class, and each point that may be in a
// link is joined to a witness, or has their class for another reason.
#ifndef BARMATCH_CORE_FLAG_TREE_PAIR_TEST_H
#define BARMATCH_CORE_FLAG_TREE_PAIR_TEST_H

#include <optional>

#include "core/flag/tree/paths.h"
#include "core/flag/tree/triangle_search.h"

namespace barmatch {

// The edges between two nodes from some time on. What is known of a pair holds for its
// parts.
struct NodePair {
  double time;  // No edge in question is earlier.
  Node a;
  Node b;
  Vec<Index> witnesses;
  Vec<Node> open;  // They hold all points that are not accounted for.
};

class PairTest {
 public:
  // Takes a triple whose paths differ from the witnesses' by a class, in normal form.
  using Report = std::function<void(const NodeTriple&, Column&)>;

  // Edges from `close` on are not in question. This one goes by geometry alone.
  PairTest(const PointTree& tree, double close)
      : tree_(tree), close_(tree.length_at(close)) {}
  // This one asks homology too, and settles any single edge, with triangles for `out`.
  PairTest(const PointTree& tree, double close, Paths& paths, Report report, Cells& out)
      : tree_(tree),
        close_(tree.length_at(close)),
        paths_(&paths),
        report_(std::move(report)),
        out_(&out) {}

  // Shortens the pair's list of open nodes, and returns whether none is left.
  bool clears(NodePair& pair);

  std::uint64_t steps = 0;

 private:
  // For one point, its greatest squared distance to either node. For a box, a lower bound
  // on that of its points.
  [[gnu::always_inline]] double from_ends(const Bounds& box) const {
    return std::max(least_farthest(box, box_a_), least_farthest(box, box_b_));
  }
  bool covered(const Bounds& box, double reach) const;
  void sift(Node node, double widest);
  bool find_witness(const Bounds& near);
  bool classify(Node node);
  void take_point(Index x);

  std::optional<Column> difference(Node node);
  std::optional<Column> class_through(Node node);

  const PointTree& tree_;
  double close_;
  Paths* paths_ = nullptr;
  Report report_;
  Cells* out_ = nullptr;

  NodePair* pair_ = nullptr;
  Bounds box_a_{};
  Bounds box_b_{};
  Paths::Stop stop_a_{};
  Paths::Stop stop_b_{};
  double sure_ = 0;      // Shorter edges come before all of the pair's,
  double possible_ = 0;  // and longer ones after.
  Vec<Node> nodes_;
  std::optional<Column> first_class_;
};

}  // namespace barmatch

#endif
