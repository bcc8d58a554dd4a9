#include "core/algebra/comparison.h"

#include "core/algebra/reduction.h"

namespace barmatch {
namespace {

// A map into the middle, with each row's number in the common basis.
struct Leg {
  Leg(const SortedMap& sorted, Middle middle)
      : map(middle == Middle::codomain ? sorted.map : dual(sorted.map)),
        source(sorted.codomain_source) {
    if (middle == Middle::domain)
      source.assign(sorted.domain_source.rbegin(), sorted.domain_source.rend());
  }
  BarMap map;
  Vec<Index> source;
};

// Appends each reduced column's part on the bars equal to its pivot. The rows before
// `tags` are free for tagging a column with its own number.
void append_flag(const Leg& leg, const SparseMatrix& reduced, Index tags, bool tagged,
                 SparseMatrix& out) {
  const Vec<Index> row_class = first_equal(leg.map.codomain);
  Column part;
  for (Index j = 0; j < reduced.columns(); ++j) {
    checkpoint();
    part.clear();
    for (const Entry& entry : reduced[j]) {
      if (entry.index >= row_class[reduced[j].back().index])
        part.push_back({tags + leg.source[entry.index], entry.value});
    }
    if (tagged && !part.empty()) part.push_back({j, 1});
    std::sort(part.begin(), part.end());
    out.append(part);
  }
}

}  // namespace

Comparison compare(const SortedMap& left, const SortedMap& right, Middle middle,
                   Field field) {
  const Leg first(left, middle);
  const Leg second(right, middle);
  const SparseMatrix reduced = reduced_matrix(first.map, field);
  const Index tags = reduced.columns();
  // A right vector that earlier ones cancel is left with the tag of the last left
  // vector that this took.
  BarMap flags;
  append_flag(first, reduced, tags, true, flags.matrix);
  append_flag(second, reduced_matrix(second.map, field), tags, false, flags.matrix);
  const Index bars =
      first.source.empty()
          ? 0
          : *std::max_element(first.source.begin(), first.source.end()) + 1;
  flags.domain.assign(flags.matrix.columns(), {0, kNever});
  flags.codomain.assign(std::size_t{tags} + bars, {0, kNever});
  const Partners pivots = additive_matching(flags, field);

  Comparison result{first.map.domain, second.map.domain, Partners(tags, kNone),
                    Vec<Bar>(tags, {0, 0})};
  for (Index k = 0; k < result.right.size(); ++k) {
    const Index j = pivots[tags + k];
    if (j >= tags) continue;
    result.partners[j] = k;
    result.middle[j] = first.map.codomain[reduced[j].back().index];
  }
  if (middle == Middle::domain) {
    for (Vec<Bar>* list : {&result.left, &result.right, &result.middle}) {
      std::transform(list->begin(), list->end(), list->begin(), reversed);
    }
  }
  return result;
}

}  // namespace barmatch
