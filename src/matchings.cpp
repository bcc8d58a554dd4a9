// R's entry point for the matching of a map, as a table.
#include "table.h"

using namespace barmatch;
using Rcpp::List;

// The columns of a `bar_matching`. Each degree has two barcodes and `partner`, and
// with `traded` also the `local` partners.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_matching_rows(const Rcpp::List& degrees, double sign, bool traded,
                             const Rcpp::List& control) {
  std::array<std::vector<Vec<Bar>>, 2> bars;
  std::vector<Partners> partners;
  std::vector<Partners> local;
  for (const List degree : degrees) {
    bars[0].push_back(read_bars(degree["domain"]));
    bars[1].push_back(read_bars(degree["codomain"]));
    const auto read = [&](const char* name) {
      return read_partners(degree[name], bars[0].back().size(), bars[1].back().size());
    };
    partners.push_back(read("partner"));
    if (traded) local.push_back(read("local"));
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
  for (const auto end : {&Bar::birth, &Bar::death}) {
    table.add<Rcpp::NumericVector>(
        end == &Bar::birth ? "image_birth" : "image_death",
        [&, end](std::size_t d, std::size_t k) {
          const Index j = rows[d].left[k];
          const Index i = rows[d].right[k];
          return j == kNone || i == kNone
                     ? NA_REAL
                     : sign * overlap(bars[0][d][j], bars[1][d][i]).*end + 0.0;
        });
  }
  if (traded) table.add_traded([&](std::size_t d, Index j) { return local[d][j]; });
  return table.fill(control);
}
