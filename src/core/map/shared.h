// What becomes of each bar in the other data set, and where.
//
// A bar is shared while it, its partner and their bar in the union are all alive. Before
// that the other side lacks what the feature needs, and after that it covers the feature.
#ifndef BARMATCH_CORE_MAP_SHARED_H
#define BARMATCH_CORE_MAP_SHARED_H

#include "core/map/side.h"

namespace barmatch {

// The bar is shared during [from, until), and birth <= from <= until <= death.
struct SharedPart {
  double from;
  double until;
  Vertex at;  // Where the larger of the two other parts arises; kNone if both are empty.
  // In degree 0, the vertices of the cluster just before it ends. Where the other side
  // lacks one of the two that join in the union, they are those of that one. It is 0 for
  // a cluster of several points that does not stand apart.
  Index points = 0;
};

// Whether the other side lacks the feature for at least as long as it covers it. This
// names the change, and decides where it is placed.
bool is_lacking(const Bar& bar, const SharedPart& part, double end_time);

// The share of a bar that is shared. A bar that never dies ends at `end_time`; if that
// is infinite too, the bar is kept exactly if it is shared for ever.
double kept_share(const Bar& bar, const SharedPart& part, double end_time);

// One of the three filtrations of a comparison, with one degree of its bars.
struct SideInDegree {
  const Filtration& filtration;
  const Side& side;
  std::size_t vertices;
  Span<Vertex> map;  // Between its vertices and the middle's. Empty for the identity.
  bool has_cycles;   // Whether the search for places may ask the side for cycles.
  Span<Bar> bars;    // In the side's own order, with their endpoints merged.
};

// For each bar of one member, its partner and its bar in the middle, or kNone.
struct Ties {
  Span<Index> partners;
  Span<Index> middle;
};

// The shared part of `bar`, which is bar j of its side, without its place. Through an
// intersection, a bar is shared from the birth of its bar in the intersection until it or
// its partner dies.
SharedPart shared_in_union(const Bar& bar, Index j, Span<Bar> other, Span<Bar> middle,
                           const Ties& ties);
SharedPart shared_in_intersection(const Bar& bar, Index j, Span<Bar> other,
                                  Span<Bar> middle, const Ties& ties);

// Over the bars `own`, the longest part that the other side lacks, and the longest that
// it covers. `middle` are the bars of the union. A lacking part counts from the birth of
// the union's bar, which unlike its own is the same however the union is split.
std::array<double, 2> longest_parts(Span<Bar> own, Span<Bar> other, Span<Bar> middle,
                                    const Ties& ties, double end_time);

// The shared parts of the bars of `own`, at vertices of the union.
Vec<SharedPart> shared_parts_in_union(const SideInDegree& own, const SideInDegree& other,
                                      const SideInDegree& middle, std::size_t degree,
                                      const Ties& ties, double end_time);

// The same through an intersection, at vertices of `own`.
Vec<SharedPart> shared_parts_in_intersection(const SideInDegree& own,
                                             const SideInDegree& other,
                                             const SideInDegree& middle,
                                             std::size_t degree, const Ties& ties,
                                             double end_time);

}  // namespace barmatch

#endif
