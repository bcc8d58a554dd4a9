#include "core/algebra/comparison.h"

#include "core/algebra/reduction.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

// A map into the middle: each column's pivot and, if the pivot's interval repeats, the
// reduced column's part on the bars equal to it.
struct Leg {
  Partners pivots;
  SparseMatrix parts;
};

Leg reduce_leg(const BarMap& map, Field field) {
  const SparseMatrix reduced = reduced_matrix(map, field);
  const Vec<Index> row_class = first_equal(map.codomain);
  Leg leg{Partners(reduced.columns(), kNone), {}};
  for (Index j = 0; j < reduced.columns(); ++j) {
    checkpoint(j);
    if (!reduced[j].empty()) {
      const Index pivot = leg.pivots[j] = reduced[j].back().index;
      const Index first = row_class[pivot];
      if (first + 1 < row_class.size() && row_class[first + 1] == first) {
        for (const Entry& entry : reduced[j]) {
          if (entry.index >= first) leg.parts.entries.push_back(entry);
        }
      }
    }
    leg.parts.close_column();
  }
  return leg;
}

Leg make_leg(const SortedMap& sorted, Middle middle, bool repeats, Field field) {
  if (repeats) {
    return middle == Middle::codomain ? reduce_leg(sorted.map, field)
                                      : reduce_leg(dual(sorted.map), field);
  }
  if (middle == Middle::codomain) return {sorted.partners, {}};
  Partners pivots(sorted.map.codomain.size(), kNone);
  for (Index j = 0; j < sorted.partners.size(); ++j) {
    if (sorted.partners[j] != kNone) {
      pivots[pivots.size() - 1 - sorted.partners[j]] =
          static_cast<Index>(sorted.partners.size() - 1 - j);
    }
  }
  return {pivots, {}};
}

// For each right column with a part, the left one that it is paired with, or kNone. Left
// parts are tagged, in rows of their own, with their numbers. A right part that earlier
// ones cancel is then left with the tag of the last left part that this took.
Partners relative_position(const Leg& left, const Leg& right, std::size_t rows,
                           Field field) {
  const Index tags = left.parts.columns();
  BarMap flags;
  for (const Leg* leg : {&left, &right}) {
    for (Index j = 0; j < leg->parts.columns(); ++j) {
      if (leg == &left && !leg->parts[j].empty()) flags.matrix.entries.push_back({j, 1});
      for (const Entry& entry : leg->parts[j])
        flags.matrix.entries.push_back({tags + entry.index, entry.value});
      flags.matrix.close_column();
    }
  }
  flags.domain.assign(flags.matrix.columns(), {0, kNever});
  flags.codomain.assign(tags + rows, {0, kNever});
  Partners pivots = additive_matching(flags, field);
  pivots.erase(pivots.begin(), pivots.begin() + tags);
  for (Index& pivot : pivots) pivot = pivot < tags ? pivot : kNone;
  return pivots;
}

}  // namespace

Comparison compare(const SortedMap& left, const SortedMap& right,
                   std::array<std::size_t, 2> bars, Middle middle, Field field) {
  const bool into = middle == Middle::codomain;
  const Vec<Bar>& shared = into ? left.map.codomain : left.map.domain;
  const bool repeats = has_repeats(shared);
  std::array<Leg, 2> legs;
  run_tasks(2, [&](std::size_t k, std::size_t /*worker*/) {
    legs[k] = make_leg(k == 0 ? left : right, middle, repeats, field);
  });
  Vec<Index> holder(shared.size(), kNone);
  for (Index j = 0; j < legs[0].pivots.size(); ++j) {
    if (legs[0].pivots[j] != kNone) holder[legs[0].pivots[j]] = j;
  }
  const Partners tied =
      repeats ? relative_position(legs[0], legs[1], shared.size(), field) : Partners();
  // The dual map has the rows for columns and the reverse, both from last to first.
  const auto source = [into](const SortedMap& sorted, bool of_column, Index k) {
    const Vec<Index>& list =
        into == of_column ? sorted.domain_source : sorted.codomain_source;
    return list[into ? k : list.size() - 1 - k];
  };
  Comparison result{Partners(bars[0], kNone), {}};
  for (const std::size_t side : {0, 1}) {
    const SortedMap& sorted = side == 0 ? left : right;
    result.middle[side].assign(bars[side], kNone);
    for (Index k = 0; k < legs[side].pivots.size(); ++k) {
      const Index pivot = legs[side].pivots[k];
      if (pivot != kNone)
        result.middle[side][source(sorted, true, k)] = source(sorted, false, pivot);
    }
  }
  for (Index k = 0; k < legs[1].pivots.size(); ++k) {
    const Index pivot = legs[1].pivots[k];
    if (pivot == kNone) continue;
    const Index j = repeats && !legs[1].parts[k].empty() ? tied[k] : holder[pivot];
    if (j == kNone) continue;
    result.partners[source(left, true, j)] = source(right, true, k);
  }
  return result;
}

}  // namespace barmatch
