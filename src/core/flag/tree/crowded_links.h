// The links of the edges between two crowded points, tested one by one. Shields hide
// nearly all such edges; those that are left cross a gap or a hole.
#ifndef BARMATCH_CORE_FLAG_TREE_CROWDED_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_CROWDED_LINKS_H

#include "core/flag/tree/crowds.h"

namespace barmatch {

// The work of a stretch, in tests of an edge, as far as a sample of the crowded points
// tells.
class EdgeForecast {
 public:
  EdgeForecast(const PointTree& tree, const Crowds& crowds, const Stretch& stretch);

  // How many of them enter before a time.
  double before(double time) const;
  // The time by which so many have entered, or kNever if there are fewer.
  double time_of(double count) const;

 private:
  Vec<double> times_;  // Rising.
  double weight_;      // The edges that each of those stands for.
};

// For each edge of the stretch between crowded points whose link may be disconnected, a
// triangle for at least each of its components. They are not sorted.
Cells crowded_triangles(const PointTree& tree, const Crowds& crowds,
                        const Stretch& stretch);

}  // namespace barmatch

#endif
