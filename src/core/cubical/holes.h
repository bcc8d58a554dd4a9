// The holes of an image and the cavities of a volume, as sets of pixels.
#ifndef BARMATCH_CORE_CUBICAL_HOLES_H
#define BARMATCH_CORE_CUBICAL_HOLES_H

#include "core/cubical/grid.h"
#include "core/map/side.h"

namespace barmatch {

// A hole has the pixels that have not entered, and its lining those next to them. A guest
// is a pixel of the hole that has entered `guests`, the times of another image.
std::vector<Hole> pixel_holes(const Grid& grid, Field field, const Side& side,
                              Span<LoopTask> tasks, Span<double> guests,
                              HoleDetail detail);

}  // namespace barmatch

#endif
