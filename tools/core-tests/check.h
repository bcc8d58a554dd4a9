// What the tests of all folders share.
#ifndef BARMATCH_TOOLS_CORE_TESTS_CHECK_H
#define BARMATCH_TOOLS_CORE_TESTS_CHECK_H

#include <utility>

#include "core/map/pipeline.h"
#include "examples.h"
#include "reference.h"

namespace checks {

using namespace barmatch;
using examples::Random;
using Matchings = std::vector<reference::Matching>;
using Tests = std::vector<std::pair<std::string, void (*)(Random&)>>;

Tests base_tests();
Tests algebra_tests();
Tests map_tests();
Tests geometry_tests();
Tests flag_tests();
Tests simplicial_tests();
Tests cubical_tests();
Tests alpha_tests();
Tests masks_tests();
Tests populations_tests();
Tests tracks_tests();

inline void expect(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

inline Settings random_settings(Random& random, std::size_t highest) {
  Settings settings;
  settings.max_dim = random.below(highest + 1);
  settings.field = Field(std::array<Coefficient, 4>{2, 3, 5, 65521}[random.below(4)]);
  return settings;
}

inline Matchings matchings_of(const std::vector<NumberedMap>& maps,
                              const Settings& settings) {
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

// The matching of a map, which must not depend on whether F and the cycles come with it,
// nor on whether the codomain was prepared.
inline Matchings match(const Filtration& domain, const Filtration& codomain,
                       Span<Vertex> map, const Settings& settings) {
  const auto run = [&](Archive* prepared, bool complete) {
    return matchings_of(
        persistence_map(domain, {codomain, prepared}, map, 0, settings, complete).degrees,
        settings);
  };
  Archive saved;
  codomain.compute(settings, Detail::classes)->transfer(saved);
  Archive loaded({saved.words.begin(), saved.words.end()},
                 {saved.reals.begin(), saved.reals.end()});
  Matchings result = run(nullptr, true);
  expect(run(&loaded, false) == result, "prepared, and without F");
  return result;
}

inline Matchings match_subset(const Filtration& whole, Span<Vertex> rows,
                              const Settings& settings) {
  const Filtration::Part part = whole.restricted(rows);
  return match(*part.filtration, whole, part.vertex_map, settings);
}

inline Matchings reference_matchings(const reference::Simplices& domain,
                                     const reference::Simplices& codomain,
                                     Span<Vertex> map, const Settings& settings) {
  const reference::Homology source(domain, settings.field);
  const reference::Homology target(codomain, settings.field);
  Matchings expected;
  for (std::size_t d = 0; d <= settings.max_dim; ++d)
    expected.push_back(reference::matching(source, target, map, d, settings.field));
  return expected;
}

}  // namespace checks

#endif
