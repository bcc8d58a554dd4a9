#include "core/algebra/tree_matching.h"

#include <utility>

namespace barmatch {
namespace {

// A minimum spanning tree under insertions, as a triplet merge tree (Smirnov and
// Morozov 2020): each node points to an elder one that it meets at its weight. A random
// order of age keeps the ways up short.
class MergeTree {
 public:
  explicit MergeTree(std::size_t size) : nodes_(size) {}

  // Returns the weight of the edge that the new one makes redundant, which may be its
  // own, or kNone if it joins two components.
  Index insert(Index a, Index b, Index weight) {
    while (weight != kNone) {
      a = climb(a, weight);
      b = climb(b, weight);
      if (a == b) break;
      if (scramble(a) > scramble(b)) std::swap(a, b);
      const Node old = std::exchange(nodes_[a], {b, weight});
      a = old.elder;
      weight = old.weight;
    }
    return weight;
  }

 private:
  struct Node {
    Index elder = kNone;
    Index weight = kNone;
  };

  Index climb(Index v, Index weight) {
    for (; nodes_[v].weight <= weight; v = nodes_[v].elder) {
      Node& node = nodes_[v];
      if (nodes_[node.elder].weight <= node.weight) node.elder = nodes_[node.elder].elder;
    }
    return v;
  }

  Vec<Node> nodes_;
};

}  // namespace

// Adding earlier columns to a path is the same as contracting their paths, so its pivot
// is the last row left on it. Row i has weight i + 1, and a column weight 0.
Partners tree_matching(Span<Index> parent, Span<std::pair<Index, Index>> ends) {
  const auto rows = static_cast<Index>(parent.size());
  const auto node = [rows](Index v) { return std::min(v, rows); };
  MergeTree tree(parent.size() + 1);
  for (Index i = 0; i < rows; ++i) {
    checkpoint(i);
    tree.insert(i, node(parent[i]), i + 1);
  }
  Partners partners(ends.size(), kNone);
  for (Index j = 0; j < ends.size(); ++j) {
    checkpoint(j);
    const Index weight = tree.insert(node(ends[j].first), node(ends[j].second), 0);
    if (weight > 0) partners[j] = weight - 1;
  }
  return partners;
}

}  // namespace barmatch
