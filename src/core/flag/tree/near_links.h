// The links of the edges at points with few neighbours, settled one by one.
#ifndef BARMATCH_CORE_FLAG_TREE_NEAR_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_NEAR_LINKS_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

// The nodes whose points have too many neighbours for that. They stay so, as time goes
// on.
class Crowds {
 public:
  explicit Crowds(const PointTree& tree);
  // `most` neighbours are not yet a crowd.
  void advance(double time, std::size_t most);

  static constexpr Index kLevel = 4;
  // Whether some point of the node is in a crowd.
  bool in(Node node) const {
    return node.level < kLevel ? flags_[0][node.first() >> kLevel] != 0
                               : flags_[node.level - kLevel][node.number] != 0;
  }
  double share() const;

 private:
  const PointTree& tree_;
  std::vector<Vec<std::uint8_t>> flags_;
};

// For each edge of the stretch that has an end outside the crowds, and whose link is not
// connected, a triangle for each component. They are sorted.
Cells near_triangles(const PointTree& tree, const Crowds& crowds, const Stretch& stretch);

}  // namespace barmatch

#endif
