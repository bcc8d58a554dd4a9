#include "convert.h"

namespace barmatch {

using Rcpp::IntegerVector;
using Rcpp::List;
using Rcpp::Named;
using Rcpp::NumericVector;

namespace {

// The position of a string among the names of an enumeration's values.
template <class Enum>
Enum read_choice(SEXP name, std::initializer_list<std::string> names) {
  const auto* const found =
      std::find(names.begin(), names.end(), Rcpp::as<std::string>(name));
  if (found == names.end())
    throw BadInput("Unknown choice \"" + Rcpp::as<std::string>(name) + "\".");
  return static_cast<Enum>(found - names.begin());
}

// Counts, offsets and coefficients, which R holds as they are.
Vec<Index> read_counts(SEXP counts) {
  const Span<int> values = view_integers(counts);
  return {values.begin(), values.end()};
}

IntegerVector write_counts(Span<Index> counts) {
  return tabulate<IntegerVector>(
      counts.size(), [&](std::size_t i) { return static_cast<int>(counts[i]); });
}

Chains read_chains(const List& list, std::size_t width) {
  Chains chains(width);
  chains.start = read_counts(list["start"]);
  chains.vertices = read_numbers(list["vertices"]);
  chains.coefficients = read_counts(list["coefficients"]);
  return chains;
}

Cocycles read_cocycles(const List& list) {
  const Span<double> birth = view_doubles(list["birth"]);
  const Span<double> death = view_doubles(list["death"]);
  Cocycles cocycles{read_numbers(list["generators"]),
                    Module({birth.begin(), birth.end()})};
  cocycles.module.death.assign(death.begin(), death.end());
  const SparseMatrix tails = read_matrix(list["tails"]);
  for (Index g = 0; g < tails.columns(); ++g) cocycles.module.tails.set(g, tails[g]);
  return cocycles;
}

List write_cocycles(const Cocycles& cocycles) {
  const Module& module = cocycles.module;
  SparseMatrix tails;
  for (Index g = 0; g < module.size(); ++g) tails.append(module.tails[g]);
  return List::create(Named("generators") = write_numbers(cocycles.generators),
                      Named("birth") = tabulate<NumericVector>(
                          module.size(), [&](std::size_t g) { return module.birth[g]; }),
                      Named("death") = tabulate<NumericVector>(
                          module.size(), [&](std::size_t g) { return module.death[g]; }),
                      Named("tails") = write_matrix(tails));
}

CollapseLog read_log(const List& log) {
  const Span<int> low = view_integers(log["low"]);
  const Span<int> high = view_integers(log["high"]);
  const Span<int> apex = view_integers(log["apex"]);
  const Span<double> from = view_doubles(log["from"]);
  const Span<double> until = view_doubles(log["until"]);
  CollapseLog result(low.size());
  for (std::size_t k = 0; k < low.size(); ++k) {
    result[k] = {static_cast<Vertex>(low[k] - 1), static_cast<Vertex>(high[k] - 1),
                 static_cast<Vertex>(apex[k] - 1), from[k], until[k]};
  }
  return result;
}

Vec<Edge> read_edges(const List& edges) {
  const Vec<Vertex> low = read_numbers(edges["from"]);
  const Vec<Vertex> high = read_numbers(edges["to"]);
  const Span<double> time = view_doubles(edges["time"]);
  Vec<Edge> result(low.size());
  for (std::size_t k = 0; k < low.size(); ++k) result[k] = {time[k], low[k], high[k]};
  return result;
}

}  // namespace

Span<double> view_doubles(SEXP values) {
  if (Rf_xlength(values) == 0) return {};
  if (TYPEOF(values) != REALSXP)
    throw BadInput("A field of the object is not of type double.");
  return {REAL(values), static_cast<std::size_t>(Rf_xlength(values))};
}

Span<int> view_integers(SEXP values) {
  if (Rf_xlength(values) == 0) return {};
  if (TYPEOF(values) != INTSXP)
    throw BadInput("A field of the object is not of type integer.");
  return {INTEGER(values), static_cast<std::size_t>(Rf_xlength(values))};
}

Vec<Index> read_numbers(SEXP numbers) {
  const Span<int> values = view_integers(numbers);
  Vec<Index> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    result[i] = values[i] == NA_INTEGER ? kNone : static_cast<Index>(values[i] - 1);
  }
  return result;
}

IntegerVector write_numbers(Span<Index> numbers) {
  return tabulate<IntegerVector>(numbers.size(),
                                 [&](std::size_t i) { return one_based(numbers[i]); });
}

Vec<Bar> read_bars(const List& bars) {
  const Span<double> birth = view_doubles(bars["birth"]);
  const Span<double> death = view_doubles(bars["death"]);
  Vec<Bar> result(birth.size());
  for (std::size_t i = 0; i < birth.size(); ++i) result[i] = {birth[i], death[i]};
  return result;
}

List write_bars(Span<Bar> bars) {
  return List::create(Named("birth") = tabulate<NumericVector>(
                          bars.size(), [&](std::size_t i) { return bars[i].birth; }),
                      Named("death") = tabulate<NumericVector>(
                          bars.size(), [&](std::size_t i) { return bars[i].death; }));
}

SparseMatrix read_matrix(const List& matrix) {
  const Span<int> row = view_integers(matrix["row"]);
  const Span<int> value = view_integers(matrix["value"]);
  SparseMatrix result{read_counts(matrix["start"]), Column(row.size())};
  for (std::size_t k = 0; k < row.size(); ++k) {
    result.entries[k] = {static_cast<Index>(row[k] - 1),
                         static_cast<Coefficient>(value[k])};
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
  return {read_bars(degree["domain"]), read_bars(degree["codomain"]),
          read_matrix(degree["matrix"])};
}

List write_map(const SortedMap& sorted) {
  return List::create(Named("domain") = write_bars(sorted.map.domain),
                      Named("codomain") = write_bars(sorted.map.codomain),
                      Named("matrix") = write_matrix(sorted.map.matrix),
                      Named("partner") = write_numbers(sorted.partners));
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

Filtration read_filtration(const List& filtration) {
  Filtration result;
  result.kind =
      read_choice<Filtration::Kind>(filtration["kind"], {"points", "distances", "edges"});
  result.size = Rcpp::as<Vertex>(filtration["size"]);
  result.threshold =
      std::min(result.threshold, Rcpp::as<double>(filtration["threshold"]));
  result.values = view_doubles(filtration["values"]);
  result.dimensions = Rcpp::as<Index>(filtration["dimensions"]);
  result.metric = read_choice<Metric>(
      filtration["metric"], {"euclidean", "manhattan", "maximum", "half_square"});
  result.from = view_integers(filtration["from"]);
  result.to = view_integers(filtration["to"]);
  result.births = view_doubles(filtration["births"]);
  result.blur = view_doubles(filtration["blur"]);
  return result;
}

Settings read_settings(const List& control) {
  Settings settings;
  settings.max_dim = Rcpp::as<Index>(control["max_dim"]);
  settings.field = Field(Rcpp::as<Coefficient>(control["modulus"]));
  settings.collapse = Rcpp::as<bool>(control["collapse"]);
  settings.tolerance = Rcpp::as<double>(control["tolerance"]);
  SEXP storage = control["storage"];
  SEXP sweep = control["sweep"];
  if (storage != R_NilValue)
    settings.storage = read_choice<Storage>(storage, {"points", "matrix", "sparse"});
  if (sweep != R_NilValue) {
    settings.sweep = read_choice<Sweep>(
        sweep, {"spanning_tree", "spanning_pairs", "windows", "whole", "tiles"});
  }
  return settings;
}

History read_history(const List& codomain) {
  History history{{}, {}, read_log(codomain["log"])};
  if (Rf_isNull(codomain["sieve"])) return history;
  const List sieve = codomain["sieve"];
  history.original = read_filtration(codomain["original"]);
  history.sieve = {read_numbers(sieve["order"]), read_edges(sieve["kept"])};
  return history;
}

List write_edges(Span<Edge> edges) {
  return List::create(
      Named("from") = tabulate<IntegerVector>(
          edges.size(), [&](std::size_t k) { return one_based(edges[k].low); }),
      Named("to") = tabulate<IntegerVector>(
          edges.size(), [&](std::size_t k) { return one_based(edges[k].high); }),
      Named("time") = tabulate<NumericVector>(
          edges.size(), [&](std::size_t k) { return edges[k].time; }));
}

List write_log(const CollapseLog& log) {
  const auto vertices = [&](Vertex Collapse::*field) {
    return tabulate<IntegerVector>(
        log.size(), [&](std::size_t k) { return one_based(log[k].*field); });
  };
  const auto times = [&](double Collapse::*field) {
    return tabulate<NumericVector>(log.size(),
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

Side read_side(const List& side) {
  Side result;
  result.plan = {static_cast<Storage>(Rcpp::as<int>(side["storage"])), Sweep::whole,
                 read_numbers(side["order"])};
  const List clusters = side["clusters"];
  result.clusters = {read_numbers(clusters["owner"]), read_numbers(clusters["parent"])};
  for (const List degree : List(side["degrees"])) {
    result.degrees.push_back({{read_bars(degree["bars"]), read_bars(degree["blur"])},
                              read_chains(degree["cycles"], result.degrees.size() + 1)});
  }
  for (const List cocycles : List(side["cocycles"]))
    result.cocycles.push_back(read_cocycles(cocycles));
  return result;
}

List write_side(const Side& side) {
  const auto write_basis = [](const Basis& basis) {
    return List::create(Named("bars") = write_bars(basis.barcode.bars),
                        Named("blur") = write_bars(basis.barcode.blur),
                        Named("cycles") = write_chains(basis.cycles));
  };
  return List::create(Named("storage") = static_cast<int>(side.plan.storage),
                      Named("order") = write_numbers(side.plan.order),
                      Named("clusters") = write_clusters(side.clusters),
                      Named("degrees") = write_each(side.degrees, write_basis),
                      Named("cocycles") = write_each(side.cocycles, write_cocycles));
}

}  // namespace barmatch
