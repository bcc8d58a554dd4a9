// Tests only the links of those edges that close a triangle across an axis (axes.h). The
// work then follows the loops that are alive, and not the size of the cloud.
//
// Invariant: an axis that is not known to be zero is in the queue, or is still with
// `axes_`.
#ifndef BARMATCH_CORE_FLAG_TREE_AXIS_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_AXIS_LINKS_H

#include <map>

#include "core/flag/tree/axes.h"

namespace barmatch {

class AxisLinks {
 public:
  AxisLinks(const PointTree& tree, const Pairing& pairing, Axes::Mesh mesh, double from,
            double steps);

  // Returns a time after `from`, before which all triangles that can end a bar are among
  // those that this call and the earlier ones have added. Those before `from` must bound.
  // Gives nothing once the steps are used up.
  std::optional<double> advance(double from, Cells& out);

 private:
  // Near axes are searched together, as the same edges pass them.
  struct Search {
    std::vector<Axis> axes;
    std::size_t wanted = 0;
  };

  void admit(double from);
  double first_birth(Search& search, double from);

  const PointTree& tree_;
  Pairing pairing_;
  Axes axes_;
  std::multimap<double, Search> queue_;  // By the time until which they are searched.
  std::atomic<std::int64_t> steps_left_;
};

}  // namespace barmatch

#endif
