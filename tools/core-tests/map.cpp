// The pipeline, for any kind of filtration.
#include <thread>

#include "check.h"
#include "core/alpha/filtration.h"
#include "core/cubical/filtration.h"

namespace checks {
namespace {

// A run that is cut short at any point ends with one of two exceptions, or with the
// right answer. The leak checker sees to the memory.
void failures_unwind(Random& random) {
  Settings settings = random_settings(random, 2);
  settings.tolerance = 1e-10;
  const Vertex size = settings.max_dim <= 1 ? 512 : 64;
  const examples::Owned flag = examples::rips(random, size);
  const examples::Owned cloud = examples::cloud(random, size, 3, false, 0);
  const std::array<std::shared_ptr<Filtration>, 3> kinds{
      flag.filtration(), std::make_shared<AlphaFiltration>(cloud.view()),
      std::make_shared<CubicalFiltration>(
          Image{{cloud.values.data(), size}, {4, 4, size / 16}, false, 1, {}})};
  const Filtration& whole = *kinds.at(random.below(3));
  const Vec<Vertex> rows = examples::subset(random, size);
  const auto answer = [&] { return match_subset(whole, rows, settings); };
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

void many_subsets_are_single_maps(Random& random) {
  const Settings settings = random_settings(random, 2);
  const examples::Owned cloud = examples::rips(random, 50);
  const auto whole = cloud.filtration();
  const std::vector<Vec<Vertex>> subsets{
      examples::subset(random, 50), {}, examples::subset(random, 50)};
  const auto results = match_subsets(*whole, {*whole}, subsets, settings);
  for (std::size_t k = 0; k < subsets.size(); ++k)
    expect(
        matchings_of(results[k], settings) == match_subset(*whole, subsets[k], settings),
        "the matching");
}

// The quick comparison of many splits gives what each gives by itself. That is asked
// with either part first.
void splits_are_single_comparisons(Random& random) {
  const Settings settings = random_settings(random, 2);
  const examples::Owned cloud = examples::rips(random, 40);
  const auto whole = cloud.filtration();
  std::vector<std::array<Vec<Vertex>, 2>> splits(3);
  for (auto& split : splits) {
    for (Vertex v = 0; v < 40; ++v) split.at(v < 2 ? v : random.below(2)).push_back(v);
  }
  const auto results = compare_splits(*whole, {*whole}, splits, settings);
  for (std::size_t k = 0; k < splits.size(); ++k) {
    const std::array<Filtration::Part, 2> parts{whole->restricted(splits[k][0]),
                                                whole->restricted(splits[k][1])};
    for (const std::size_t side : {0, 1}) {
      const ComparisonResult single = compare_through(
          *whole,
          {Operand{*parts.at(side).filtration, parts.at(side).vertex_map},
           Operand{*parts.at(1 - side).filtration, parts.at(1 - side).vertex_map}},
          Middle::codomain, settings);
      for (std::size_t d = 0; d < std::min(single.degrees.size(), results[k].size());
           ++d) {
        const ComparedDegree& degree = single.degrees[d];
        expect(longest_parts(degree.barcodes[0].bars, degree.barcodes[1].bars,
                             degree.barcodes[2].bars,
                             {degree.pairs.partners, degree.pairs.middle[0]},
                             degree.end_time) == results[k][d].at(side),
               "the longest parts");
      }
    }
  }
}

}  // namespace

Tests map_tests() {
  return {{"failures unwind", failures_unwind},
          {"many subsets are single maps", many_subsets_are_single_maps},
          {"splits are single comparisons", splits_are_single_comparisons}};
}

}  // namespace checks
