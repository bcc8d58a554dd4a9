// Images, against the flag engine.
#include "check.h"
#include "core/cubical/filtration.h"

namespace checks {
namespace {

using Sizes = std::vector<std::size_t>;

Vec<double> random_pixels(Random& random, const Sizes& sizes) {
  const Vertex levels = std::array<Vertex, 3>{2, 6, 1000000}[random.below(3)];
  Vec<double> values(sizes[0] * sizes[1] * sizes[2]);
  for (double& value : values)
    value = random.chance(0.05) ? kNever
                                : std::min(random.below(levels), random.below(levels));
  return values;
}

// Calls visit(pixel) for the box of places within `low` and `high`.
template <class Visit>
void for_box(const Sizes& sizes, const Sizes& low, const Sizes& high,
             const Visit& visit) {
  for (std::size_t z = low[2]; z <= std::min(high[2], sizes[2] - 1); ++z) {
    for (std::size_t y = low[1]; y <= std::min(high[1], sizes[1] - 1); ++y) {
      for (std::size_t x = low[0]; x <= std::min(high[0], sizes[0] - 1); ++x)
        visit(static_cast<Vertex>(x + sizes[0] * (y + sizes[1] * z)), Sizes{x, y, z});
    }
  }
}

examples::Owned neighbours(const Vec<double>& values, const Sizes& sizes) {
  examples::Owned graph;
  graph.listed = true;
  graph.shape.size = static_cast<Vertex>(values.size());
  graph.births = values;
  for_box(sizes, {0, 0, 0}, sizes, [&](Vertex u, Sizes low) {
    Sizes high = low;
    for (std::size_t a = 0; a < 3; ++a) low[a] = std::max<std::size_t>(high[a]++, 1) - 1;
    for_box(sizes, low, high, [&](Vertex v, const Sizes& /*place*/) {
      if (u < v) graph.add_edge(u, v, std::max(values[u], values[v]));
    });
  });
  return graph;
}

// A pixel for each cube of the vertex construction.
Vec<double> doubled(const Vec<double>& values, const Sizes& sizes, const Sizes& larger) {
  Vec<double> result;
  for_box(larger, {0, 0, 0}, larger, [&](Vertex /*cube*/, const Sizes& p) {
    result.push_back(-kNever);
    for_box(sizes, {p[0] / 2, p[1] / 2, p[2] / 2},
            {(p[0] + 1) / 2, (p[1] + 1) / 2, (p[2] + 1) / 2},
            [&](Vertex v, const Sizes& /*place*/) {
              result.back() = std::max(result.back(), values[v]);
            });
  });
  return result;
}

Matchings match_images(const Vec<double>& domain, const Vec<double>& codomain,
                       const Sizes& sizes, bool cells, const Settings& settings) {
  const auto image = [&](const Vec<double>& values) {
    return CubicalFiltration({values, sizes, cells, 1e9, {domain}});
  };
  return match(image(domain), image(codomain), {}, settings);
}

// Volumes of this size have their F and cycles on demand, once they are doubled.
void constructions_agree(Random& random) {
  Settings settings = random_settings(random, 1);
  ++settings.max_dim;
  const Sizes sizes = random.chance(0.2) ? Sizes{11, 11, 10}
                                         : Sizes{1 + random.below(7), 1 + random.below(7),
                                                 1 + random.below(6)};
  const Vec<double> codomain = random_pixels(random, sizes);
  Vec<double> domain = random_pixels(random, sizes);
  for (std::size_t k = 0; k < domain.size(); ++k)
    domain[k] = std::max(codomain[k], random.chance(0.3) ? domain[k] : 0);
  expect(match_images(domain, codomain, sizes, true, settings) ==
             match(*neighbours(domain, sizes).filtration(),
                   *neighbours(codomain, sizes).filtration(), {}, settings),
         "cells and the graph of neighbours");
  const Sizes larger{2 * sizes[0] - 1, 2 * sizes[1] - 1, 2 * sizes[2] - 1};
  expect(match_images(domain, codomain, sizes, false, settings) ==
             match_images(doubled(domain, sizes, larger),
                          doubled(codomain, sizes, larger), larger, true, settings),
         "vertices and cells");
}

}  // namespace

Tests cubical_tests() { return {{"constructions agree", constructions_agree}}; }

}  // namespace checks
