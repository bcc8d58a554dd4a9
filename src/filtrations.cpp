// R's entry points for the barcodes and maps of filtrations.
#include <optional>

#include "core/base/parallel.h"
#include "core/flag/sampling.h"
#include "core/geometry/points.h"
#include "core/map/rows.h"
#include "core/map/sum.h"
#include "core/simplicial/complex.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

// A codomain as native_codomain() in R lays it out. Subsets and maps refer to `original`.
struct Target {
  explicit Target(const List& list)
      : filtration(read_filtration(list["filtration"])),
        original(read_filtration(list["original"])) {
    if (!Rf_isNull(list["side"])) side = read_archive(list["side"]);
  }
  Codomain codomain() { return {*filtration, side ? &*side : nullptr}; }

  std::shared_ptr<Filtration> filtration;
  std::shared_ptr<Filtration> original;
  std::optional<Archive> side;
};

// The map as the comparison that R stores: the codomain is x, and the domain y.
List write_result(const MapResult& result, double delay, bool of_sets = false) {
  const auto write_side = [&](std::size_t k) {
    List degrees;
    for (std::size_t d = 0; d < result.degrees.size(); ++d) {
      const BarMap& map = result.degrees[d].map;
      List degree =
          write_bars(k == 0 ? map.domain : map.codomain, result.degrees[d].deepest.at(k));
      degree["at"] = write_places(result.parts.at(k)[d]);
      if (d == 0) degree["points"] = write_points(result.parts.at(k)[d]);
      if (k == 0 && of_sets) {
        degree["set"] = write_numbers(result.degrees[d].sets);
        degree["alone"] = write_numbers(result.degrees[d].alone);
      }
      degrees.push_back(degree);
    }
    List side = result.complete
                    ? write_representatives(k == 0 ? result.domain : result.codomain)
                    : List();
    side["degrees"] = degrees;
    return side;
  };
  const auto write_degree = [&](const NumberedMap& sorted) {
    List degree = List::create(Named("partner") = write_numbers(sorted.partners));
    if (result.complete) degree["matrix"] = write_matrix(sorted.map.matrix);
    return degree;
  };
  return List::create(
      Named("sides") =
          List::create(Named("x") = write_side(1), Named("y") = write_side(0)),
      Named("maps") = List::create(Named("y") = write_each(result.degrees, write_degree)),
      Named("local") =
          write_each(result.degrees,
                     [](const NumberedMap& map) { return write_numbers(map.local); }),
      Named("cluster_end") = result.degrees[0].end_time, Named("delay") = delay);
}

}  // namespace

// `detail` is "bars", "end_edges" or "cycles".
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_barcode(const Rcpp::List& filtration, const std::string& detail,
                       const Rcpp::List& control) {
  Target target(filtration);
  const Settings settings = read_settings(control);
  std::vector<Barcode> barcodes;
  std::vector<Vec<Index>> numbering;
  Representatives places;
  run(control, [&] {
    const bool with_cycles = detail == "cycles";
    const std::unique_ptr<Side> side =
        target.side && !with_cycles
            ? target.filtration->restore(settings, *target.side)
            : target.filtration->compute(settings,
                                         with_cycles ? Detail::cycles : Detail::bars);
    barcodes = with_cycles ? side->degrees : std::move(side->degrees);
    numbering = number_bars(barcodes, settings.tolerance);
    if (with_cycles) places = representatives(*side, numbering, settings.field);
  });
  List degrees;
  for (std::size_t d = 0; d < barcodes.size(); ++d) {
    List degree = write_bars(barcodes[d], numbering[d]);
    if (detail == "end_edges")
      degree["end_edges"] = write_end_edges(barcodes[d].end_edges, numbering[d]);
    degrees.push_back(degree);
  }
  return List::create(Named("degrees") = degrees,
                      Named("places") = write_representatives(places));
}

// `checked` is the domain as a filtration of the codomain's kind, before any collapse.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_persistence_map(const Rcpp::List& domain, const Rcpp::List& checked,
                               const Rcpp::List& codomain, SEXP vertex_map, bool complete,
                               const Rcpp::List& control) {
  const auto source = read_filtration(domain);
  const auto original = read_filtration(checked);
  Target target(codomain);
  const Vec<Vertex> map = read_vertex_map(vertex_map, domain, codomain["original"]);
  const Settings settings = read_settings(control);
  MapResult result;
  double delay = 0;
  run(control, [&] {
    delay = target.original->check_map(*original, map, settings.tolerance);
    result = persistence_map(*source, target.codomain(), map, delay, settings, complete);
  });
  return write_result(result, delay);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_inclusion_map(const Rcpp::List& codomain, SEXP rows, bool complete,
                             const Rcpp::List& control) {
  Target target(codomain);
  const Vec<Vertex> map = read_subset(rows, codomain["original"]);
  const Settings settings = read_settings(control);
  MapResult result;
  run(control, [&] {
    const Filtration::Part part = target.original->restricted(map);
    result = persistence_map(*part.filtration, target.codomain(), part.vertex_map, 0,
                             settings, complete);
  });
  return write_result(result, 0);
}

// The map from a disjoint union of subsets of the codomain.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sum_map(const Rcpp::List& codomain, const Rcpp::List& sum, bool complete,
                       const Rcpp::List& control) {
  Target target(codomain);
  const auto source = read_as<SumFiltration>(sum);
  const Settings settings = read_settings(control);
  MapResult result;
  run(control, [&] {
    result = persistence_map(*source, target.codomain(), source->inclusion(), 0, settings,
                             complete);
  });
  return write_result(result, 0, true);
}

// For each subset and degree: for each of the subset's bars, the number of its `partner`
// and their `affinity`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_match_subsets(const Rcpp::List& codomain, const Rcpp::List& subsets,
                             const Rcpp::List& control) {
  Target target(codomain);
  std::vector<Vec<Vertex>> rows;
  for (SEXP subset : subsets) rows.push_back(read_subset(subset, codomain["original"]));
  const Settings settings = read_settings(control);
  std::vector<std::vector<NumberedMap>> results;
  run(control, [&] {
    results = match_subsets(*target.original, target.codomain(), rows, settings);
  });
  const auto write_pairs = [&](const SortedMap& sorted) {
    const Vec<Bar>& own = sorted.map.domain;
    Vec<double> values(own.size(), 0);
    for (Index j = 0; j < own.size(); ++j) {
      const Index i = sorted.partners[j];
      if (i == kNone) continue;
      values[j] = affinity(own[j], sorted.map.codomain[i], sorted.map.codomain[i],
                           settings.end_time);
    }
    return List::create(Named("partner") = write_numbers(sorted.partners),
                        Named("affinity") = write_doubles(values));
  };
  return write_each(results, [&](const std::vector<NumberedMap>& maps) {
    return write_each(maps, write_pairs);
  });
}

// Each of `firsts` is one part of the codomain's `size` vertices, and the rest is the
// other. For each there are four lengths a degree: the longest lacking and covered part
// of a bar of the first part, and then of the second.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare_splits(const Rcpp::List& codomain, int size,
                              const Rcpp::List& firsts, const Rcpp::List& control) {
  Target target(codomain);
  const Vec<Vertex> all = identity_order(static_cast<std::size_t>(size));
  std::vector<std::array<Vec<Vertex>, 2>> splits;
  for (SEXP first : firsts) {
    auto& split = splits.emplace_back();
    split[0] = read_subset(first, codomain["original"]);
    std::set_difference(all.begin(), all.end(), split[0].begin(), split[0].end(),
                        std::back_inserter(split[1]));
  }
  Settings settings = read_settings(control);
  settings.additive = false;
  std::vector<std::vector<LongestParts>> results;
  run(control, [&] {
    results = compare_splits(*target.original, target.codomain(), splits, settings);
  });
  return write_each(results, [](const std::vector<LongestParts>& degrees) {
    return tabulate<Rcpp::NumericVector>(4 * degrees.size(), [&](std::size_t k) {
      return degrees[k / 4][k / 2 % 2][k % 2];
    });
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_prepare(const Rcpp::List& filtration, bool keep_distances,
                       const Rcpp::List& control) {
  const auto input = read_filtration(filtration);
  const Settings settings = read_settings(control);
  Archive archive;
  Vec<double> distances;
  run(control, [&] {
    const std::unique_ptr<Side> side = input->compute(settings, Detail::classes);
    side->transfer(archive);
    if (keep_distances) distances = side->stored_distances();
  });
  return List::create(Named("side") = write_archive(archive),
                      Named("distances") = distances.empty()
                                               ? Rcpp::RObject()
                                               : Rcpp::RObject(write_doubles(distances)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_close_complex(int size, SEXP sizes, SEXP vertices, SEXP times,
                             const Rcpp::List& control) {
  const Span<int> counts = view_integers(sizes);
  const Span<int> corners = view_integers(vertices);
  const Span<double> entries = view_doubles(times);
  std::vector<OwnLayer> layers;
  run(control, [&] {
    layers = close_complex(static_cast<Vertex>(size), counts, corners, entries);
  });
  return write_each(layers, [](const OwnLayer& layer) {
    return List::create(Named("vertices") = write_integers(layer.vertices),
                        Named("times") = write_doubles(layer.times));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_distances_to_measure(const Rcpp::List& filtration, int count,
                                             const Rcpp::List& control) {
  const Cloud cloud = read_cloud(filtration);
  Vec<double> result;
  run(control,
      [&] { result = distances_to_measure(cloud, static_cast<std::size_t>(count)); });
  return write_doubles(result);
}

// All distances between the points, laid out as in a `dist`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_all_distances(const Rcpp::List& filtration,
                                      const Rcpp::List& control) {
  const Cloud cloud = read_cloud(filtration);
  Rcpp::NumericVector result(Rcpp::no_init(static_cast<R_xlen_t>(cloud.pairs())));
  double* const distances = result.begin();
  run(control, [&] {
    const PairTimes times(cloud);
    parallel_each(cloud.size, 64, [&](Vertex u) {
      checkpoint();
      for (Vertex v = u + 1; v < cloud.size; ++v)
        distances[triangle_place(cloud.size, u, v)] = times(u, v);
    });
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_landmarks(const Rcpp::List& filtration, SEXP rows, int count,
                         const Rcpp::List& control) {
  const Cloud cloud = read_cloud(filtration);
  const Vec<Vertex> subset = read_subset(rows, filtration);
  Landmarks result;
  run(control,
      [&] { result = choose_landmarks(cloud, subset, static_cast<std::size_t>(count)); });
  return List::create(Named("rows") = write_numbers(result.points),
                      Named("radius") = result.radius);
}
