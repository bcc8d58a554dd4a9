#include "convert.h"

namespace barmatch {

using Rcpp::IntegerVector;
using Rcpp::List;
using Rcpp::Named;
using Rcpp::NumericVector;

namespace {

// Counts, offsets and coefficients, which R holds as they are.
Vec<Index> read_counts(SEXP counts) {
  const Span<int> values = view_integers(counts);
  return {values.begin(), values.end()};
}

}  // namespace

void require(bool sound, const char* field) {
  if (sound) return;
  throw BadInput(std::string("An object was edited or damaged after it was made: its `") +
                 field + "` do not fit the rest.\nMake it again from its data.");
}

Span<double> view_doubles(SEXP values) {
  if (Rf_xlength(values) == 0) return {};
  require(TYPEOF(values) == REALSXP, "types");
  return {REAL(values), static_cast<std::size_t>(Rf_xlength(values))};
}

Span<double> view_times(SEXP values, std::size_t size, const char* field, bool optional,
                        double least) {
  const Span<double> times = view_doubles(values);
  require(times.size() == size || (optional && times.empty()), field);
  std::size_t sound = 0;
  for (const double time : times) sound += time >= least ? 1 : 0;
  require(sound == times.size(), field);
  return times;
}

Span<int> view_integers(SEXP values) {
  if (Rf_xlength(values) == 0) return {};
  require(TYPEOF(values) == INTSXP, "types");
  return {INTEGER(values), static_cast<std::size_t>(Rf_xlength(values))};
}

IntegerVector write_integers(Span<std::int32_t> values) {
  return tabulate<IntegerVector>(values.size(), [&](std::size_t i) { return values[i]; });
}

NumericVector write_doubles(Span<double> values) {
  return tabulate<NumericVector>(values.size(), [&](std::size_t i) { return values[i]; });
}

Vec<Index> read_numbers(SEXP numbers) {
  const Span<int> values = view_integers(numbers);
  Vec<Index> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    result[i] = values[i] == NA_INTEGER ? kNone : static_cast<Index>(values[i] - 1);
  }
  return result;
}

Vec<Index> read_numbers(SEXP numbers, std::size_t count, const char* field) {
  Vec<Index> result = read_numbers(numbers);
  require(std::all_of(result.begin(), result.end(), [&](Index i) { return i < count; }),
          field);
  return result;
}

Partners read_partners(SEXP partners, std::size_t columns, std::size_t rows) {
  Partners result = read_numbers(partners);
  require(result.size() == columns &&
              std::all_of(result.begin(), result.end(),
                          [&](Index i) { return i == kNone || i < rows; }),
          "partners");
  return result;
}

IntegerVector write_numbers(Span<Index> numbers) {
  return tabulate<IntegerVector>(numbers.size(),
                                 [&](std::size_t i) { return one_based(numbers[i]); });
}

Vec<Bar> read_bars(const List& bars) {
  const auto count = static_cast<std::size_t>(Rf_xlength(bars["birth"]));
  const Span<double> birth = view_times(bars["birth"], count, "births");
  const Span<double> death = view_times(bars["death"], count, "deaths");
  Vec<Bar> result(count);
  for (std::size_t i = 0; i < count; ++i) result[i] = {birth[i], death[i]};
  return result;
}

Rcpp::IntegerVector write_counts(Span<Index> counts) {
  return tabulate<Rcpp::IntegerVector>(
      counts.size(), [&](std::size_t k) { return static_cast<int>(counts[k]); });
}

IntegerVector write_places(Span<SharedPart> parts) {
  return tabulate<IntegerVector>(parts.size(),
                                 [&](std::size_t k) { return one_based(parts[k].at); });
}

IntegerVector write_points(Span<SharedPart> parts) {
  return tabulate<IntegerVector>(
      parts.size(), [&](std::size_t k) { return static_cast<int>(parts[k].points); });
}

List write_bars(Span<Bar> bars, bool deepest) {
  List list =
      List::create(Named("birth") = tabulate<NumericVector>(
                       bars.size(), [&](std::size_t i) { return bars[i].birth; }),
                   Named("death") = tabulate<NumericVector>(
                       bars.size(), [&](std::size_t i) { return bars[i].death; }));
  if (deepest) {
    list["deepest"] = tabulate<Rcpp::LogicalVector>(
        bars.size(), [&](std::size_t k) { return k + 1 == bars.size(); });
  }
  return list;
}

List write_bars(const Barcode& barcode, Span<Index> numbering) {
  return write_bars(gather(barcode.bars, numbering), barcode.has_deepest(numbering));
}

List write_numbered(Span<Bar> bars, Span<Index> source) {
  List list = write_bars(bars);
  list["source"] = write_numbers(source);
  return list;
}

SparseMatrix read_matrix(const List& matrix, std::size_t rows, std::size_t columns) {
  const Vec<Index> row = read_numbers(matrix["row"], rows, "rows");
  const Span<int> value = view_integers(matrix["value"]);
  SparseMatrix result{read_counts(matrix["start"]), Column(row.size())};
  const Vec<Index>& start = result.start;
  require(value.size() == row.size() && start.size() == columns + 1 && start[0] == 0 &&
              start.back() == row.size() && std::is_sorted(start.begin(), start.end()),
          "columns");
  for (std::size_t k = 0; k < row.size(); ++k) {
    require(value[k] > 0 && value[k] < 65536, "entries");
    result.entries[k] = {row[k], static_cast<Coefficient>(value[k])};
  }
  for (Index j = 0; j < columns; ++j) {
    const auto is_out_of_order = [](const Entry& a, const Entry& b) { return !(a < b); };
    require(std::adjacent_find(result[j].begin(), result[j].end(), is_out_of_order) ==
                result[j].end(),
            "entries");
  }
  return result;
}

List write_matrix(const SparseMatrix& matrix) {
  const Column& entries = matrix.entries;
  return List::create(
      Named("start") = write_counts(matrix.start),
      Named("row") = tabulate<IntegerVector>(
          entries.size(), [&](std::size_t k) { return one_based(entries[k].index); }),
      Named("value") = tabulate<IntegerVector>(entries.size(), [&](std::size_t k) {
        return static_cast<int>(entries[k].value);
      }));
}

BarMap read_map(const List& degree) {
  BarMap map{read_bars(degree["domain"]), read_bars(degree["codomain"]), {}};
  map.matrix = read_matrix(degree["matrix"], map.codomain.size(), map.domain.size());
  return map;
}

List write_map(const NumberedMap& numbered) {
  const BarMap& map = numbered.map;
  return List::create(
      Named("domain") = write_numbered(map.domain, numbered.domain_source),
      Named("codomain") = write_numbered(map.codomain, numbered.codomain_source),
      Named("matrix") = write_matrix(map.matrix),
      Named("partner") = write_numbers(numbered.partners),
      Named("local") = write_numbers(numbered.local));
}

IntegerVector write_end_edges(Span<EndEdges> end_edges, Span<Index> bars) {
  return tabulate<IntegerVector>(4 * bars.size(), [&](std::size_t k) {
    const EndEdges& edges = end_edges[bars[k / 4]];
    return one_based((k % 4 < 2 ? edges.birth : edges.death).at(k % 2));
  });
}

List write_chains(const Chains& chains) {
  return List::create(Named("start") = write_counts(chains.start),
                      Named("vertices") = write_numbers(chains.vertices),
                      Named("coefficients") = write_counts(chains.coefficients));
}

List write_clusters(const Clusters& clusters) {
  return List::create(Named("owner") = write_numbers(clusters.owner),
                      Named("parent") = write_numbers(clusters.parent));
}

Settings read_settings(const List& control) {
  Settings settings;
  settings.max_dim = Rcpp::as<Index>(control["max_dim"]);
  settings.field = Field(Rcpp::as<Coefficient>(control["modulus"]));
  settings.collapse = Rcpp::as<bool>(control["collapse"]);
  settings.tolerance = Rcpp::as<double>(control["tolerance"]);
  if (control.containsElementNamed("end_time"))
    settings.end_time = Rcpp::as<double>(control["end_time"]);
  return settings;
}

List write_representatives(const Representatives& side) {
  return List::create(Named("cycles") = write_each(side.cycles, write_chains),
                      Named("clusters") = write_clusters(side.clusters));
}

Archive read_archive(const List& archive) {
  std::vector<Span<std::int32_t>> words;
  std::vector<Span<double>> reals;
  for (SEXP part : List(archive["words"])) words.push_back(view_integers(part));
  for (SEXP part : List(archive["reals"])) reals.push_back(view_doubles(part));
  return {std::move(words), std::move(reals)};
}

List write_archive(const Archive& archive) {
  return List::create(Named("words") = write_each(archive.words, write_integers),
                      Named("reals") = write_each(archive.reals, write_doubles));
}

}  // namespace barmatch
