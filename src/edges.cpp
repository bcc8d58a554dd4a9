// R's entry points for listing, collapsing and projecting edges.
#include "core/base/parallel.h"
#include "core/flag/backward/collapsed.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

List write_edges(Span<Edge> edges) {
  return List::create(
      Named("from") = tabulate<Rcpp::IntegerVector>(
          edges.size(), [&](std::size_t k) { return one_based(edges[k].low); }),
      Named("to") = tabulate<Rcpp::IntegerVector>(
          edges.size(), [&](std::size_t k) { return one_based(edges[k].high); }),
      Named("time") = tabulate<Rcpp::NumericVector>(
          edges.size(), [&](std::size_t k) { return edges[k].time; }));
}

List write_log(const CollapseLog& log) {
  const auto vertices = [&](Vertex Collapse::*field) {
    return tabulate<Rcpp::IntegerVector>(
        log.size(), [&](std::size_t k) { return one_based(log[k].*field); });
  };
  const auto times = [&](double Collapse::*field) {
    return tabulate<Rcpp::NumericVector>(log.size(),
                                         [&](std::size_t k) { return log[k].*field; });
  };
  return List::create(
      Named("low") = vertices(&Collapse::low), Named("high") = vertices(&Collapse::high),
      Named("apex") = vertices(&Collapse::apex), Named("from") = times(&Collapse::from),
      Named("until") = times(&Collapse::until));
}

List write_sieve(const Sieve& sieve) {
  return List::create(Named("order") = write_numbers(sieve.order),
                      Named("kept") = write_edges(sieve.kept));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_collapse_edges(const Rcpp::List& filtration, int passes,
                              const Rcpp::List& control) {
  const auto input = read_as<FlagFiltration>(filtration);
  const Settings settings = read_settings(control);
  Collapsed result;
  Sieve sieve;
  run(control, [&] {
    result = collapse_edges(*input, settings, static_cast<std::size_t>(passes), sieve);
  });
  const auto write_pass = [](const Pass& pass) {
    return Rcpp::NumericVector::create(pass.edges, pass.removed, pass.delayed);
  };
  return List::create(Named("edges") = write_edges(result.edges),
                      Named("log") = write_log(result.log),
                      Named("sieve") = write_sieve(sieve),
                      Named("passes") = write_each(result.passes, write_pass));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_list_edges(const Rcpp::List& filtration, const Rcpp::List& control) {
  const auto input = read_as<FlagFiltration>(filtration);
  Vec<Edge> edges;
  run(control, [&] { edges = input->list_edges(4 * sizeof(Edge)); });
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
Rcpp::NumericVector cpp_edge_times(const Rcpp::List& filtration, SEXP from, SEXP to,
                                   const Rcpp::List& control) {
  const auto input = read_as<FlagFiltration>(filtration);
  const Vec<Vertex> u = read_numbers(from);
  const Vec<Vertex> v = read_numbers(to);
  auto times =
      tabulate<Rcpp::NumericVector>(u.size(), [](std::size_t /*i*/) { return 0.0; });
  double* const out = times.begin();
  run(control, [&] {
    const auto time = input->time_lookup();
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
Rcpp::List cpp_project_chains(const Rcpp::List& collapsed, const Rcpp::List& chains,
                              int modulus, const Rcpp::List& control) {
  const auto input = read_as<CollapsedFiltration>(collapsed);
  std::vector<Projection::Chain> terms;
  std::vector<double> times;
  for (const List chain : chains) {
    const Span<int> coefficients = view_integers(chain["coefficients"]);
    const Vec<Vertex> vertices = read_numbers(chain["vertices"]);
    const std::size_t width = vertices.size() / coefficients.size();
    times.push_back(Rcpp::as<double>(chain["time"]));
    Projection::Chain& sum = terms.emplace_back();
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      std::vector<Vertex> simplex(vertices.data() + k * width,
                                  vertices.data() + (k + 1) * width);
      const Index swaps = orient(simplex.data(), width);
      sum[simplex] += swaps % 2 == 0 ? coefficients[k] : -coefficients[k];
    }
  }
  run(control, [&] {
    const auto project = input->projection_over(modulus);
    run_tasks(terms.size(), [&](std::size_t j, std::size_t /*worker*/) {
      terms[j] = (*project)(terms[j], times[j]);
    });
  });
  return write_each(terms, [](const Projection::Chain& chain) {
    Vec<Vertex> vertices;
    std::vector<int> coefficients;
    for (const auto& [simplex, value] : chain) {
      vertices.insert(vertices.end(), simplex.begin(), simplex.end());
      coefficients.push_back(static_cast<int>(value));
    }
    return List::create(Named("vertices") = write_numbers(vertices),
                        Named("coefficients") = coefficients);
  });
}
