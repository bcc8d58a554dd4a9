// A net of a cloud, which proves that large loops live on. Moving each point to the net
// lengthens an edge by at most twice its radius, so loops that are independent in the net
// are so in the cloud until that much earlier.
#ifndef BARMATCH_CORE_FLAG_TREE_OUTLINE_H
#define BARMATCH_CORE_FLAG_TREE_OUTLINE_H

#include "core/flag/filtration.h"
#include "core/flag/tree/point_tree.h"

namespace barmatch {

class Outline {
 public:
  // The net has about so many points.
  Outline(const PointTree& tree, Field field, Index size);
  Index size() const { return size_; }

  // No sum of the loops bounds before this stretch, and one does in it, unless it is
  // empty. Each is there from its own of the rising `times` on.
  Stretch first_death(const Chains& loops, Vec<double> times) const;

 private:
  Vec<Index> cover(const PointTree& tree, double length);

  Index size_;
  Settings settings_;
  Vec<Vertex> nearest_;
  double delay_ = 0;
  Vec<double> coordinates_;
  std::unique_ptr<Side> side_;
};

}  // namespace barmatch

#endif
