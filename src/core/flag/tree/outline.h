// A coarse copy of a cloud, which proves that large loops live on. Its vertices are nodes
// of the tree, joined as soon as their boxes allow an edge. The cloud maps into it at
// every time, so loops that are independent in the outline are so in the cloud.
#ifndef BARMATCH_CORE_FLAG_TREE_OUTLINE_H
#define BARMATCH_CORE_FLAG_TREE_OUTLINE_H

#include "core/flag/filtration.h"
#include "core/flag/tree/point_tree.h"

namespace barmatch {

class Outline {
 public:
  Outline(const PointTree& tree, Field field, Index nodes);

  // A time before which no sum of the loops bounds. Each is there from its own of the
  // rising `times` on.
  double first_death(const Chains& loops, Span<double> times) const;

 private:
  Settings settings_;
  Vec<Vertex> node_of_;
  Vec<double> gaps_;
  std::unique_ptr<Side> side_;
};

}  // namespace barmatch

#endif
