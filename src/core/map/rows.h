// Matchings as the rows that users see: one for each pair, and each bar without one.
#ifndef BARMATCH_CORE_MAP_ROWS_H
#define BARMATCH_CORE_MAP_ROWS_H

#include "core/map/pipeline.h"

namespace barmatch {

// The bar that each row has on either side, or kNone.
struct Rows {
  Vec<Index> left;
  Vec<Index> right;
};

// From the longest bar down, and then by their endpoints.
Rows matching_rows(Span<Bar> left, Span<Bar> right, Span<Index> partners);

// The affinity of Reani and Bobrowski between two bars that meet in a middle one.
// Infinite bars end at `end_time`.
double affinity(const Bar& x, const Bar& y, const Bar& middle, double end_time);

struct ComparedRows : Rows {
  Vec<double> affinity;
};

// The rows of some `pairs` of a degree, in the same order, and then by falling affinity.
ComparedRows compared_rows(const ComparedDegree& degree, const Comparison& pairs,
                           double end_time);

}  // namespace barmatch

#endif
