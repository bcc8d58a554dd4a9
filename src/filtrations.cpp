// R's entry points for the barcodes and maps of filtrations.
#include "convert.h"
#include "core/graph/listing.h"
#include "core/graph/vertex_map.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

// A codomain as native_codomain() in R lays it out.
struct Target {
  explicit Target(const List& list) : original(read_filtration(list["original"])) {
    codomain.filtration = read_filtration(list["filtration"]);
    if (!Rf_isNull(list["log"])) {
      history = read_history(list);
      codomain.history = &history;
    }
    if (!Rf_isNull(list["side"])) codomain.side = read_side(list["side"]);
  }
  Filtration original;
  History history;
  Codomain codomain;
};

List write_result(const MapResult& result) {
  const auto write = [](const Representatives& side) {
    return List::create(Named("cycles") = write_each(side.cycles, write_chains),
                        Named("clusters") = write_clusters(side.clusters));
  };
  return List::create(Named("degrees") = write_each(result.degrees, write_map),
                      Named("domain") = write(result.domain),
                      Named("codomain") = write(result.codomain));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_barcode(const Rcpp::List& filtration, const Rcpp::List& control) {
  const Filtration input = read_filtration(filtration);
  const Settings settings = read_settings(control);
  std::vector<Vec<Bar>> bars;
  run(control, [&] { bars = barcode(input, settings); });
  return write_each(bars, write_bars);
}

// `original` is the domain before any collapse, on which the map is checked.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_persistence_map(const Rcpp::List& domain, const Rcpp::List& original,
                               const Rcpp::List& codomain, SEXP vertex_map,
                               const Rcpp::List& control) {
  const Filtration source = read_filtration(domain);
  const Filtration checked = read_filtration(original);
  Target target(codomain);
  const Vec<Vertex> map = read_numbers(vertex_map);
  const Settings settings = read_settings(control);
  MapResult result;
  run(control, [&] {
    const double delay =
        check_vertex_map(checked, target.original, map, settings.tolerance);
    result = persistence_map(source, target.codomain, map, delay, settings);
    target.codomain.side = Side();
  });
  return write_result(result);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_inclusion_map(const Rcpp::List& codomain, SEXP rows,
                             const Rcpp::List& control) {
  Target target(codomain);
  const Vec<Vertex> map = read_numbers(rows);
  const Settings settings = read_settings(control);
  MapResult result;
  run(control, [&] {
    result = persistence_map(Restriction(target.original, map).filtration(),
                             target.codomain, map, 0, settings);
    target.codomain.side = Side();
  });
  return write_result(result);
}

// For each subset and degree, the matched pairs: the subset's bar, and the number of
// the codomain's bar in the prepared side.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_match_subsets(const Rcpp::List& codomain, const Rcpp::List& subsets,
                             const Rcpp::List& control) {
  Target target(codomain);
  std::vector<Vec<Vertex>> rows;
  for (SEXP subset : subsets) rows.push_back(read_numbers(subset));
  const Settings settings = read_settings(control);
  std::vector<std::vector<SortedMap>> results;
  run(control,
      [&] { results = match_subsets(target.original, target.codomain, rows, settings); });
  const auto write_pairs = [](const SortedMap& sorted) {
    Vec<Bar> bars;
    Vec<Index> partners;
    for (Index j = 0; j < sorted.partners.size(); ++j) {
      if (sorted.partners[j] == kNone) continue;
      bars.push_back(sorted.map.domain[j]);
      partners.push_back(sorted.codomain_source[sorted.partners[j]]);
    }
    return List::create(Named("domain") = write_bars(bars),
                        Named("partner") = write_numbers(partners));
  };
  return write_each(results, [&](const std::vector<SortedMap>& maps) {
    return write_each(maps, write_pairs);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare_subsets(const Rcpp::List& filtration, SEXP left, SEXP right,
                               bool through_union, const Rcpp::List& control) {
  const Filtration whole = read_filtration(filtration);
  const Vec<Vertex> first = read_numbers(left);
  const Vec<Vertex> second = read_numbers(right);
  const Settings settings = read_settings(control);
  std::vector<Comparison> degrees;
  run(control, [&] {
    degrees =
        compare_subsets(whole, first, second,
                        through_union ? Middle::codomain : Middle::domain, settings);
  });
  return write_each(degrees, [](const Comparison& degree) {
    return List::create(Named("x") = write_bars(degree.left),
                        Named("y") = write_bars(degree.right),
                        Named("partner") = write_numbers(degree.partners),
                        Named("middle") = write_bars(degree.middle));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_prepare(const Rcpp::List& filtration, const Rcpp::List& control) {
  const Filtration input = read_filtration(filtration);
  const Settings settings = read_settings(control);
  Side side;
  run(control, [&] { side = compute_side(input, settings, Detail::cocycles); });
  // Where the engine found that storing the distances pays, they are kept for reuse.
  Rcpp::RObject kept;
  if (side.graph && side.plan.storage == Storage::matrix &&
      input.kind == Filtration::Kind::points) {
    const Vec<Index> position = positions_in(side.plan.order, input.size);
    Vertex u = 0;
    Vertex v = 0;
    kept = tabulate<Rcpp::NumericVector>(
        static_cast<std::size_t>(input.pairs()), [&](std::size_t /*next*/) {
          if (++v == input.size) v = ++u + 1;
          return side.graph->time(position[u], position[v]);
        });
  }
  return List::create(Named("side") = write_side(side), Named("distances") = kept);
}
