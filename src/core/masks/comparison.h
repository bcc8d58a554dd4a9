// Two images are masks if all their pixels enter at one time, or never. All their bars
// are then equal, so the matching fixes only how many have a partner. This says which.
#ifndef BARMATCH_CORE_MASKS_COMPARISON_H
#define BARMATCH_CORE_MASKS_COMPARISON_H

#include <optional>

#include "core/cubical/grid.h"
#include "core/masks/tunnels.h"

namespace barmatch {

// `slack` has a number for each of the images' sizes, or is empty. Gives nothing unless
// the images are masks.
std::optional<MaskPair> as_masks(const Image& left, const Image& right, Middle role,
                                 Span<std::int32_t> slack, std::size_t zoom);

// The bars of two masks without partners or shared parts, which is all that pair_masks()
// needs if there is slack. `known` is the side of `left`, if an earlier comparison has
// kept it.
ComparisonResult unpaired_masks(const Filtration& left, const Filtration& right,
                                Settings settings, bool keep_sides,
                                std::unique_ptr<Side> known);

// Rewrites the partners and shared parts of the comparison of two masks, and adds the
// sizes. Components, holes and cavities keep their numbers in the sides. With
// `keep_sides`, it returns the cycles of the loops if these are no longer the sides' own;
// without, it releases the sides as soon as it can.
std::optional<std::array<Chains, 2>> pair_masks(const MaskPair& pair,
                                                const Settings& settings, bool keep_sides,
                                                ComparisonResult& result);

}  // namespace barmatch

#endif
