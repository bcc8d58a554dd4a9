#include "core/map/rows.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

Rows unsorted_rows(Span<Bar> left, Span<Bar> right, Span<Index> partners) {
  Rows rows;
  rows.left.reserve(left.size() + right.size());
  rows.right.reserve(left.size() + right.size());
  Vec<std::uint8_t> taken(right.size(), 0);
  for (Index j = 0; j < left.size(); ++j) {
    if (left[j].birth >= left[j].death) continue;
    rows.left.push_back(j);
    rows.right.push_back(partners[j]);
    if (partners[j] != kNone) taken[partners[j]] = 1;
  }
  for (Index i = 0; i < right.size(); ++i) {
    if (taken[i] != 0 || right[i].birth >= right[i].death) continue;
    rows.left.push_back(kNone);
    rows.right.push_back(i);
  }
  return rows;
}

Vec<double> negated_lengths(const Rows& rows, Span<Bar> left, Span<Bar> right) {
  const auto of = [](Span<Bar> bars, Index i) {
    return i == kNone ? 0 : bars[i].birth - bars[i].death;
  };
  Vec<double> result(rows.left.size());
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k] = std::min(of(left, rows.left[k]), of(right, rows.right[k]));
  return result;
}

double jaccard(Bar a, Bar b, double end_time) {
  a.death = std::max(a.birth, std::min(a.death, end_time));
  b.death = std::max(b.birth, std::min(b.death, end_time));
  const Bar both = overlap(a, b);
  const double common = std::max(0.0, both.death - both.birth);
  const double either = std::max(a.death, b.death) - std::min(a.birth, b.birth);
  return common == either ? 1 : common / either;
}

// The order of the `rows`. Rows with equal endpoints go by falling weight(row).
template <class Weight>
Vec<Index> row_sequence(const Rows& rows, Span<Bar> left, Span<Bar> right,
                        const Weight& weight) {
  const Vec<double> lengths = negated_lengths(rows, left, right);
  const auto ends = [](Span<Bar> bars, Index i) {
    return i == kNone ? Bar{kNever, kNever} : bars[i];
  };
  Vec<Index> order = order_by(lengths.size(), [&](Index k) { return lengths[k]; });
  for (std::size_t first = 0, last = 0; first < order.size(); first = last) {
    while (last < order.size() && lengths[order[last]] == lengths[order[first]]) ++last;
    sort_by_key(&order[first], last - first, [&](Index k) {
      const Bar x = ends(left, rows.left[k]);
      const Bar y = ends(right, rows.right[k]);
      return std::array<double, 5>{x.birth, x.death, y.birth, y.death, -weight(k)};
    });
  }
  return order;
}

}  // namespace

Rows matching_rows(Span<Bar> left, Span<Bar> right, Span<Index> partners) {
  const Rows rows = unsorted_rows(left, right, partners);
  const Vec<Index> order =
      row_sequence(rows, left, right, [](Index /*k*/) { return 0.0; });
  return {gather(rows.left, order), gather(rows.right, order)};
}

double affinity(const Bar& x, const Bar& y, const Bar& middle, double end_time) {
  return jaccard(x, y, end_time) * jaccard(x, overlap(x, middle), end_time) *
         jaccard(y, overlap(y, middle), end_time);
}

ComparedRows compared_rows(const ComparedDegree& degree, const Comparison& pairs,
                           double end_time) {
  const Vec<Bar>& left = degree.barcodes[0].bars;
  const Vec<Bar>& right = degree.barcodes[1].bars;
  const Rows rows = unsorted_rows(left, right, pairs.partners);
  Vec<double> values(rows.left.size(), 0);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Index j = rows.left[k];
    if (j == kNone || rows.right[k] == kNone) continue;
    // The pairs of masks have no bar in the middle, and need none, as all bars are equal.
    const Index middle = pairs.middle[0][j];
    values[k] =
        affinity(left[j], right[rows.right[k]],
                 middle == kNone ? left[j] : degree.barcodes[2].bars[middle], end_time);
  }
  const Vec<Index> order =
      row_sequence(rows, left, right, [&](Index k) { return values[k]; });
  return {{gather(rows.left, order), gather(rows.right, order)}, gather(values, order)};
}

}  // namespace barmatch
