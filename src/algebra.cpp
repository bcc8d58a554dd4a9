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
  for (const List matrix : list) matrices.push_back(read_matrix(matrix));
  return matrices;
}

Rail read_rail(const List& rail) {
  const Span<int> dimensions = view_integers(rail["dimensions"]);
  return {{dimensions.begin(), dimensions.end()}, read_matrices(rail["steps"])};
}

}  // namespace

// Bars, and the entries of a column, may come in any order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sort_map(const Rcpp::List& degree, const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Settings settings = read_settings(control);
  SortedMap sorted;
  run(control,
      [&] { sorted = sort_map(map.domain, map.codomain, map.matrix, settings.field); });
  return write_map(sorted);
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
  SortedMap sorted;
  run(control, [&] { sorted = ladder_map(ladder, field); });
  return write_map(sorted);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_reduced_matrix(const Rcpp::List& degree, const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Field field = read_field(control);
  SparseMatrix reduced;
  run(control, [&] { reduced = reduced_matrix(map, field); });
  return write_matrix(reduced);
}

// M_f, or else chi_f.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_other_matching(const Rcpp::List& degree, bool block,
                                       const Rcpp::List& control) {
  const BarMap map = read_map(degree);
  const Partners additive = read_numbers(degree["partner"]);
  const Field field = read_field(control);
  Partners partners;
  run(control, [&] {
    partners = block ? block_matching(map, additive, field)
                     : bauer_lesnick_matching(map, additive);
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
      [&] { bars = kernel ? kernel_bars(map, field) : cokernel_bars(map, field); });
  return write_bars(bars);
}
