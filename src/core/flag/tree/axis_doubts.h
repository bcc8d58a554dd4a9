// The times at which rounding could mislead the axes.
//
// axes.h needs an edge (u, v) to be homologous to its Delaunay path when it enters. That
// holds if the other edges in the ball on (u, v) enter first. Rounding can upset their
// order only if u or v has a near twin, and only if no point lies deep in the ball: a
// deep point is joined to the whole path before (u, v) enters, and cones the path off. So
// only the few Gabriel edges at a near twin are in doubt, and most of those are short.
#ifndef BARMATCH_CORE_FLAG_TREE_AXIS_DOUBTS_H
#define BARMATCH_CORE_FLAG_TREE_AXIS_DOUBTS_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

// A stretch with no edge in doubt, given the critical `edges` and the `end` of the sweep.
// It starts at `from`, or after the edges in doubt that would cut it short.
Stretch stretch_for_axes(const PointTree& tree, const Cells& edges, double from,
                         double usual_scale, double end);

}  // namespace barmatch

#endif
