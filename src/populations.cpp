// R's entry points for the trees of populations, and the draws on them.
#include "core/populations/scan.h"
#include "core/populations/tree.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_population_tree(const Rcpp::List& filtration, bool with_neighbours,
                               const Rcpp::List& control) {
  const Cloud cloud = read_cloud(filtration);
  PopulationTree tree;
  run(control, [&] { tree = population_tree(cloud, with_neighbours); });
  const Vec<Branch>& branches = tree.branches;
  const auto numbers = [&](const auto& value) {
    return tabulate<Rcpp::IntegerVector>(
        branches.size(), [&](std::size_t b) { return value(branches[b]); });
  };
  return Rcpp::List::create(
      Named("order") = write_numbers(tree.order),
      Named("first") = numbers([](const Branch& b) { return one_based(b.first); }),
      Named("size") = numbers([](const Branch& b) { return static_cast<int>(b.size); }),
      Named("parent") = numbers([](const Branch& b) { return one_based(b.parent); }),
      Named("leak") = tabulate<Rcpp::NumericVector>(
          branches.size(), [&](std::size_t b) { return branches[b].leak; }),
      Named("neighbours") = tabulate<Rcpp::IntegerVector>(
          kNearest * tree.neighbours.size(),
          [&](std::size_t k) {
            return one_based(tree.neighbours[k / kNearest][k % kNearest]);
          }),
      Named("exact") = tree.exact);
}

// The arguments are those of Ranges and Draws. `seed` is a whole number below 2^53.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_largest_ratios(SEXP first, SEXP size, int points,
                                       const Rcpp::List& given, SEXP free, int count,
                                       double seed, const Rcpp::List& control) {
  const Vec<Index> starts = read_numbers(first);
  const Span<int> lengths = view_integers(size);
  const Vec<Index> sizes(lengths.begin(), lengths.end());
  Draws draws{{},
              read_numbers(free),
              static_cast<Index>(count),
              static_cast<std::uint64_t>(seed)};
  for (SEXP labelled : given) draws.given.push_back(read_numbers(labelled));
  Vec<double> largest;
  run(control, [&] {
    largest = largest_ratios({starts, sizes}, static_cast<Index>(points), draws);
  });
  return write_doubles(largest);
}
