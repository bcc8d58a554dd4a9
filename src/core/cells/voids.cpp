#include "core/cells/voids.h"

namespace barmatch {

Merges merge_voids(Span<double> times, Vec<Edge> walls, Vec<Index> ranks) {
  const auto outside = static_cast<Index>(times.size());
  Vec<double> births(times.size() + 1, -kNever);
  ranks.resize(births.size(), 1);
  ranks[outside] = 0;
  for (Index cell = 0; cell < outside; ++cell) births[cell] = -times[cell];
  std::reverse(walls.begin(), walls.end());
  for (Edge& wall : walls)
    wall = {-wall.time, std::min(wall.low, outside), std::min(wall.high, outside)};
  Merges merges = merge_clusters(births, walls, ranks);

  // The outside has the last bar, which is no void.
  Clusters& tree = merges.clusters;
  const Index root = tree.owner[outside];
  for (Vec<Index>* list : {&tree.owner, &tree.parent, &tree.seed, &merges.ends})
    list->pop_back();
  merges.bars.pop_back();
  for (Vec<Index>* list : {&tree.owner, &tree.parent})
    std::replace(list->begin(), list->end(), root, kNone);
  for (Bar& bar : merges.bars) bar = reversed(bar);
  std::reverse(merges.forest.begin(), merges.forest.end());
  for (Vec<Index>* list : {&merges.ends, &merges.forest}) {
    for (Index& wall : *list) wall = static_cast<Index>(walls.size()) - 1 - wall;
  }
  return merges;
}

}  // namespace barmatch
