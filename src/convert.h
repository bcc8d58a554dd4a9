// Between R's lists and the core's structs. The core trusts its input, so every size and
// index is checked as it is read.
// Numbers of vertices, bars and rows count from 1 in R, with NA for kNone.
#ifndef BARMATCH_CONVERT_H
#define BARMATCH_CONVERT_H

#include <Rcpp/Lightest>

#include "core/map/pipeline.h"

namespace barmatch {

// If R cannot allocate, the error unwinds the C++ stack, so nothing leaks.
template <class Vector>
Vector allocate(std::size_t size) {
  Vector result(Rcpp::unwindProtect([&] {
    return Rf_allocVector(Vector::r_type::value, static_cast<R_xlen_t>(size));
  }));
  prefer_huge_pages(result.begin(), size * sizeof(*result.begin()));
  return result;
}

template <class Vector, class Value>
Vector tabulate(std::size_t size, const Value& value) {
  auto result = allocate<Vector>(size);
  auto* const out = result.begin();
  for (std::size_t i = 0; i < size; ++i) out[i] = value(i);
  return result;
}

inline int one_based(Index i) {
  return i == kNone ? NA_INTEGER : static_cast<int>(i + 1);
}

// The position of a string among the names of an enumeration's values.
template <class Enum>
Enum read_choice(SEXP name, std::initializer_list<std::string> names) {
  const auto* const found =
      std::find(names.begin(), names.end(), Rcpp::as<std::string>(name));
  if (found == names.end())
    throw BadInput("Unknown choice \"" + Rcpp::as<std::string>(name) + "\".");
  return static_cast<Enum>(found - names.begin());
}

// Throws BadInput unless what was read of a `field` of an object is `sound`.
void require(bool sound, const char* field);

Span<double> view_doubles(SEXP values);
// The same for `size` values, none of which is NaN or under `least`. If they are
// `optional`, there may be none.
Span<double> view_times(SEXP values, std::size_t size, const char* field,
                        bool optional = false,
                        double least = -std::numeric_limits<double>::max());
Span<int> view_integers(SEXP values);

Vec<Index> read_numbers(SEXP numbers);
// The same for numbers of `count` items, with no NA.
Vec<Index> read_numbers(SEXP numbers, std::size_t count, const char* field);
// A matching of `columns` bars into `rows` bars.
Partners read_partners(SEXP partners, std::size_t columns, std::size_t rows);
Vec<Bar> read_bars(const Rcpp::List& bars);
SparseMatrix read_matrix(const Rcpp::List& matrix, std::size_t rows, std::size_t columns);
BarMap read_map(const Rcpp::List& degree);
Settings read_settings(const Rcpp::List& control);
Archive read_archive(const Rcpp::List& archive);

Rcpp::IntegerVector write_integers(Span<std::int32_t> values);
Rcpp::NumericVector write_doubles(Span<double> values);
Rcpp::IntegerVector write_numbers(Span<Index> numbers);
Rcpp::IntegerVector write_counts(Span<Index> counts);
Rcpp::IntegerVector write_places(Span<SharedPart> parts);
Rcpp::IntegerVector write_points(Span<SharedPart> parts);
// If the last bar is a `deepest` hole, a flag for each bar says so.
Rcpp::List write_bars(Span<Bar> bars, bool deepest = false);
Rcpp::List write_bars(const Barcode& barcode, Span<Index> numbering);
// Each bar with its `source`, which is its number before the bars were sorted.
Rcpp::List write_numbered(Span<Bar> bars, Span<Index> source);
Rcpp::List write_matrix(const SparseMatrix& matrix);
Rcpp::List write_map(const NumberedMap& numbered);
// For each of the `bars`, the ends of the edge of its birth, then those of its death.
Rcpp::IntegerVector write_end_edges(Span<EndEdges> end_edges, Span<Index> bars);
Rcpp::List write_chains(const Chains& chains);
Rcpp::List write_clusters(const Clusters& clusters);
Rcpp::List write_representatives(const Representatives& side);
Rcpp::List write_archive(const Archive& archive);

template <class T, class Write>
Rcpp::List write_each(const std::vector<T>& items, const Write& write) {
  Rcpp::List list(items.size());
  for (std::size_t i = 0; i < items.size(); ++i)
    list[static_cast<R_xlen_t>(i)] = write(items[i]);
  return list;
}

}  // namespace barmatch

#endif
