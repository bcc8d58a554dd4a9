#include "kinds.h"

#include "core/alpha/filtration.h"
#include "core/cubical/filtration.h"
#include "core/flag/backward/collapsed.h"
#include "core/simplicial/complex.h"

namespace barmatch {

using Rcpp::List;

namespace {

using Made = std::shared_ptr<Filtration>;

SEXP optional_field(const List& list, const char* name) {
  return list.containsElementNamed(name) ? static_cast<SEXP>(list[name]) : R_NilValue;
}

double read_threshold(const List& list) {
  return std::min(std::numeric_limits<double>::max(),
                  Rcpp::as<double>(list["threshold"]));
}

Route read_route(const List& list) {
  Route route;
  SEXP storage = optional_field(list, "storage");
  SEXP sweep = optional_field(list, "sweep");
  if (storage != R_NilValue)
    route.storage =
        read_choice<Storage>(storage, {"points", "matrix", "sparse", "coded"});
  if (sweep != R_NilValue) {
    route.sweep =
        read_choice<Sweep>(sweep, {"spanning_tree", "spanning_pairs", "windows", "whole",
                                   "tiles", "tree", "node_pairs", "axes", "plane"});
  }
  return route;
}

FlagData read_listed(const List& list) {
  return {read_cloud(list), view_integers(list["from"]), view_integers(list["to"])};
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

Made read_collapsed(const List& list) {
  Sieve sieve;
  if (optional_field(list, "sieve") != R_NilValue) {
    const List saved = list["sieve"];
    sieve = {read_numbers(saved["order"]), read_edges(saved["kept"])};
  }
  return std::make_shared<CollapsedFiltration>(read_listed(list),
                                               read_as<FlagFiltration>(list["original"]),
                                               std::move(sieve), read_log(list["log"]));
}

Made read_simplicial(const List& list) {
  std::vector<Layer> layers;
  for (const List layer : List(list["layers"]))
    layers.push_back({view_integers(layer["vertices"]), view_doubles(layer["times"])});
  return std::make_shared<SimplicialFiltration>(std::move(layers), read_threshold(list));
}

Made read_cubical(const List& list) {
  const Span<int> sizes = view_integers(list["sizes"]);
  std::vector<Span<double>> tie_order;
  for (SEXP values : List(optional_field(list, "tie_order")))
    tie_order.push_back(view_doubles(values));
  return std::make_shared<CubicalFiltration>(
      Image{view_doubles(list["values"]),
            {sizes.begin(), sizes.end()},
            Rcpp::as<bool>(list["cells"]),
            read_threshold(list),
            tie_order,
            optional_field(list, "own_numbers") == R_NilValue});
}

}  // namespace

Cloud read_cloud(const List& list) {
  return {Rcpp::as<Vertex>(list["size"]),
          view_doubles(list["values"]),
          Rcpp::as<Index>(list["dimensions"]),
          read_choice<Metric>(list["metric"],
                              {"euclidean", "manhattan", "maximum", "half_square"}),
          view_doubles(optional_field(list, "births")),
          view_doubles(optional_field(list, "roundoff")),
          read_threshold(list),
          view_doubles(optional_field(list, "box")),
          view_doubles(optional_field(list, "radii"))};
}

std::shared_ptr<Filtration> read_filtration(const List& list) {
  const auto kind = Rcpp::as<std::string>(list["kind"]);
  if (kind == "rips")
    return std::make_shared<RipsFiltration>(read_cloud(list), read_route(list));
  if (kind == "edges")
    return std::make_shared<ListedFiltration>(read_listed(list), read_route(list));
  if (kind == "collapsed") return read_collapsed(list);
  if (kind == "simplicial") return read_simplicial(list);
  if (kind == "cubical") return read_cubical(list);
  if (kind == "alpha") return std::make_shared<AlphaFiltration>(read_cloud(list));
  throw BadInput("Unknown kind of filtration \"" + kind + "\".");
}

}  // namespace barmatch
