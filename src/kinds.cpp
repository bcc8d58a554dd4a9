#include "kinds.h"

#include "core/alpha/filtration.h"
#include "core/cubical/filtration.h"
#include "core/flag/backward/collapsed.h"
#include "core/map/sum.h"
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
                  view_times(list["threshold"], 1, "thresholds", false, -kNever)[0]);
}

Vertex read_size(const List& list) {
  const auto size = Rcpp::as<double>(list["size"]);
  require(size >= 0 && size <= std::numeric_limits<std::int32_t>::max(), "sizes");
  return static_cast<Vertex>(size);
}

bool all_finite(Span<double> values) {
  return std::all_of(values.begin(), values.end(),
                     [](double x) { return std::isfinite(x); });
}

// Numbers of `count` vertices, counted from 1.
Span<int> view_vertices(SEXP vertices, std::size_t count, const char* field) {
  const Span<int> values = view_integers(vertices);
  require(
      std::all_of(values.begin(), values.end(),
                  [&](int v) { return v > 0 && static_cast<std::size_t>(v) <= count; }),
      field);
  return values;
}

// Everything of a cloud but its `values`.
Cloud read_vertices(const List& list) {
  const Vertex size = read_size(list);
  const auto each = [&](const char* name, double least) {
    return view_times(optional_field(list, name), size, name, true, least);
  };
  const Cloud cloud{size,
                    {},
                    Rcpp::as<Index>(list["dimensions"]),
                    read_choice<Metric>(list["metric"], {"euclidean", "manhattan",
                                                         "maximum", "half_square"}),
                    each("births", -std::numeric_limits<double>::max()),
                    each("roundoff", 0),
                    read_threshold(list),
                    view_doubles(optional_field(list, "box")),
                    each("radii", 0)};
  require(all_finite(cloud.box) && all_finite(cloud.radii) &&
              (cloud.box.empty() ||
               (cloud.dimensions > 0 && cloud.box.size() % cloud.dimensions == 0 &&
                cloud.box.size() <= cloud.dimensions * cloud.dimensions)),
          "box and radii");
  return cloud;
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
  FlagData data{read_vertices(list), {}, {}};
  data.from = view_vertices(list["from"], data.size, "edges");
  data.to = view_vertices(list["to"], data.size, "edges");
  data.values = view_times(list["values"], data.from.size(), "edges");
  require(data.dimensions == 0 && data.to.size() == data.from.size() &&
              std::equal(data.from.begin(), data.from.end(), data.to.begin(),
                         std::not_equal_to<>()),
          "edges");
  return data;
}

CollapseLog read_log(const List& log, Vertex size) {
  const Vec<Vertex> low = read_numbers(log["low"], size, "collapses");
  const Vec<Vertex> high = read_numbers(log["high"], size, "collapses");
  const Vec<Vertex> apex = read_numbers(log["apex"], size, "collapses");
  const Span<double> from = view_times(log["from"], low.size(), "collapses");
  const Span<double> until = view_times(log["until"], low.size(), "collapses");
  require(high.size() == low.size() && apex.size() == low.size(), "collapses");
  CollapseLog result(low.size());
  for (std::size_t k = 0; k < low.size(); ++k) {
    require(low[k] < high[k] && apex[k] != low[k] && apex[k] != high[k], "collapses");
    result[k] = {low[k], high[k], apex[k], from[k], until[k]};
  }
  return result;
}

Vec<Edge> read_edges(const List& edges, Vertex size) {
  const Vec<Vertex> low = read_numbers(edges["from"], size, "edges");
  const Vec<Vertex> high = read_numbers(edges["to"], size, "edges");
  const Span<double> time = view_times(edges["time"], low.size(), "edges");
  require(high.size() == low.size(), "edges");
  Vec<Edge> result(low.size());
  for (std::size_t k = 0; k < low.size(); ++k) result[k] = {time[k], low[k], high[k]};
  return result;
}

Made read_collapsed(const List& list) {
  const Vertex size = read_size(list);
  require(read_size(list["original"]) == size, "sizes");
  Sieve sieve;
  if (optional_field(list, "sieve") != R_NilValue) {
    const List saved = list["sieve"];
    sieve = {read_subset(saved["order"], list), read_edges(saved["kept"], size)};
    require(sieve.order.empty() || sieve.order.size() == size, "sieved vertices");
  }
  return std::make_shared<CollapsedFiltration>(
      read_listed(list), read_as<FlagFiltration>(list["original"]), std::move(sieve),
      read_log(list["log"], size));
}

Made read_simplicial(const List& list) {
  const Vertex size = read_size(list);
  std::vector<Layer> layers;
  for (const List layer : List(list["layers"])) {
    const Span<int> vertices = view_vertices(layer["vertices"], size, "simplices");
    const std::size_t width = layers.size() + 1;
    for (std::size_t k = 0; k < vertices.size(); ++k)
      require(k % width == 0 || vertices[k - 1] < vertices[k], "simplices");
    require(vertices.size() % width == 0, "simplices");
    layers.push_back(
        {vertices, view_times(layer["times"], vertices.size() / width, "times")});
  }
  require(!layers.empty() && layers[0].times.size() == size, "simplices");
  return std::make_shared<SimplicialFiltration>(std::move(layers), read_threshold(list));
}

Made read_cubical(const List& list) {
  const Span<int> sizes = view_integers(list["sizes"]);
  const Vertex size = read_size(list);
  require(
      !sizes.empty() && sizes.size() <= 3 &&
          *std::min_element(sizes.begin(), sizes.end()) > 0 &&
          std::accumulate(sizes.begin(), sizes.end(), 1.0, std::multiplies<>()) == size,
      "sizes");
  std::vector<Span<double>> tie_order;
  for (SEXP values : List(optional_field(list, "tie_order"))) {
    tie_order.push_back(view_doubles(values));
    require(tie_order.back().size() == size, "pixels");
  }
  return std::make_shared<CubicalFiltration>(
      Image{view_times(list["values"], size, "pixels"),
            {sizes.begin(), sizes.end()},
            Rcpp::as<bool>(list["cells"]),
            read_threshold(list),
            tie_order,
            optional_field(list, "own_numbers") == R_NilValue});
}

Made read_alpha(const List& list) {
  const Cloud cloud = read_cloud(list);
  require(cloud.dimensions == 2 || cloud.dimensions == 3, "coordinates");
  return std::make_shared<AlphaFiltration>(cloud);
}

}  // namespace

Cloud read_cloud(const List& list) {
  Cloud cloud = read_vertices(list);
  if (cloud.dimensions == 0) {
    cloud.values = view_times(list["values"], static_cast<std::size_t>(cloud.pairs()),
                              "distances", false, 0);
  } else {
    cloud.values = view_doubles(list["values"]);
    require(
        cloud.values.size() == cloud.size * cloud.dimensions && all_finite(cloud.values),
        "coordinates");
  }
  return cloud;
}

Vec<Vertex> read_vertex_map(SEXP map, const List& domain, const List& codomain) {
  Vec<Vertex> result = read_numbers(map, read_size(codomain), "vertex maps");
  const bool of_pixels = optional_field(domain, "sizes") != R_NilValue;
  const auto extents = [](const List& image) {
    const Span<int> sizes = view_integers(optional_field(image, "sizes"));
    std::vector<int> kept;
    std::remove_copy(sizes.begin(), sizes.end(), std::back_inserter(kept), 1);
    return kept;
  };
  require(
      extents(domain) == extents(codomain) &&
          (Rf_isNull(map) == TRUE || of_pixels ? read_size(domain) == read_size(codomain)
                                               : read_size(domain) == result.size()),
      "vertex maps");
  return result;
}

Vec<Vertex> read_subset(SEXP rows, const List& filtration) {
  const Vertex size = read_size(filtration);
  Vec<Vertex> result = read_numbers(rows, size, "subsets");
  std::vector<bool> seen(size);
  for (const Vertex v : result) {
    require(!seen[v], "subsets");
    seen[v] = true;
  }
  return result;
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
  if (kind == "alpha") return read_alpha(list);
  if (kind == "sum") {
    const List whole = list["whole"];
    std::vector<Vec<Vertex>> subsets;
    for (SEXP rows : List(list["subsets"])) subsets.push_back(read_subset(rows, whole));
    require(!subsets.empty(), "subsets");
    return std::make_shared<SumFiltration>(
        read_filtration(whole), std::move(subsets),
        Rcpp::as<bool>(list["fixed"]) ? read_size(whole) : 0);
  }
  throw BadInput("Unknown kind of filtration \"" + kind + "\".");
}

}  // namespace barmatch
