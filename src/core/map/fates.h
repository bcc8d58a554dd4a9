// What becomes of each bar in the other data set, and where.
//
// A bar is shared while it, its partner and their bar in the union are all alive. Before
// that the other side lacks what the feature needs, and after that it covers the feature.
#ifndef BARMATCH_CORE_MAP_FATES_H
#define BARMATCH_CORE_MAP_FATES_H

#include "core/map/side.h"

namespace barmatch {

// The bar is shared during [from, until), and birth <= from <= until <= death.
struct Fate {
  double from;
  double until;
  Vertex at;  // Where the larger of the two other parts arises; kNone if both are empty.
};

// The share of a bar that is shared. A bar that never dies ends at the horizon; if that
// is infinite too, the bar is kept exactly if it is shared for ever.
double kept_share(const Bar& bar, const Fate& fate, double horizon);

// One of the three filtrations of a comparison, with one degree of its bars.
struct Party {
  const Filtration& filtration;
  const Side& side;
  std::size_t vertices;
  Span<Vertex> map;  // Between its vertices and the middle's. Empty for the identity.
  bool has_cycles;   // Whether the search for places may ask the side for cycles.
  Span<Bar> bars;    // In the side's own order, with their endpoints merged.
};

// For each bar of one party, its partner and its bar in the middle, or kNone.
struct Ties {
  Span<Index> partners;
  Span<Index> middle;
};

// Over the bars `own`, the longest part that the other side lacks, and the longest that
// it covers. `middle` are the bars of the union. A lacking part counts from the birth of
// the union's bar, which unlike its own is the same however the union is split.
std::array<double, 2> longest_parts(Span<Bar> own, Span<Bar> other, Span<Bar> middle,
                                    const Ties& ties, double horizon);

// The fates of the bars of `own`, at vertices of the union.
Vec<Fate> fates_in_union(const Party& own, const Party& other, const Party& middle,
                         std::size_t degree, const Ties& ties, double horizon);

// The same through an intersection, at vertices of `own`. A bar is then shared from the
// birth of its bar in the intersection until it or its partner dies.
Vec<Fate> fates_in_intersection(const Party& own, const Party& other, const Party& middle,
                                std::size_t degree, const Ties& ties, double horizon);

}  // namespace barmatch

#endif
