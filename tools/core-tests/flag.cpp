// Every route through the flag engine, against the reference and each other.
#include "check.h"
#include "core/flag/backward/collapsed.h"
#include "core/flag/graph/matrix_graph.h"
#include "core/flag/graph/order.h"
#include "core/flag/sampling.h"

namespace checks {
namespace {

using examples::Owned;

std::vector<Route> routes(std::size_t max_dim) {
  if (max_dim == 0)
    return {{Storage::points, Sweep::spanning_tree},
            {Storage::points, Sweep::spanning_pairs}};
  std::vector<Route> all{{Storage::sparse, Sweep::whole},
                         {Storage::sparse, Sweep::tiles},
                         {Storage::matrix, Sweep::whole}};
  if (max_dim == 1)
    all.insert(all.end(), {{Storage::points, Sweep::tree},
                           {Storage::points, Sweep::node_pairs},
                           {Storage::points, Sweep::axes},
                           {Storage::points, Sweep::plane},
                           {Storage::coded, Sweep::windows},
                           {Storage::points, Sweep::windows},
                           {Storage::matrix, Sweep::windows}});
  return all;
}

Owned as_listed(Span<Edge> edges, const Owned& original) {
  Owned result;
  result.listed = true;
  result.shape.size = original.shape.size;
  result.shape.threshold = original.shape.threshold;
  result.births = original.births;
  for (const Edge& edge : edges) result.add_edge(edge.low, edge.high, edge.time);
  return result;
}

Owned restricted(const Owned& whole, Span<Vertex> rows) {
  const CloudPart part(whole.view(), rows);
  Owned result = whole;
  result.shape.size = part.view().size;
  result.values = part.values;
  result.births.assign(part.view().births.begin(), part.view().births.end());
  return result;
}

Matchings on_route(const Owned& domain, const Owned& codomain, Span<Vertex> map,
                   const Settings& settings, const Route& route) {
  const auto source = domain.filtration(route);
  const auto target = codomain.filtration(route);
  const double delay = target->check_map(*source, map, 0);
  return matchings_of(
      persistence_map(*source, {*target}, map, delay, settings, false).degrees, settings);
}

// The paper's own route: collapse both sides backwards, and replay the codomain's log.
Matchings through_logs(const Owned& domain, const Owned& codomain, Span<Vertex> map,
                       const Settings& settings, const Route& route) {
  Sieve unused;
  Sieve sieve;
  const Owned source = as_listed(
      collapse_edges(*domain.filtration(route), settings, 0, unused).edges, domain);
  const Collapsed collapsed =
      collapse_edges(*codomain.filtration(route), settings, 3, sieve);
  const Owned small = as_listed(collapsed.edges, codomain);
  const CollapsedFiltration target(small.view(), codomain.filtration(route), sieve,
                                   collapsed.log);
  return matchings_of(
      persistence_map(*source.filtration(), {target}, map, 0, settings, false).degrees,
      settings);
}

void check_routes(const Owned& domain, const Owned& codomain, Span<Vertex> map,
                  const Settings& settings, const Matchings& expected) {
  for (const Route& route : routes(settings.max_dim))
    expect(on_route(domain, codomain, map, settings, route) == expected,
           "the matching on every route");
  Settings plain = settings;
  plain.collapse = false;
  expect(on_route(domain, codomain, map, plain, {}) == expected, "without collapses");
  expect(through_logs(domain, codomain, map, settings, {Storage::matrix, {}}) == expected,
         "logs, on bit rows");
  if (codomain.shape.size > 120) return;
  expect(settings.max_dim != 1 ||
             through_logs(domain, codomain, map, settings,
                          {Storage::points, Sweep::windows}) == expected,
         "logs, after the sieve");
  expect(through_logs(domain, codomain, map, settings, {Storage::sparse, {}}) == expected,
         "logs, on lists");
}

void check_against_reference(const Owned& domain, const Owned& codomain, Span<Vertex> map,
                             const Settings& settings) {
  const auto cliques = [&](const Owned& side) {
    return reference::cliques(*side.filtration(), settings.max_dim + 1);
  };
  check_routes(domain, codomain, map, settings,
               reference_matchings(cliques(domain), cliques(codomain), map, settings));
}

void graph_maps_match_the_reference(Random& random) {
  for (int k = 0; k < 8; ++k) {
    const examples::Map map = examples::graph_map(random, 1 + random.below(13));
    check_against_reference(map.domain, map.codomain, map.vertices,
                            random_settings(random, 3));
  }
}

void subsets_match_the_reference(Random& random) {
  for (int k = 0; k < 4; ++k) {
    const Settings settings = random_settings(random, 3);
    const Owned whole =
        examples::rips(random, random.below(settings.max_dim <= 1 ? 30 : 15));
    const Vec<Vertex> rows = examples::subset(random, whole.shape.size);
    check_against_reference(restricted(whole, rows), whole, rows, settings);
  }
}

// Sizes that span several words, windows, tiles and threads.
void routes_agree_on_larger_clouds(Random& random) {
  const Settings settings = random_settings(random, 2);
  const Owned whole =
      examples::rips(random, 40 + random.below(settings.max_dim <= 1 ? 300 : 40));
  const Vec<Vertex> rows = examples::subset(random, whole.shape.size);
  check_routes(restricted(whole, rows), whole, rows, settings,
               match_subset(*whole.filtration(), rows, settings));
}

void tiles_cope_with_hubs(Random& random) {
  constexpr Vertex kSize = 2500;
  Owned cloud = examples::cloud(random, kSize, 2, false, 0);
  cloud.shape.threshold = 0.06;
  Owned graph = as_listed(cloud.filtration()->list_edges(0), cloud);
  graph.shape.threshold = 1;
  graph.shape.size += 2;
  graph.add_edge(kSize, kSize + 1, 0.1 * random.unit());
  for (Vertex v = 0; v < 2 * kSize; ++v) {
    if (random.chance(0.3)) graph.add_edge(v / 2, kSize + v % 2, 0.1 * random.unit());
  }
  Settings settings = random_settings(random, 1);
  ++settings.max_dim;
  const auto bars = [&](Sweep sweep) {
    std::vector<Barcode> degrees =
        graph.filtration({{}, sweep})->compute(settings, Detail::bars)->degrees;
    std::vector<Vec<Bar>> sorted;
    for (const Vec<Index>& order : number_bars(degrees, 0))
      sorted.push_back(gather(degrees[sorted.size()].bars, order));
    return sorted;
  };
  expect(bars(Sweep::tiles) == bars(Sweep::whole), "tiles and one matrix");
}

void storages_follow_the_definitions(Random& random) {
  const examples::Owned owned = examples::rips(random, 2 + random.below(200));
  const FlagData filtration = owned.view();
  const PairTimes times(filtration);
  const Vec<Vertex> order = shuffled_order(filtration.size);
  const MatrixGraph matrix(times, order);
  for (const Storage storage : {Storage::points, Storage::matrix, Storage::sparse}) {
    const std::unique_ptr<Graph> graph = owned.filtration()->graph(storage, order);
    for (int k = 0; k < 20; ++k) {
      const Vertex u = random.below(filtration.size);
      const Edge edge = matrix.edge(u, random.below(filtration.size));
      expect(graph->time(edge.low, edge.high) == edge.time, "one length for an edge");
      if (edge.time == kNever) continue;
      expect(graph->waypoint(edge) == matrix.Graph::waypoint(edge), "waypoint");
      Vec<Vertex> fast;
      Vec<Vertex> plain;
      graph->link(edge, fast);
      matrix.Graph::link(edge, plain);
      expect(fast == plain, "link");
      const Vertex w = random.below(filtration.size);
      // Rows 0 and 1 are from `graph`, and rows 2 and 3 from the definitions.
      BitMatrix joined(5, filtration.size);
      graph->adjacent(w, plain, edge, joined(0));
      matrix.Graph::adjacent(w, plain, edge, joined(2));
      for (const Vertex x : plain) {
        for (const std::size_t row : {1, 3, 4}) set_bit(joined(row), x);
      }
      graph->drop_late(w, joined(4), edge, joined(1));
      matrix.Graph::drop_late(w, joined(4), edge, joined(3));
      expect(std::equal(joined(0), joined(2), joined(2)), "edges before a moment");
      BitMatrix fast_rows(filtration.size, filtration.size);
      BitMatrix plain_rows(filtration.size, filtration.size);
      for (std::size_t block = 0; block < blocks_for(filtration.size); ++block)
        graph->fill_rows(block, edge, fast_rows);
      matrix.Graph::fill_rows(u / kWordBits, edge, plain_rows);
      set_bit(fast_rows(u), u);
      set_bit(plain_rows(u), u);
      expect(std::equal(fast_rows(u), fast_rows(u + 1), plain_rows(u)), "rows");
    }
  }
}

// The radius of the landmarks is the largest gap that is left, where a point of the
// subset counts only the subset's landmarks.
void landmarks_cover(Random& random) {
  const Vertex size = 20 + random.below(200);
  const examples::Owned points =
      examples::cloud(random, size, 1 + random.below(5), false, random.below(6));
  const Vec<Vertex> subset = examples::subset(random, size);
  const Vec<Index> in_subset = positions_in(subset, size);
  const Landmarks found = choose_landmarks(points.view(), subset, 2 + random.below(20));
  const PairTimes times(points.view());
  double radius = 0;
  for (Vertex v = 0; v < size; ++v) {
    double gap = kNever;
    for (const Vertex landmark : found.points) {
      if (in_subset[v] == kNone || in_subset[landmark] != kNone)
        gap = std::min(gap, times(v, landmark));
    }
    radius = std::max(radius, gap);
  }
  expect(found.radius == radius, "the radius");
}

}  // namespace

Tests flag_tests() {
  return {{"landmarks cover", landmarks_cover},
          {"graph maps match the reference", graph_maps_match_the_reference},
          {"subsets match the reference", subsets_match_the_reference},
          {"routes agree on larger clouds", routes_agree_on_larger_clouds},
          {"tiles cope with hubs", tiles_cope_with_hubs},
          {"storages follow the definitions", storages_follow_the_definitions}};
}

}  // namespace checks
