// R's entry points for work on one mask.
#include "convert.h"
#include "core/masks/thinning.h"
#include "run.h"

using namespace barmatch;

namespace {

Shape read_shape(SEXP sizes) {
  const Span<int> lengths = view_integers(sizes);
  return Shape({lengths.begin(), lengths.end()});
}

Rcpp::IntegerVector write_mask(const Mask& mask) {
  return tabulate<Rcpp::IntegerVector>(mask.size(),
                                       [&](std::size_t i) { return mask[i]; });
}

}  // namespace

// A logical mask without the components, holes and cavities that are under `least`.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_without_small(const Rcpp::LogicalVector& pixels, SEXP sizes,
                                      bool cells, double least, int zoom,
                                      const Rcpp::List& control) {
  const Shape shape = read_shape(sizes);
  Mask mask(pixels.begin(), pixels.end());
  run(control, [&] {
    remove_small_regions(mask, shape, cells, least, static_cast<std::size_t>(zoom));
  });
  return write_mask(mask);
}

// For each pixel the number of its component, or NA; or without `each`, only their count.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_components(const Rcpp::LogicalVector& pixels, SEXP sizes,
                                   bool cells, bool each, const Rcpp::List& control) {
  const Shape shape = read_shape(sizes);
  const Mask mask(pixels.begin(), pixels.end());
  Regions regions;
  run(control, [&] { regions = find_regions(mask, shape, {false, cells}); });
  return each ? write_numbers(regions.label)
              : write_counts(Vec<Index>{to_index(regions.size.size())});
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_centrelines(const Rcpp::LogicalVector& pixels, SEXP sizes,
                                    const Rcpp::List& control) {
  const Shape shape = read_shape(sizes);
  Mask mask(pixels.begin(), pixels.end());
  run(control, [&] { mask = centrelines(mask, shape); });
  return write_mask(mask);
}
