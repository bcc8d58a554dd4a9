// The loops of two masks in space. They are no regions, so they are paired by homology.
#ifndef BARMATCH_CORE_MASKS_TUNNELS_H
#define BARMATCH_CORE_MASKS_TUNNELS_H

#include "core/map/pipeline.h"
#include "core/masks/pairing.h"

namespace barmatch {

// Gives the loops without a partner their places and sizes. `loops` is degree 1 of the
// comparison of the masks, and `sides` are those of the two masks.
void place_tunnels(const MaskPair& pair, const Settings& settings,
                   const std::array<std::unique_ptr<Side>, 2>& sides,
                   ComparedDegree& loops);

// Pairs the loops through the masks' signed distances up to the slack. The bars of
// those that are alive at distance 0 are a basis of the masks' loops, and become the bars
// of `loops`. Returns their cycles, if these are asked for.
//
// A displacement can close a narrow tunnel in the union at every distance. So the masks
// are also compared after their common_offset() is undone, and the better result counts.
std::array<Chains, 2> pair_tunnels_with_slack(const MaskPair& pair,
                                              const Settings& settings, bool with_cycles,
                                              ComparedDegree& loops);

}  // namespace barmatch

#endif
