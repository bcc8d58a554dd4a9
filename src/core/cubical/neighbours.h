// Compares each pixel of an image with its neighbours.
#ifndef BARMATCH_CORE_CUBICAL_NEIGHBOURS_H
#define BARMATCH_CORE_CUBICAL_NEIGHBOURS_H

#include "core/cubical/grid.h"

namespace barmatch {

// Pixels are compared in runs of this length, so the last may reach past a line's end.
constexpr Index kRun = 16;

// For each pixel of a line of times that are laid out by sites, sets a bit for each
// neighbour that enters earlier. The bits count through the block of 3, 3 x 3 or
// 3 x 3 x 3 around it. Ties go by position, and the border, being NaN, is never earlier.
void earlier_neighbours(const Grid& grid, const double* line, Index* earlier);

}  // namespace barmatch

#endif
