// R's entry points for work on one mask.
#include "convert.h"
#include "core/base/edge.h"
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

// For each of the rising `pixels`, its piece: the pixels of its label that it reaches
// along their sides. Pieces are numbered by their first pixels.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_label_pieces(SEXP pixels, SEXP labels, SEXP sizes,
                                     const Rcpp::List& control) {
  const Vec<Index> places = read_numbers(pixels);
  const Span<double> values = view_doubles(labels);
  const Span<int> lengths = view_integers(sizes);
  Vec<Index> pieces(places.size());
  run(control, [&] {
    DisjointSets sets(places.size());
    Index stride = 1;
    for (const int length : lengths) {
      const auto size = static_cast<Index>(length);
      for (Index k = 0, before = 0; k < places.size(); ++k) {
        checkpoint(k);
        while (places[before] + stride < places[k]) ++before;
        if (places[before] + stride != places[k] || values[before] != values[k] ||
            places[k] / stride % size == 0)
          continue;
        const Index a = sets.find(before);
        const Index b = sets.find(k);
        sets.attach(std::max(a, b), std::min(a, b));
      }
      stride *= size;
    }
    for (Index k = 0, count = 0; k < pieces.size(); ++k)
      pieces[k] = sets.find(k) == k ? count++ : pieces[sets.find(k)];
  });
  return write_numbers(pieces);
}
