// The bars of a sequence of filtrations: where each lies, and which it continues.
#ifndef BARMATCH_CORE_MAP_TRACKS_H
#define BARMATCH_CORE_MAP_TRACKS_H

#include "core/map/objects.h"

namespace barmatch {

// One degree of one frame, numbered as in its own barcode.
struct LinkedBars {
  Vec<Bar> bars;
  bool deepest = false;  // Whether the last of them is a deepest hole.
  Vec<Index> source;     // Their numbers in the side.
  Vec<Index> before;     // The bars that they continue in the frame before, or kNone.
  Vec<Index> origin;     // For an object that continues none, the one that it split from.
  Vec<double> affinity;
  Vec<double>
      kept;  // The lesser of the shares that a bar and the one before have in common.
  Vec<Vertex> born_at;
  // Bar by bar, the sum of each column of the frame's `values` over its vertices. Those
  // are its object or cluster, the lining of its hole, or its cycle. A cycle that is not
  // among the longest has only the two ends of an edge across it, and is not `whole`.
  Vec<double> sums;
  Vec<double> squares;  // Bar by bar, the sum of the squares of those values.
  Vec<std::uint8_t> whole;
};

struct TrackedFrame {
  // `values` has a row for each vertex: its weight, 0 or 1, and then its place times
  // that.
  TrackedFrame(const Side& side, const Filtration& filtration, Span<double> values,
               const Settings& settings);

  // `compared` has the `earlier` frame on its left and this one on its right. The
  // partners of masks are chosen by their pixels already; otherwise the objects choose
  // first.
  void follow(const TrackedFrame& earlier, const ComparisonResult& compared,
              Span<Overlap> shared, bool of_masks);

  Objects objects;
  bool of_points;
  std::vector<LinkedBars> degrees;
};

}  // namespace barmatch

#endif
