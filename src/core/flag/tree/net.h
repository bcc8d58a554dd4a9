// A net of a cloud, which proves that large loops live on. Moving each point to the net
// lengthens an edge by at most twice its radius, so loops that are independent in the net
// are so in the cloud until that much earlier.
#ifndef BARMATCH_CORE_FLAG_TREE_NET_H
#define BARMATCH_CORE_FLAG_TREE_NET_H

#include "core/flag/tree/point_tree.h"
#include "core/geometry/cloud.h"
#include "core/map/side.h"

namespace barmatch {

// Gives the Rips side of a net's few points, with its classes, by another engine.
using NetSolver = std::unique_ptr<Side> (*)(const Cloud&, const Settings&);

class Net {
 public:
  // The net has about so many points.
  Net(const PointTree& tree, Field field, Index size, NetSolver solve);
  Index size() const { return size_; }

  // Loop k of the cloud is present from times[k] on, and these rise. No sum of the loops
  // that are present bounds before the stretch that this returns starts.
  Stretch first_death(const Chains& loops, Vec<double> times) const;

 private:
  Vec<Index> cover(const PointTree& tree, double length);

  Index size_;
  Settings settings_;
  Vec<Vertex>
      nearest_;  // For each vertex of the cloud, a point of the net within its radius.
  double delay_ = 0;  // Just over twice that radius.
  Vec<double> coordinates_;
  std::unique_ptr<Side> side_;
};

}  // namespace barmatch

#endif
