// Seeded property tests of the core alone, meant to run under sanitizers.
// Usage: core-tests [rounds [first seed]]
#include <iostream>
#include <thread>

#include "core/algebra/invariants.h"
#include "core/algebra/reduction.h"
#include "core/flag/graph/matrix_graph.h"
#include "core/flag/graph/order.h"
#include "core/flag/graph/sparse_graph.h"
#include "core/flag/graph/vertex_map.h"
#include "core/map/pipeline.h"
#include "examples.h"
#include "reference.h"

namespace {

using namespace barmatch;
using examples::Random;
using Matchings = std::vector<reference::Matching>;

void expect(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

Settings random_settings(Random& random, std::size_t highest) {
  Settings settings;
  settings.max_dim = random.below(highest + 1);
  settings.field = Field(std::array<Coefficient, 4>{2, 3, 5, 65521}[random.below(4)]);
  return settings;
}

// Every way through the core that the settings allow.
std::vector<Settings> routes(Settings settings) {
  std::vector<Settings> all{settings};
  const auto add = [&](Storage storage, Sweep sweep) {
    settings.storage = storage;
    settings.sweep = sweep;
    all.push_back(settings);
  };
  if (settings.max_dim == 0) add(Storage::points, Sweep::spanning_tree);
  if (settings.max_dim == 0) add(Storage::points, Sweep::spanning_pairs);
  if (settings.max_dim == 0) return all;
  if (settings.max_dim == 1) add(Storage::points, Sweep::windows);
  if (settings.max_dim == 1) add(Storage::matrix, Sweep::windows);
  add(Storage::sparse, Sweep::whole);
  add(Storage::sparse, Sweep::tiles);
  add(Storage::matrix, Sweep::whole);
  settings.collapse = false;
  add(Storage::matrix, Sweep::whole);
  return all;
}

Matchings matchings_of(const std::vector<SortedMap>& maps, const Settings& settings) {
  Matchings all(settings.max_dim + 1);
  for (std::size_t d = 0; d < maps.size(); ++d) {
    const BarMap& map = maps[d].map;
    Vec<Bar> alone = map.codomain;
    for (Index j = 0; j < map.domain.size(); ++j) {
      const Index i = maps[d].partners[j];
      const Bar to =
          i == kNone ? Bar{kNever, kNever} : std::exchange(alone[i], {kNever, kNever});
      all[d].push_back({map.domain[j].birth, map.domain[j].death, to.birth, to.death});
    }
    for (const Bar& bar : alone) {
      if (bar.birth < kNever) all[d].push_back({kNever, kNever, bar.birth, bar.death});
    }
    std::sort(all[d].begin(), all[d].end());
  }
  return all;
}

MapResult compute(const FlagData& domain, const FlagData& codomain, Span<Vertex> map,
                  const Settings& settings) {
  Codomain target{codomain, nullptr, {}};
  return persistence_map(domain, target, map, check_vertex_map(domain, codomain, map, 0),
                         settings);
}

examples::Owned as_owned(const Collapsed& collapsed, const FlagData& original) {
  examples::Owned result;
  result.shape.kind = FlagData::Kind::edges;
  result.shape.size = original.size;
  result.births.assign(original.births.begin(), original.births.end());
  for (const Edge& edge : collapsed.edges)
    result.add_edge(edge.low, edge.high, edge.time);
  return result;
}

// The paper's own route: collapse both sides backwards, and replay the codomain's log.
Matchings through_logs(const FlagData& domain, const FlagData& codomain, Span<Vertex> map,
                       Settings settings, Storage storage) {
  settings.storage = storage;
  Sieve unused;
  const Collapsed source = collapse_edges(domain, settings, 0, unused);
  History history{codomain, {}, {}};
  const Collapsed target = collapse_edges(codomain, settings, 3, history.sieve);
  history.log = target.log;
  const examples::Owned small = as_owned(target, codomain);
  Codomain collapsed{small.view(), &history, {}};
  return matchings_of(
      persistence_map(as_owned(source, domain).view(), collapsed, map, 0, settings)
          .degrees,
      settings);
}

// The dimensions of kernel, image and cokernel add up, at each birth of a bar.
void check_algebra(const SortedMap& sorted, Field field) {
  const BarMap& map = sorted.map;
  const SparseMatrix reduced = reduced_matrix(map, field);
  Vec<Bar> image;
  for (Index j = 0; j < map.domain.size(); ++j) {
    expect(sorted.partners[j] == (reduced[j].empty() ? kNone : reduced[j].back().index),
           "pivots of R");
    if (sorted.partners[j] != kNone)
      image.push_back({map.domain[j].birth, map.codomain[sorted.partners[j]].death});
  }
  const Vec<Bar> kernel = kernel_bars(map, field);
  const Vec<Bar> cokernel = cokernel_bars(map, field);
  for (const Vec<Bar>* bars : {&map.domain, &map.codomain, &kernel, &cokernel}) {
    for (std::size_t k = 0; k < bars->size(); k += 1 + bars->size() / 16) {
      const auto alive = [time = (*bars)[k].birth](const Vec<Bar>& list) {
        return std::count_if(list.begin(), list.end(), [&](const Bar& b) {
          return b.birth <= time && time < b.death;
        });
      };
      expect(alive(kernel) + alive(image) == alive(map.domain),
             "kernel + image = domain");
      expect(alive(cokernel) + alive(image) == alive(map.codomain),
             "image + cokernel = codomain");
    }
  }
  for (const Partners& other : {bauer_lesnick_matching(map, sorted.partners),
                                block_matching(map, sorted.partners, field)}) {
    for (Index j = 0; j < other.size(); ++j) {
      expect(other[j] == kNone || can_map(map.domain[j], map.codomain[other[j]]),
             "matched bars overlap");
    }
  }
}

void check_routes(const FlagData& domain, const FlagData& codomain, Span<Vertex> map,
                  const Settings& settings, const Matchings& expected) {
  for (const Settings& route : routes(settings)) {
    const MapResult result = compute(domain, codomain, map, route);
    expect(matchings_of(result.degrees, settings) == expected,
           "the matching on every route");
    for (const SortedMap& sorted : result.degrees) check_algebra(sorted, settings.field);
  }
  expect(through_logs(domain, codomain, map, settings, Storage::matrix) == expected,
         "logs, on bit rows");
  if (codomain.size > 120) return;
  Settings sieved = settings;
  sieved.sweep = Sweep::windows;
  expect(settings.max_dim != 1 ||
             through_logs(domain, codomain, map, sieved, Storage::points) == expected,
         "logs, after the sieve");
  expect(through_logs(domain, codomain, map, settings, Storage::sparse) == expected,
         "logs, on lists");
}

void check_against_reference(const FlagData& domain, const FlagData& codomain,
                             Span<Vertex> map, const Settings& settings) {
  const reference::Homology source(domain, settings.max_dim + 1, settings.field);
  const reference::Homology target(codomain, settings.max_dim + 1, settings.field);
  Matchings expected;
  for (std::size_t d = 0; d <= settings.max_dim; ++d) {
    expected.push_back(reference::matching(source, target, map, d, settings.field));
  }
  check_routes(domain, codomain, map, settings, expected);
}

void graph_maps_match_the_reference(Random& random) {
  for (int k = 0; k < 8; ++k) {
    const examples::Map map = examples::graph_map(random, 1 + random.below(13));
    check_against_reference(map.domain.view(), map.codomain.view(), map.vertices,
                            random_settings(random, 3));
  }
}

void subsets_match_the_reference(Random& random) {
  for (int k = 0; k < 4; ++k) {
    const Settings settings = random_settings(random, 3);
    const examples::Owned whole =
        examples::rips(random, random.below(settings.max_dim <= 1 ? 30 : 15));
    const Vec<Vertex> rows = examples::subset(random, whole.shape.size);
    check_against_reference(Restriction(whole.view(), rows).filtration(), whole.view(),
                            rows, settings);
  }
}

// Sizes that span several words, windows, tiles and threads.
void routes_agree_on_larger_clouds(Random& random) {
  const Settings settings = random_settings(random, 2);
  const examples::Owned whole =
      examples::rips(random, 40 + random.below(settings.max_dim <= 1 ? 300 : 40));
  const Vec<Vertex> rows = examples::subset(random, whole.shape.size);
  const Restriction part(whole.view(), rows);
  Codomain prepared{whole.view(), nullptr,
                    compute_side(whole.view(), settings, Detail::cocycles)};
  prepared.side.graph.reset();
  const Matchings expected = matchings_of(
      match_subsets(whole.view(), prepared, {rows, rows}, settings)[1], settings);
  check_routes(part.filtration(), whole.view(), rows, settings, expected);
}

void tiles_cope_with_hubs(Random& random) {
  constexpr Vertex kSize = 2500;
  examples::Owned cloud = examples::cloud(random, kSize, 2, false, 0);
  cloud.shape.threshold = 0.06;
  examples::Owned graph = as_owned({list_edges(cloud.view()), {}, {}}, cloud.view());
  graph.shape.size += 2;
  graph.add_edge(kSize, kSize + 1, 0.1 * random.unit());
  for (Vertex v = 0; v < 2 * kSize; ++v) {
    if (random.chance(0.3)) graph.add_edge(v / 2, kSize + v % 2, 0.1 * random.unit());
  }
  Settings settings = random_settings(random, 1);
  ++settings.max_dim;
  settings.sweep = Sweep::tiles;
  const auto tiled = barcode(graph.view(), settings);
  settings.sweep = Sweep::whole;
  expect(tiled == barcode(graph.view(), settings), "tiles and one matrix");
}

void storages_follow_the_definitions(Random& random) {
  const examples::Owned owned = examples::rips(random, 2 + random.below(200));
  const FlagData filtration = owned.view();
  const PairTimes times(filtration);
  const Vec<Vertex> order = shuffled_order(filtration.size);
  const MatrixGraph matrix(times, order);
  for (const Storage storage : {Storage::points, Storage::matrix, Storage::sparse}) {
    const std::unique_ptr<Graph> graph = build_graph(times, storage, order);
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

void sorting_matches_the_library(Random& random) {
  Vec<Vertex> values(100000);
  const std::size_t distinct = std::size_t{1} << random.below(20);
  for (Vertex& value : values) value = random.below(distinct);
  Vec<Vertex> expected = values;
  std::sort(expected.begin(), expected.end());
  parallel_sort(values);
  expect(values == expected, "sorted");
}

// A run that is cut short at any point ends with one of two exceptions, or with the
// right answer. The leak checker sees to the memory.
void failures_unwind(Random& random) {
  const Settings settings = random_settings(random, 2);
  const examples::Owned whole = examples::rips(random, settings.max_dim <= 1 ? 500 : 80);
  const Vec<Vertex> rows = examples::subset(random, whole.shape.size);
  const Restriction part(whole.view(), rows);
  const auto answer = [&] {
    return matchings_of(compute(part.filtration(), whole.view(), rows, settings).degrees,
                        settings);
  };
  const Matchings expected = answer();
  for (int k = 0; k < 6; ++k) {
    Limits limits = Context::current().limits();
    if (k % 2 == 0) limits.bytes = std::pow(2.0, 16 + 7 * random.unit());
    Context context(limits);
    const std::chrono::microseconds delay(random.below(std::size_t{1} << (8 + k * 2)));
    std::thread host([&] {
      std::this_thread::sleep_for(k % 2 * delay);
      if (k % 2 == 1) context.cancel();
    });
    std::string outcome = "right";
    try {
      const Context::Scope scope(context);
      if (answer() != expected) outcome = "wrong";
    } catch (const TooLarge&) {
      outcome = k % 2 == 0 ? "right" : "refused without a limit";
    } catch (const Cancelled&) {
      outcome = k % 2 == 1 ? "right" : "cancelled unasked";
    }
    host.join();
    expect(outcome == "right", outcome);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::uint64_t rounds = arguments.empty() ? 20 : std::stoull(arguments[0]);
  const std::uint64_t first = arguments.size() < 2 ? 0 : std::stoull(arguments[1]);
  const std::map<std::string, void (*)(Random&)> tests{
      {"graph maps match the reference", graph_maps_match_the_reference},
      {"subsets match the reference", subsets_match_the_reference},
      {"routes agree on larger clouds", routes_agree_on_larger_clouds},
      {"tiles cope with hubs", tiles_cope_with_hubs},
      {"storages follow the definitions", storages_follow_the_definitions},
      {"sorting matches the library", sorting_matches_the_library},
      {"failures unwind", failures_unwind}};
  std::size_t failed = 0;
  for (const auto& [name, test] : tests) {
    for (std::uint64_t seed = first; seed < first + rounds; ++seed) {
      Limits limits;
      limits.threads = 1 + static_cast<int>(seed % 3);
      limits.simd = seed % 2 == 0;
      Context context(limits);
      const Context::Scope scope(context);
      try {
        Random random(seed);
        test(random);
      } catch (const std::exception& error) {
        std::cout << "FAILED " << name << ", seed " << seed << ": " << error.what()
                  << "\n";
        ++failed;
        break;
      }
    }
  }
  std::cout << "core: " << tests.size() - failed << " passed, " << failed << " failed\n";
  return failed == 0 ? 0 : 1;
}
