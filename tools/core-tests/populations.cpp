// The trees of populations, and the draws on them.
#include "check.h"
#include "core/populations/scan.h"
#include "core/populations/tree.h"

namespace checks {
namespace {

// One cloud in twelve is large enough for approximate neighbours.
examples::Owned any_cloud(Random& random) {
  const bool large = random.below(12) == 0;
  return examples::cloud(random, large ? 5200 : random.below(80), 2 + random.below(3),
                         false, large || random.chance(0.5) ? 0 : 3);
}

void branches_nest(Random& random) {
  const examples::Owned cloud = any_cloud(random);
  const Vertex size = cloud.shape.size;
  const PopulationTree tree = population_tree(cloud.view(), true);
  Vec<Vertex> points = tree.order;
  std::sort(points.begin(), points.end());
  expect(points == identity_order(size), "each point once");
  for (const Branch& branch : tree.branches) {
    expect(branch.leak >= 0 && branch.leak <= 1, "a leak is a share");
    const Branch parent =
        branch.parent == kNone ? Branch{0, size, kNone, 0} : tree.branches[branch.parent];
    expect(parent.first <= branch.first &&
               branch.first + branch.size <= parent.first + parent.size,
           "a branch lies in its parent");
  }
  for (Vertex v = 0; v < size; ++v) {
    for (const Vertex near : tree.neighbours[v])
      expect(near != v, "no point is its own neighbour");
  }
}

// With one label on all points but one, the best range is that point alone.
void draws_keep_their_counts(Random& random) {
  const Index size = 2 + random.below(30);
  const Vec<Index> all = identity_order(size);
  const Vec<Index> ones(size, 1);
  const Draws draws{std::vector<Vec<Index>>(5), all, size - 1, random.below(1000)};
  const double expected = size * std::log(size) - (size - 1) * std::log(size - 1);
  for (const double ratio : largest_ratios({all, ones}, size, draws))
    expect(std::abs(ratio - expected) < 1e-9, "exactly one point is left out");
}

}  // namespace

Tests populations_tests() {
  return {{"branches nest", branches_nest},
          {"draws keep their counts", draws_keep_their_counts}};
}

}  // namespace checks
