// Sorts the points by how the edges at them are tested, as time goes on.
//
// A point is *sparse* while it has few neighbours, and *crowded* after that. It *retires*
// once its neighbours lie all around it, which proves that every later edge at it has a
// connected link. So the work stays with the fringes and surfaces of the cloud, however
// long some bar lives there. A point never goes back to an earlier state.
#ifndef BARMATCH_CORE_FLAG_TREE_CROWDS_H
#define BARMATCH_CORE_FLAG_TREE_CROWDS_H

#include <bitset>

#include "core/flag/tree/point_tree.h"

namespace barmatch {

class Crowds {
 public:
  enum class State : std::uint8_t { sparse, crowded, retired };
  // A set of directions, by the cells of a grid on the sphere.
  using Directions = std::bitset<384>;
  // Points become crowded by the leaves of this level.
  static constexpr Index kLeafLevel = 4;

  explicit Crowds(const PointTree& tree);

  // Marks the points with more than `most` neighbours by the close as crowded, and
  // retires those of which no edge from the start on needs testing.
  void advance(const Stretch& stretch, std::size_t most);

  State state(Index point) const { return states_[point]; }
  // For a crowded point, a number above 0 that is its own, and is larger the more of its
  // directions are open. For any other 0, and for a node the largest among its points.
  std::uint64_t openness(Node node) const { return openness_[node.level][node.number]; }
  // Whether some point of the node is crowded.
  bool in(Node node) const { return openness(node) > 0; }
  // The points that are crowded, in rising order.
  const Vec<Index>& crowded() const { return crowded_; }
  // The share of all points that are still sparse.
  double sparse_share() const { return sparse_share_; }
  // Some near neighbours of a crowded point, in directions that differ (see shields.h).
  Span<Index> shields_of(Index point) const { return shields_[point]; }

 private:
  void find_crowded_leaves(double time, std::size_t most);
  void summarise();

  const PointTree& tree_;
  Vec<State> states_;
  Vec<std::uint16_t> open_count_;
  std::vector<Vec<std::uint64_t>> openness_;
  Vec<Index> crowded_;
  double sparse_share_ = 1;
  Vec<double> reviewed_;  // When each point last looked at its neighbours.
  Vec<Directions> open_;  // Those that no neighbour has served.
  Vec<Vec<Index>> shields_;
};

}  // namespace barmatch

#endif
