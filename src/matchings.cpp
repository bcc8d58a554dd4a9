// R's entry point for the matching of a map, as a table.
#include "table.h"

using namespace barmatch;
using Rcpp::List;

// The columns of a `bar_matching`. Each degree has two barcodes and `partner`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_matching_rows(const Rcpp::List& degrees, double sign,
                             const Rcpp::List& control) {
  std::array<std::vector<Vec<Bar>>, 2> bars;
  std::vector<Partners> partners;
  for (const List degree : degrees) {
    bars[0].push_back(read_bars(degree["domain"]));
    bars[1].push_back(read_bars(degree["codomain"]));
    partners.push_back(read_numbers(degree["partner"]));
  }
  std::vector<Rows> rows(partners.size());
  run(control, [&] {
    parallel_each(rows.size(), 1, [&](Index d) {
      rows[d] = matching_rows(bars[0][d], bars[1][d], partners[d]);
    });
  });
  Table table(addresses(rows));
  std::array<std::vector<Span<Bar>>, 2> views;
  for (const std::size_t side : {0, 1}) {
    const std::string name = side == 0 ? "domain" : "codomain";
    views.at(side).assign(bars.at(side).begin(), bars.at(side).end());
    table.add_numbers(name + "_bar", side, [](std::size_t /*d*/, Index i) { return i; });
    table.add_times(name + "_birth", side, views.at(side), &Bar::birth, sign);
    table.add_times(name + "_death", side, views.at(side), &Bar::death, sign);
  }
  table.add_times("image_birth", 0, views[0], &Bar::birth, sign, true);
  table.add_times("image_death", 1, views[1], &Bar::death, sign, true);
  return table.fill(control);
}
