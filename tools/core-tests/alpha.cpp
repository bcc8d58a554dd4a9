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
    return u == v || std::abs(u - v) <= 1e-8 * std::min(u, v);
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

}  // namespace

Tests alpha_tests() { return {{"symmetries change nothing", symmetries_change_nothing}}; }

}  // namespace checks
