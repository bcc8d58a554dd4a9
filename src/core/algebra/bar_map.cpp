#include "core/algebra/bar_map.h"

#include <iterator>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// Orders by one end and then the other, leaving out the empty bars.
Vec<Index> order_bars(const Vec<Bar>& bars, double Bar::*major, double Bar::*minor) {
  Vec<Index> order = order_by(
      bars.size(), [&](Index i) { return std::pair(bars[i].*major, bars[i].*minor); });
  order.erase(std::remove_if(order.begin(), order.end(),
                             [&](Index i) { return bars[i].birth >= bars[i].death; }),
              order.end());
  return order;
}

}  // namespace

void Barcode::share_death_ranks(Span<double> vertex_births) {
  const auto site = [&](Index bar) {
    std::array<Vertex, 2> ends = end_edges[bar].death;
    for (const Vertex v : end_edges[bar].death) {
      if (!vertex_births.empty() && vertex_births[v] == bars[bar].death) ends = {v, v};
    }
    return ends;
  };
  Index ranks = 0;
  for (Index bar = 0; bar < bars.size(); ++bar) {
    if (bars[bar].death < kNever) ranks = std::max(ranks, death_ranks[bar] + 1);
  }
  Vec<Index> by_rank(ranks, kNone);
  for (Index bar = 0; bar < bars.size(); ++bar) {
    if (bars[bar].death < kNever) by_rank[death_ranks[bar]] = bar;
  }
  Index last = kNone;
  for (const Index bar : by_rank) {
    if (bar == kNone) continue;
    if (last != kNone && bars[last].death == bars[bar].death && site(last) == site(bar))
      death_ranks[bar] = death_ranks[last];
    last = bar;
  }
}

Vec<Index> column_order(const Vec<Bar>& bars) {
  return order_bars(bars, &Bar::birth, &Bar::death);
}

Vec<Index> row_order(const Vec<Bar>& bars) {
  return order_bars(bars, &Bar::death, &Bar::birth);
}

SortedMap pick_bars(const Vec<Bar>& domain, const Vec<Bar>& codomain, Vec<Index> columns,
                    Vec<Index> rows) {
  return {{gather(domain, columns), gather(codomain, rows), {}},
          {},
          std::move(columns),
          std::move(rows)};
}

SortedMap sort_bars(const Vec<Bar>& domain, const Vec<Bar>& codomain) {
  return pick_bars(domain, codomain, column_order(domain), row_order(codomain));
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
      if (i == kNone || map.codomain[i].death <= map.domain[j].birth ||
          map.domain[j].death <= map.domain[j].birth)
        continue;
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

Partners unsorted_partners(const SortedMap& sorted, const Partners& partners,
                           std::size_t columns) {
  Partners result(columns, kNone);
  for (Index j = 0; j < partners.size(); ++j) {
    if (partners[j] != kNone)
      result[sorted.domain_source[j]] = sorted.codomain_source[partners[j]];
  }
  return result;
}

Partners sorted_partners(const SortedMap& sorted, const Partners& partners,
                         std::size_t rows) {
  return translated(gather(partners, sorted.domain_source),
                    positions_in(sorted.codomain_source, rows));
}

SortedMap sort_map(const BarMap& map) {
  SortedMap sorted = sort_bars(map.domain, map.codomain);
  arrange(sorted, map.matrix, map.codomain.size());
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
