// A loop among points, pulled tight round its hole for a picture.
#ifndef BARMATCH_CORE_MAP_TIGHT_LOOP_H
#define BARMATCH_CORE_MAP_TIGHT_LOOP_H

#include "core/geometry/points.h"

namespace barmatch {

// `edges` has the two ends of each edge of a cycle that is alive from `birth` to `last`.
// The result is one closed path through `allowed` points, without its start again; or
// nothing.
//
// Every step crosses only triangles that are present at one time. Just before a bar's
// death those fill all the smaller holes that its cycle encloses, so the cycle shrinks to
// a few chords of its own hole. Each chord then gives way to the points along the rim.
// But where the data are a curve, a late chord crosses empty space and cuts most of the
// curve off. So several times are tried, and the shortest path is taken. In that, an edge
// longer than `rim` counts by its fourth power.
Vec<Vertex> tight_loop(const PairTimes& times, Span<Vertex> edges, Span<Vertex> allowed,
                       double birth, double last, double rim);

}  // namespace barmatch

#endif
