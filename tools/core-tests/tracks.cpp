// Tracks from one frame to the next, and loops for pictures.
#include "core/map/tracks.h"

#include "check.h"
#include "core/map/tight_loop.h"

namespace checks {
namespace {

void equal_frames_continue(Random& random) {
  const examples::Owned cloud =
      examples::cloud(random, 2 + random.below(60), 2, random.chance(0.5), 0);
  const auto filtration = cloud.filtration({});
  const Vec<Vertex> all = identity_order(random.chance(0.5) ? cloud.shape.size : 0);
  const Middle role = random.chance(0.5) ? Middle::codomain : Middle::domain;
  const ComparisonResult compared =
      compare_through(*filtration, {Operand{*filtration, all}, Operand{*filtration, all}},
                      role, Settings());
  const Vec<double> ones(cloud.shape.size, 1);
  const TrackedFrame earlier(*compared.sides[0], *filtration, ones, 0);
  TrackedFrame later(*compared.sides[1], *filtration, ones, 0);
  later.follow(earlier, compared,
               overlaps(earlier.objects, later.objects, compared, {all, all}, role),
               false, kNever);
  for (const LinkedBars& linked : later.degrees)
    expect(linked.before == identity_order(linked.bars.size()),
           "each bar continues itself");
  double points = 0;
  const LinkedBars& clusters = later.degrees[0];
  for (Index k = 0; k < clusters.source.size(); ++k)
    points += later.objects.is_object(clusters.source[k]) ? clusters.sums[k] : 0;
  expect(points == cloud.shape.size, "the objects hold each point once");
}

void tight_loops_are_closed_paths(Random& random) {
  const examples::Owned cloud =
      examples::cloud(random, 20 + random.below(60), 2, random.chance(0.5), 0);
  const auto filtration = cloud.filtration({});
  const std::unique_ptr<Side> side = filtration->compute(Settings(), Detail::cycles);
  const PairTimes times(cloud.view());
  for (Index j = 0; side->degrees.size() > 1 && j < side->degrees[1].bars.size(); ++j) {
    const Bar bar = side->degrees[1].bars[j];
    const double last = std::nextafter(bar.death, 0);
    Vec<Vertex> path = tight_loop(times, side->cycles(1, {&j, 1}).vertices,
                                  identity_order(cloud.shape.size), bar.birth, last, 0);
    expect(path.size() > 3, "a loop has four corners");
    for (std::size_t k = 0; k < path.size(); ++k)
      expect(times(path[k], path[(k + 1) % path.size()]) < bar.death,
             "its edges enter in time");
    std::sort(path.begin(), path.end());
    expect(std::adjacent_find(path.begin(), path.end()) == path.end(),
           "no point comes twice");
  }
}

}  // namespace

Tests tracks_tests() {
  return {{"equal frames continue", equal_frames_continue},
          {"tight loops are closed paths", tight_loops_are_closed_paths}};
}

}  // namespace checks
