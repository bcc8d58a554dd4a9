// Tracks from one frame to the next, and tight loops.
#include "core/map/tracks.h"

#include "check.h"
#include "core/alpha/filtration.h"
#include "core/cubical/filtration.h"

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
  const TrackedFrame earlier(*compared.sides[0], *filtration, ones, Settings());
  TrackedFrame later(*compared.sides[1], *filtration, ones, Settings());
  later.follow(earlier, compared,
               overlaps(earlier.objects, later.objects, compared, {all, all}, role),
               false);
  for (const LinkedBars& linked : later.degrees)
    expect(linked.before == identity_order(linked.bars.size()),
           "each bar continues itself");
  double points = 0;
  const LinkedBars& clusters = later.degrees[0];
  for (Index k = 0; k < clusters.source.size(); ++k)
    points += later.objects.is_object(clusters.source[k]) ? clusters.sums[k] : 0;
  expect(points == cloud.shape.size, "the objects hold each point once");
}

void expect_closed_paths(const Filtration& filtration) {
  Settings settings;
  settings.field = Field(3);
  const std::unique_ptr<Side> side = filtration.compute(settings, Detail::all);
  if (side->degrees.size() < 2) return;
  const Vec<Bar>& bars = side->degrees[1].bars;
  Vec<LoopTask> tasks;
  for (Index j = 0; j < bars.size(); ++j) {
    const double middle = (bars[j].birth + bars[j].death) / 2;
    if (bars[j].birth < bars[j].death)
      tasks.push_back({j, middle < bars[j].death ? middle : bars[j].birth});
  }
  for (const Loop& found : side->tight_loops(tasks)) {
    const Loop loop = closed_paths(found, settings.field);
    expect(loop.empty() == found.empty(), "a loop is not zero");
    for (std::size_t k = 0, first = 0; k < loop.size(); ++k) {
      const bool ends = k + 1 == loop.size() || loop[k + 1].piece != loop[k].piece;
      expect(loop[k].to == loop[ends ? first : k + 1].from,
             "each step leads to the next");
      if (ends) first = k + 1;
    }
  }
}

void tight_loops_are_closed_paths(Random& random) {
  const std::size_t axes = 2 + random.below(2);
  const examples::Owned cloud =
      examples::cloud(random, 20 + random.below(60), axes, random.chance(0.5), 0);
  expect_closed_paths(*cloud.filtration({}));
  Cloud balls = cloud.view();
  const Vec<double> box =
      axes == 2 ? Vec<double>{3, 0, 1, 4} : Vec<double>{3, 0, 0, 1, 4, 0};
  balls.metric = Metric::euclidean;
  if (random.chance(0.5)) balls.box = box;
  expect_closed_paths(AlphaFiltration(balls));
  Vec<double> values(axes == 2 ? 36 : 216);
  for (double& value : values) value = random.below(4);
  Image image;
  image.values = values;
  image.sizes.assign(axes, 6);
  image.pixels_are_cells = random.chance(0.5);
  expect_closed_paths(CubicalFiltration(image));
}

}  // namespace

Tests tracks_tests() {
  return {{"equal frames continue", equal_frames_continue},
          {"tight loops are closed paths", tight_loops_are_closed_paths}};
}

}  // namespace checks
