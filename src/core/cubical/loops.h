// The cycles of an image as simplices on its pixels, and its tight loops.
#ifndef BARMATCH_CORE_CUBICAL_LOOPS_H
#define BARMATCH_CORE_CUBICAL_LOOPS_H

#include "core/cells/homology.h"
#include "core/cubical/flow.h"

namespace barmatch {

// Adds the barycentric subdivision of a cube, with the centre of each face moved to its
// owner. `flag` is room to work in, and is empty before and after.
void subdivide(const Grid& grid, Field field, Cube cube, Coefficient value,
               Vec<Vertex>& flag, Chains& out);

// For an image of two axes, and for one of three.
std::vector<Loop> pixel_rims(const Grid& grid, Field field, const Side& side,
                             Span<LoopTask> tasks);
std::vector<Loop> voxel_loops(const Grid& grid, Field field, const Barcode& barcode,
                              Span<LoopTask> tasks, EdgeFlow& flow,
                              const CellHomology& homology);

}  // namespace barmatch

#endif
