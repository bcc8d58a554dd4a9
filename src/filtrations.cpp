// R's entry points for computations on filtrations.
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
      log = read_log(list["log"]);
      codomain.log = &log;
    }
    if (!Rf_isNull(list["side"])) codomain.side = read_side(list["side"]);
  }
  Filtration original;
  CollapseLog log;
  Codomain codomain;
};

List write_result(const MapResult& result) {
  const auto write = [](const Representatives& side) {
    return List::create(Named("cycles") = write_each(side.cycles, write_chains),
                        Named("clusters") = write_clusters(side.clusters));
  };
  return List::create(Named("degrees") = write_each(result.degrees, write_map), Named("domain") = write(result.domain),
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
Rcpp::List cpp_persistence_map(const Rcpp::List& domain, const Rcpp::List& original, const Rcpp::List& codomain,
                               SEXP vertex_map, const Rcpp::List& control) {
  const Filtration source = read_filtration(domain);
  const Filtration checked = read_filtration(original);
  Target target(codomain);
  const Vec<Vertex> map = read_numbers(vertex_map);
  const Settings settings = read_settings(control);
  MapResult result;
  run(control, [&] {
    const double delay = check_vertex_map(checked, target.original, map, settings.tolerance);
    result = persistence_map(source, target.codomain, map, delay, settings);
    target.codomain.side = Side();
  });
  return write_result(result);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_inclusion_map(const Rcpp::List& codomain, SEXP rows, const Rcpp::List& control) {
  Target target(codomain);
  const Vec<Vertex> map = read_numbers(rows);
  const Settings settings = read_settings(control);
  MapResult result;
  run(control, [&] {
    result = persistence_map(Restriction(target.original, map).filtration(), target.codomain, map, 0, settings);
    target.codomain.side = Side();
  });
  return write_result(result);
}

// For each subset and degree, the matched pairs: the subset's bar, and the number of
// the codomain's bar in the prepared side.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_match_subsets(const Rcpp::List& codomain, const Rcpp::List& subsets, const Rcpp::List& control) {
  Target target(codomain);
  std::vector<Vec<Vertex>> rows;
  for (const SEXP subset : subsets) rows.push_back(read_numbers(subset));
  const Settings settings = read_settings(control);
  std::vector<std::vector<SortedMap>> results;
  run(control, [&] { results = match_subsets(target.original, target.codomain, rows, settings); });
  const auto write_pairs = [](const SortedMap& sorted) {
    Vec<Bar> bars;
    Vec<Index> partners;
    for (Index j = 0; j < sorted.partners.size(); ++j) {
      if (sorted.partners[j] == kNone) continue;
      bars.push_back(sorted.map.domain[j]);
      partners.push_back(sorted.codomain_source[sorted.partners[j]]);
    }
    return List::create(Named("domain") = write_bars(bars), Named("partner") = write_numbers(partners));
  };
  return write_each(results, [&](const std::vector<SortedMap>& maps) { return write_each(maps, write_pairs); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_prepare(const Rcpp::List& filtration, const Rcpp::List& control) {
  const Filtration input = read_filtration(filtration);
  const Settings settings = read_settings(control);
  Side side;
  run(control, [&] { side = compute_side(input, settings, Detail::cocycles); });
  // Where the engine found that storing the distances pays, they are kept for reuse.
  Rcpp::RObject kept;
  if (side.graph && side.plan.storage == Storage::matrix && input.kind == Filtration::Kind::points) {
    const Vec<Index> position = positions_in(side.plan.order, input.size);
    Vertex u = 0;
    Vertex v = 0;
    kept = tabulate<Rcpp::NumericVector>(static_cast<std::size_t>(input.pairs()), [&](std::size_t /*next*/) {
      if (++v == input.size) v = ++u + 1;
      return side.graph->time(position[u], position[v]);
    });
  }
  return List::create(Named("side") = write_side(side), Named("distances") = kept);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_collapse_edges(const Rcpp::List& filtration, int passes, const Rcpp::List& control) {
  const Filtration input = read_filtration(filtration);
  const Settings settings = read_settings(control);
  Collapsed result;
  run(control, [&] { result = collapse_edges(input, settings, static_cast<std::size_t>(passes)); });
  const auto write_pass = [](const Pass& pass) { return Rcpp::NumericVector::create(pass.edges, pass.removed, pass.delayed); };
  return List::create(Named("edges") = write_edges(result.edges), Named("log") = write_log(result.log),
                      Named("passes") = write_each(result.passes, write_pass));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_list_edges(const Rcpp::List& filtration, const Rcpp::List& control) {
  const Filtration input = read_filtration(filtration);
  Vec<Edge> edges;
  run(control, [&] {
    check_edges_fit(input, 4 * sizeof(Edge));
    edges = list_edges(input);
  });
  return write_edges(edges);
}

// For each edge, with from < to, the first one that has the same ends.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_first_copies(SEXP from, SEXP to, const Rcpp::List& control) {
  const Span<int> low = view_integers(from);
  const Span<int> high = view_integers(to);
  Vec<Index> first;
  run(control, [&] { first = first_copies(low, high); });
  return write_numbers(first);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_edge_times(const Rcpp::List& filtration, SEXP from, SEXP to, const Rcpp::List& control) {
  const Filtration input = read_filtration(filtration);
  const Vec<Vertex> u = read_numbers(from);
  const Vec<Vertex> v = read_numbers(to);
  auto times = tabulate<Rcpp::NumericVector>(u.size(), [](std::size_t /*i*/) { return 0.0; });
  double* const out = times.begin();
  run(control, [&] {
    const auto time = time_lookup(input);
    for (std::size_t k = 0; k < u.size(); ++k) {
      checkpoint(k);
      out[k] = time(u[k], v[k]);
    }
  });
  return times;
}

// Each of `chains` has integer `coefficients`, the `vertices` of its simplices one
// after another, and a `time`. Modulus 0 stands for the integers.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_project_chains(const Rcpp::List& log, const Rcpp::List& chains, int modulus, const Rcpp::List& control) {
  const CollapseLog collapses = read_log(log);
  std::vector<Projection::Chain> terms;
  std::vector<double> times;
  for (const List chain : chains) {
    const Span<int> coefficients = view_integers(chain["coefficients"]);
    const Vec<Vertex> vertices = read_numbers(chain["vertices"]);
    const std::size_t width = vertices.size() / coefficients.size();
    times.push_back(Rcpp::as<double>(chain["time"]));
    Projection::Chain& sum = terms.emplace_back();
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      std::vector<Vertex> simplex(vertices.data() + k * width, vertices.data() + (k + 1) * width);
      const Index swaps = orient(simplex.data(), width);
      sum[simplex] += swaps % 2 == 0 ? coefficients[k] : -coefficients[k];
    }
  }
  run(control, [&] {
    const Projection project(collapses, modulus);
    for (std::size_t j = 0; j < terms.size(); ++j) terms[j] = project(terms[j], times[j]);
  });
  return write_each(terms, [](const Projection::Chain& chain) {
    Vec<Vertex> vertices;
    std::vector<int> coefficients;
    for (const auto& [simplex, value] : chain) {
      vertices.insert(vertices.end(), simplex.begin(), simplex.end());
      coefficients.push_back(static_cast<int>(value));
    }
    return List::create(Named("vertices") = write_numbers(vertices), Named("coefficients") = coefficients);
  });
}
