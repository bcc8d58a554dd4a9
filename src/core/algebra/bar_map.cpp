#include "core/algebra/bar_map.h"

#include <cmath>
#include <iterator>

#include "core/algebra/reduction.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

struct Endpoint {
  double value;
  double roundoff;
  double* place;
};

// Orders by one end and then the other, leaving out the empty bars.
Vec<Index> order_bars(const Vec<Bar>& bars, double Bar::*major, double Bar::*minor) {
  Vec<Index> order = order_by(
      bars.size(), [&](Index i) { return std::pair(bars[i].*major, bars[i].*minor); });
  order.erase(std::remove_if(order.begin(), order.end(),
                             [&](Index i) { return bars[i].birth >= bars[i].death; }),
              order.end());
  return order;
}

// Sorts each run of equal bars by falling key, and notes whether any bar moved.
template <class Key>
Vec<Index> order_within_ties(const Vec<Bar>& bars, const Key& key, bool& moved) {
  Vec<Index> order = identity_order(bars.size());
  const auto falling = [&](Index a, Index b) { return key(a) > key(b); };
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::find_if(first, order.end(),
                                   [&](Index i) { return !(bars[i] == bars[*first]); });
    if (!std::is_sorted(first, last, falling)) {
      std::stable_sort(first, last, falling);
      moved = true;
    }
    first = last;
  }
  return order;
}

}  // namespace

void merge_endpoints(const std::vector<Barcode*>& barcodes, double tolerance) {
  if (tolerance == 0) return;
  Vec<Endpoint> endpoints;
  std::size_t bars = 0;
  for (const Barcode* barcode : barcodes) bars += barcode->bars.size();
  endpoints.reserve(2 * bars + 1);
  // Births at an exact 0 are most of degree 0, and one stands for them all.
  double zero = kNever;
  for (Barcode* barcode : barcodes) {
    for (std::size_t i = 0; i < barcode->bars.size(); ++i) {
      for (double Bar::*end : {&Bar::birth, &Bar::death}) {
        double& value = barcode->bars[i].*end;
        const double roundoff = barcode->roundoff.empty() ? 0 : barcode->roundoff[i].*end;
        if (value == 0 && roundoff == 0) {
          zero = 0;
        } else if (std::isfinite(value)) {
          endpoints.push_back(
              {value, roundoff + std::abs(value) * tolerance / 2, &value});
        }
      }
    }
  }
  if (zero == 0) endpoints.push_back({0, 0, &zero});
  const Vec<Index> order =
      order_by(endpoints.size(), [&](Index k) { return endpoints[k].value; });
  const auto rising = [&](std::size_t k) -> const Endpoint& {
    return endpoints[order[k]];
  };
  for (std::size_t first = 0, last = 0; first < endpoints.size(); first = last) {
    double reach = rising(first).value;
    double target = reach;
    while (last < endpoints.size()) {
      const double value = rising(last).value;
      double roundoff = 0;
      std::size_t end = last;
      for (; end < endpoints.size() && rising(end).value == value; ++end) {
        roundoff = std::max(roundoff, rising(end).roundoff);
      }
      if (value - roundoff > reach) break;
      reach = std::max(reach, value + roundoff);
      if (value == 0) target = 0;
      last = end;
    }
    for (std::size_t k = first; k < last; ++k) {
      if (rising(k).value != target) *rising(k).place = target;
    }
  }
}

Vec<Index> column_order(const Vec<Bar>& bars) {
  return order_bars(bars, &Bar::birth, &Bar::death);
}

Vec<Index> row_order(const Vec<Bar>& bars) {
  return order_bars(bars, &Bar::death, &Bar::birth);
}

SortedMap sort_bars(const Vec<Bar>& domain, const Vec<Bar>& codomain) {
  SortedMap sorted;
  sorted.domain_source = column_order(domain);
  sorted.codomain_source = row_order(codomain);
  sorted.map.domain = gather(domain, sorted.domain_source);
  sorted.map.codomain = gather(codomain, sorted.codomain_source);
  return sorted;
}

// An entry whose row is dead at its column's birth, as merging can leave, is zero.
void arrange(SortedMap& sorted, const SparseMatrix& matrix, std::size_t rows) {
  const Vec<Index> row_of = positions_in(sorted.codomain_source, rows);
  const BarMap& map = sorted.map;
  SparseMatrix result;
  result.entries.reserve(matrix.entries.size());
  for (Index j = 0; j < map.domain.size(); ++j) {
    checkpoint(j);
    for (const Entry& entry : matrix[sorted.domain_source[j]]) {
      const Index i = row_of[entry.index];
      if (i == kNone || map.codomain[i].death <= map.domain[j].birth) continue;
      if (!can_map(map.domain[j], map.codomain[i])) {
        throw BadInput(
            "The map sends edges to later ones by a margin close to `tolerance`. "
            "Raise `tolerance`, or correct the times.");
      }
      result.entries.push_back({i, entry.value});
    }
    const auto first = result.entries.begin() + result.start.back();
    if (!std::is_sorted(first, result.entries.end()))
      std::sort(first, result.entries.end());
    result.close_column();
  }
  sorted.map.matrix = std::move(result);
}

// A column is reduced only by earlier columns with lower pivots, and likewise for
// rows. So ordering equal bars along the anti-diagonal keeps every pivot a pivot.
bool order_ties(SortedMap& sorted) {
  bool moved = false;
  Partners& partners = sorted.partners;
  Vec<Index> column_of(sorted.map.codomain.size(), kNone);
  for (Index j = 0; j < partners.size(); ++j) {
    if (partners[j] != kNone) column_of[partners[j]] = j;
  }
  const Vec<Index> rows = order_within_ties(
      sorted.map.codomain, [&](Index i) { return column_of[i]; }, moved);
  for (Index i = 0; i < rows.size(); ++i) {
    if (column_of[rows[i]] != kNone) partners[column_of[rows[i]]] = i;
  }
  const Vec<Index> columns = order_within_ties(
      sorted.map.domain,
      [&](Index j) { return partners[j] == kNone ? 0 : partners[j] + 1; }, moved);
  partners = gather(partners, columns);
  sorted.domain_source = gather(sorted.domain_source, columns);
  sorted.codomain_source = gather(sorted.codomain_source, rows);
  return moved;
}

SortedMap sort_map(const Vec<Bar>& domain, const Vec<Bar>& codomain,
                   const SparseMatrix& matrix, Field field) {
  SortedMap sorted = sort_bars(domain, codomain);
  arrange(sorted, matrix, codomain.size());
  sorted.partners = additive_matching(sorted.map, field);
  if (order_ties(sorted)) arrange(sorted, matrix, codomain.size());
  return sorted;
}

BarMap dual(const BarMap& map) {
  BarMap result;
  std::transform(map.codomain.rbegin(), map.codomain.rend(),
                 std::back_inserter(result.domain), reversed);
  std::transform(map.domain.rbegin(), map.domain.rend(),
                 std::back_inserter(result.codomain), reversed);
  const std::size_t rows = map.codomain.size();
  // Reversing the whole list of entries reverses both the columns and the rows.
  SparseMatrix& matrix = result.matrix = transposed(map.matrix, rows);
  std::reverse(matrix.entries.begin(), matrix.entries.end());
  std::reverse(matrix.start.begin(), matrix.start.end());
  for (Index& start : matrix.start)
    start = static_cast<Index>(matrix.entries.size()) - start;
  for (Entry& entry : matrix.entries)
    entry.index = map.matrix.columns() - 1 - entry.index;
  return result;
}

Vec<Index> first_equal(const Vec<Bar>& bars) {
  Vec<Index> first = identity_order(bars.size());
  for (std::size_t i = 1; i < bars.size(); ++i) {
    if (bars[i] == bars[i - 1]) first[i] = first[i - 1];
  }
  return first;
}

}  // namespace barmatch
