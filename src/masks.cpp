// R's entry points for work on one mask.
#include "convert.h"
#include "core/masks/runs.h"
#include "core/masks/thinning.h"
#include "run.h"

using namespace barmatch;

namespace {

Shape read_shape(SEXP sizes, SEXP pixels) {
  const Span<int> lengths = view_integers(sizes);
  require(
      lengths.size() <= 3 && std::accumulate(lengths.begin(), lengths.end(), R_xlen_t{1},
                                             std::multiplies<>()) == Rf_xlength(pixels),
      "sizes");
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
  const Shape shape = read_shape(sizes, pixels);
  Mask mask(pixels.begin(), pixels.end());
  run(control, [&] {
    remove_small_regions(mask, shape, cells, least, static_cast<std::size_t>(zoom));
  });
  return write_mask(mask);
}

// For each pixel the number of its component, or NA.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_components(const Rcpp::LogicalVector& pixels, SEXP sizes,
                                   bool cells, const Rcpp::List& control) {
  const Shape shape = read_shape(sizes, pixels);
  const Mask mask(pixels.begin(), pixels.end());
  Regions regions;
  run(control, [&] { regions = find_regions(mask, shape, {false, cells}); });
  return write_numbers(regions.label);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_centrelines(const Rcpp::LogicalVector& pixels, SEXP sizes,
                                    const Rcpp::List& control) {
  const Shape shape = read_shape(sizes, pixels);
  Mask mask(pixels.begin(), pixels.end());
  run(control, [&] { mask = centrelines(mask, shape); });
  return write_mask(mask);
}

// Puts a pixel between each two neighbours of an image of labels, which are 0 or more. It
// is foreground if they have one label or, for `cells`, if only one of them has a label.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector cpp_with_seams(SEXP labels, SEXP sizes, bool cells,
                                   const Rcpp::List& control) {
  const Span<int> given = view_integers(labels);
  const Span<int> lengths = view_integers(sizes);
  Vec<int> image(given.begin(), given.end());
  run(control, [&] {
    const auto seam = [cells](int a, int b) {
      return a == b ? a : cells && (a == 0 || b == 0) ? a + b : -1;
    };
    std::size_t stride = 1;
    for (const int length : lengths) {
      const auto size = static_cast<std::size_t>(length);
      Vec<int> finer(image.size() / size * (2 * size - 1));
      int* out = finer.data();
      for (std::size_t line = 0; line < image.size() / stride; ++line) {
        checkpoint(line);
        const int* const in = image.data() + line * stride;
        for (std::size_t i = 0; i < stride; ++i) *out++ = in[i];
        if ((line + 1) % size == 0) continue;
        for (std::size_t i = 0; i < stride; ++i) *out++ = seam(in[i], in[i + stride]);
      }
      image.swap(finer);
      stride *= 2 * size - 1;
    }
  });
  return tabulate<Rcpp::LogicalVector>(
      image.size(), [&](std::size_t i) { return image[i] > 0 ? 1 : 0; });
}

// The `start`, `length` and `piece` of each run of an image of logical or whole labels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_label_runs(SEXP labels, SEXP sizes, const Rcpp::List& control) {
  const Span<int> lengths = view_integers(sizes);
  const auto runs_of = [&](auto values) {
    Runs runs;
    run(control, [&] { runs = find_runs(values, lengths); });
    return runs;
  };
  const Runs runs = TYPEOF(labels) == REALSXP ? runs_of(view_doubles(labels))
                                              : runs_of(view_integers(labels));
  return Rcpp::List::create(Rcpp::Named("start") = write_numbers(runs.start),
                            Rcpp::Named("length") = write_counts(runs.length),
                            Rcpp::Named("piece") = write_numbers(runs.piece));
}
