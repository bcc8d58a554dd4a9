// R's entry points for computations on F and on ladders.
#include "convert.h"
#include "core/algebra/invariants.h"
#include "core/algebra/ladder.h"
#include "core/algebra/reduction.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;

namespace {

Field read_field(const List& control) {
  return Field(Rcpp::as<Coefficient>(control["modulus"]));
}

std::vector<SparseMatrix> read_matrices(const List& list) {
  std::vector<SparseMatrix> matrices;
  for (const List matrix : list) {
    const Span<int> shape = view_integers(matrix["shape"]);
    matrices.push_back(read_matrix(matrix, static_cast<std::size_t>(shape[0]),
                                   static_cast<std::size_t>(shape[1])));
  }
  return matrices;
}

Rail read_rail(const List& rail) {
  const Span<int> dimensions = view_integers(rail["dimensions"]);
  return {{dimensions.begin(), dimensions.end()}, read_matrices(rail["steps"])};
}

}  // namespace

// Bars may come in any order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_number_map(const Rcpp::List& degree, const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Field field = read_field(control);
  NumberedMap numbered;
  run(control, [&] { numbered = number_map(map, field); });
  return write_map(numbered);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ladder_map(const Rcpp::List& domain, const Rcpp::List& codomain,
                          const Rcpp::List& rungs, SEXP times,
                          const Rcpp::List& control) {
  const Span<double> steps = view_doubles(times);
  const Ladder ladder{read_rail(domain),
                      read_rail(codomain),
                      read_matrices(rungs),
                      {steps.begin(), steps.end()}};
  const Field field = read_field(control);
  NumberedMap numbered;
  run(control, [&] { numbered = number_map(ladder_map(ladder, field), field); });
  return write_map(numbered);
}

// R is reduced in the paper's order, and comes back by the numbers of the bars.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_reduced_matrix(const Rcpp::List& degree, const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Field field = read_field(control);
  SparseMatrix reduced;
  run(control, [&] {
    const SortedMap sorted = sort_map(map);
    const SparseMatrix columns = reduced_matrix(sorted.map, field);
    Column column;
    for (const Index j : positions_in(sorted.domain_source, map.domain.size())) {
      column.clear();
      for (const Entry& entry : j == kNone ? Span<Entry>() : columns[j])
        column.push_back({sorted.codomain_source[entry.index], entry.value});
      std::sort(column.begin(), column.end());
      reduced.append(column);
    }
  });
  return write_matrix(reduced);
}

// M_f, or else chi_f.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_other_matching(const Rcpp::List& degree, bool block,
                                       const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Partners given =
      read_partners(degree["partner"], map.domain.size(), map.codomain.size());
  const Field field = read_field(control);
  Partners partners;
  run(control, [&] {
    const SortedMap sorted = sort_map(map);
    const Partners additive = sorted_partners(sorted, given, map.codomain.size());
    partners = unsorted_partners(sorted,
                                 block ? block_matching(sorted.map, additive, field)
                                       : bauer_lesnick_matching(sorted.map, additive),
                                 map.domain.size());
  });
  return write_numbers(partners);
}

// The kernel, or else the cokernel.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kernel_bars(const Rcpp::List& degree, bool kernel,
                           const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Field field = read_field(control);
  Vec<Bar> bars;
  run(control,
      [&] { bars = (kernel ? kernel_bars : cokernel_bars)(sort_map(map).map, field); });
  return write_bars(bars);
}
