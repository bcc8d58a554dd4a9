// The reduction of F, and the invariants that follow from it.
#include "check.h"
#include "core/algebra/invariants.h"
#include "core/algebra/reduction.h"

namespace checks {
namespace {

// The dimensions of kernel, image and cokernel add up, at each birth of a bar.
void check_algebra(const SortedMap& numbered, Field field) {
  SortedMap sorted = sort_map(numbered.map);
  sorted.partners =
      sorted_partners(sorted, numbered.partners, numbered.map.codomain.size());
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

void invariants_add_up(Random& random) {
  const Settings settings = random_settings(random, 2);
  const examples::Map map = examples::graph_map(random, 1 + random.below(30));
  const examples::Owned cloud = examples::rips(random, settings.max_dim < 2 ? 200 : 50);
  const Vec<Vertex> rows = examples::subset(random, cloud.shape.size);
  const auto whole = cloud.filtration();
  for (const MapResult& result :
       {persistence_map(*map.domain.filtration(), {*map.codomain.filtration()},
                        map.vertices, 0, settings, true),
        persistence_map(*whole->restricted(rows).filtration, {*whole}, rows, 0, settings,
                        true)}) {
    for (const SortedMap& sorted : result.degrees) check_algebra(sorted, settings.field);
  }
}

}  // namespace

Tests algebra_tests() { return {{"invariants add up", invariants_add_up}}; }

}  // namespace checks
