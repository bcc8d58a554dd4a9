// Pairs the regions of one phase of two masks.
//
// Regions that overlap form groups, and each group with regions of both masks has one
// pair. That is the count of the matching through the union or the intersection, which
// leaves free which of the equal bars are the partners. Here they are the two that share
// the most pixels.
//
// With slack, an overlap counts only if no displacement by the slack could have made it:
// it must reach the core of one of the two regions. A region without such an overlap
// joins the group of the region that it most nearly coincides with.
#ifndef BARMATCH_CORE_MASKS_PAIRING_H
#define BARMATCH_CORE_MASKS_PAIRING_H

#include "core/masks/regions.h"

namespace barmatch {

// Two masks of one shape, and how they are to be compared.
struct MaskPair {
  Shape shape;
  std::array<Mask, 2> masks;
  bool pixels_are_cells;
  bool through_union;
  Triplet slack;
  std::size_t zoom;  // As in find_regions().
  double level;      // When the pixels of both masks enter.

  bool has_slack() const { return slack[0] + slack[1] + slack[2] > 0; }
};

struct PairedRegions {
  std::array<Regions, 2> regions;
  // For each region, its group, and its partner in the other mask or kNone.
  std::array<Vec<Index>, 2> group;
  std::array<Vec<Index>, 2> partner;
  // Whether its group has a region of the other mask, be that only the outside.
  std::array<Vec<std::uint8_t>, 2> has_counterpart;
  // Whether the other mask joins it to a further region: both overlap one region of the
  // other mask more than any other. A region that is merely displaced is not joined.
  std::array<Vec<std::uint8_t>, 2> is_joined;
  // As from regions_in_reach(), with the slack. Empty without slack.
  std::array<Vec<Index>, 2> in_reach;
};

PairedRegions pair_regions(const MaskPair& pair, Phase phase);

// For each region of one mask without a partner, the pixel of its error: the bridge by
// which the other mask joins it to another region or, if there is none, its own centre.
Vec<Index> error_places(const MaskPair& pair, Phase phase, const PairedRegions& paired,
                        std::size_t side);

}  // namespace barmatch

#endif
