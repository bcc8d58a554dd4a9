// How much of each region of one mask lies within the slack of each region of the other,
// and how far two masks are displaced as a whole.
#ifndef BARMATCH_CORE_MASKS_REACH_H
#define BARMATCH_CORE_MASKS_REACH_H

#include <functional>

#include "core/masks/regions.h"

namespace barmatch {

// Calls report(own, other, pixels) with the number of pixels of the region `own` that
// have a pixel of the region `other` in their box, wherever there are any. Only the
// pixels of `wanted` regions count. `in_reach` is regions_in_reach() of `others`.
void count_in_reach(const Regions& own, Span<std::uint8_t> wanted, const Regions& others,
                    Span<Index> in_reach, const Shape& shape, const Triplet& radius,
                    const std::function<void(Index, Index, Index)>& report);

using Offset = std::array<std::ptrdiff_t, 3>;

// The offset within `radius`, and of at most 5 along each axis, by which most pixels of
// the first mask land on the second. It is 0 unless one offset is the best, and the
// shortest such.
Offset common_offset(const Mask& first, const Mask& second, const Shape& shape,
                     const Triplet& radius);

}  // namespace barmatch

#endif
