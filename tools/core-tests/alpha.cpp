// Alpha matchings of degenerate clouds, which must not depend on the triangulation.
#include "check.h"
#include "core/alpha/filtration.h"

namespace checks {
namespace {

bool close(const Matchings& a, const Matchings& b) {
  // Rounding may reorder the rows, so each column is compared by itself.
  const auto columns = [](const Matchings& all) {
    std::vector<double> values;
    for (const reference::Matching& rows : all) {
      for (std::size_t k = 0; k < 5; ++k) {
        for (const auto& row : rows)
          values.push_back(k < 4 ? row[k]
                                 : std::max(row[0], row[2]) + std::min(row[1], row[3]));
        std::sort(values.end() - static_cast<std::ptrdiff_t>(rows.size()), values.end());
      }
    }
    return values;
  };
  const std::vector<double> x = columns(a);
  const std::vector<double> y = columns(b);
  return std::equal(x.begin(), x.end(), y.begin(), y.end(), [](double u, double v) {
    return u == v || std::abs(u - v) <= 1e-8 * std::min(std::abs(u), std::abs(v));
  });
}

void symmetries_change_nothing(Random& random) {
  Settings settings = random_settings(random, 0);
  settings.max_dim = 2;
  settings.tolerance = 1e-10;
  const Vertex size = random.chance(0.1) ? 2800 : random.below(200);
  const examples::Owned cloud =
      examples::degenerate_cloud(random, size, 2 + random.below(2));
  const Vec<Vertex> rows = examples::subset(random, size);
  // The points in reverse, with their axes reversed and mirrored.
  examples::Owned turned = cloud;
  std::reverse(turned.values.begin(), turned.values.end());
  for (double& x : turned.values) x = -x;
  Vec<Vertex> turned_rows(rows.rbegin(), rows.rend());
  for (Vertex& v : turned_rows) v = size - 1 - v;
  const Matchings found = match_subset(AlphaFiltration(cloud.view()), rows, settings);
  expect(
      close(found, match_subset(AlphaFiltration(turned.view()), turned_rows, settings)),
      "the matching");
  settings.max_dim = 0;
  expect(close({found[0]}, match_subset(*cloud.filtration(), rows, settings)),
         "the clusters of Rips");
}

// Whole numbers in a slanted box, which may have an open axis, and with radii. Moving the
// points, and changing the basis, changes which copies are triangulated.
void boxes_have_no_walls(Random& random) {
  Settings settings = random_settings(random, 0);
  settings.max_dim = 3;
  settings.tolerance = 1e-10;
  const std::size_t axes = 2 + random.below(2);
  const Vertex side = 2 + random.below(12);
  Cloud cloud;
  cloud.size = 1 + random.below(random.chance(0.1) ? 400 : 40);
  cloud.dimensions = axes;
  Vec<double> values(cloud.size * axes);
  Vec<double> radii(random.chance(0.6) ? cloud.size : 0);
  Vec<double> box(axes * (random.chance(0.7) ? axes : random.below(axes)), 0);
  for (double& x : values) x = random.below(side);
  for (double& radius : radii) radius = 0.5 * random.below(4);
  for (std::size_t k = 0; k < box.size(); ++k) {
    if (k % axes <= k / axes) box[k] = k % axes == k / axes ? side : random.below(side);
  }
  cloud.values = values;
  cloud.radii = radii;
  cloud.box = box;
  const Vec<Vertex> rows = examples::subset(random, cloud.size);
  const Matchings found = match_subset(AlphaFiltration(cloud), rows, settings);
  for (std::size_t d = 0, wraps = 1; d <= axes;
       wraps = wraps * (box.size() / axes - d) / (d + 1), ++d) {
    const auto endless = std::count_if(
        found[d].begin(), found[d].end(),
        [](const auto& row) { return row[2] < kNever && row[3] == kNever; });
    expect(static_cast<std::size_t>(endless) == wraps, "the homology of a torus");
  }
  for (double& x : values) x = 5 - x;
  for (std::size_t k = 0; box.size() > axes && k < axes; ++k) box[k] -= 2 * box[axes + k];
  expect(close(found, match_subset(AlphaFiltration(cloud), rows, settings)),
         "the matching");
}

}  // namespace

Tests alpha_tests() {
  return {{"symmetries change nothing", symmetries_change_nothing},
          {"boxes have no walls", boxes_have_no_walls}};
}

}  // namespace checks
