// The centrelines of a mask, for clDice.
#ifndef BARMATCH_CORE_MASKS_THINNING_H
#define BARMATCH_CORE_MASKS_THINNING_H

#include "core/masks/regions.h"

namespace barmatch {

// Peels a mask from each direction in turn, as Lee, Kashyap and Chu (1994) do. A pixel
// goes unless it ends a line, or its loss would change a component, hole, loop or cavity.
// Pixels are connected across corners.
Mask centrelines(const Mask& mask, const Shape& shape);

}  // namespace barmatch

#endif
