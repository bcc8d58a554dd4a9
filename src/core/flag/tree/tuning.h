// The numbers that steer the tree sweep. Each decides only how long it takes: any
// positive values give the same triangles' effect, and so the same bars. The constants on
// which the result does depend are the rounding margins in point_tree.h, shields.cpp and
// sparse_links.cpp, and the angles in crowds.cpp.
#ifndef BARMATCH_CORE_FLAG_TREE_TUNING_H
#define BARMATCH_CORE_FLAG_TREE_TUNING_H

#include "core/base/types.h"

namespace barmatch {

struct TreeTuning {
  // Most small loops are dead once a typical point has this many neighbours.
  std::size_t usual_neighbours = 32;
  // A point with more neighbours than this is crowded.
  std::size_t crowd = 300;
  // The points of the first net, and the size from which no finer one is made.
  Index first_net = 400;
  Index finest_net = 4000;
  // For each point of the cloud, so many edges between crowded points may be tested one
  // by one in a stretch, and so many in all, before they are taken as pairs of nodes.
  double edges_per_stretch = 6;
  double edges_in_all = 150;
  // Whether the windows take over where they would soon be quicker than pairs of nodes.
  bool hands_over = true;
  // A stretch in which so many loops are born does not wait for a single large one to
  // die.
  std::size_t many_births = 64;

  // For tests: on some hundreds of points, these take the ways that pay on large clouds.
  static TreeTuning for_few_points(std::size_t size, bool by_pairs) {
    return {3, 24, static_cast<Index>(20 + size / 3), 4000, 6, by_pairs ? 0 : 1e9, false};
  }
};

}  // namespace barmatch

#endif
