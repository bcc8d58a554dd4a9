// Images, against the flag engine.
#include "check.h"
#include "core/cubical/basins.h"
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

// The basin of a vertex or a top cube, one pair of the gradient at a time.
Index plain_basin(const Grid& grid, const CubeGradient& gradient, Cube cube,
                  const Vec<Index>& end_at) {
  while (gradient.code(cube) > CubeGradient::kCritical)
    cube =
        grid.step(gradient.partner(cube), gradient.axis(cube), gradient.forwards(cube));
  return gradient.is_critical(cube) ? end_at[grid.site(cube)] : kNone;
}

// Waves have long ways and few critical cubes, and noise the reverse.
void basins_agree(Random& random) {
  const Sizes sizes = random.chance(0.5)
                          ? Sizes{2 + random.below(300), 1 + random.below(200), 1}
                          : Sizes{2 + random.below(40), 2 + random.below(40), 30};
  Vec<double> values = random_pixels(random, sizes);
  const double noise = random.chance(0.5) ? 0 : 1;
  for_box(sizes, {0, 0, 0}, sizes, [&](Vertex v, const Sizes& p) {
    const double wave = std::sin(static_cast<double>(p[0] + p[2]) / 9) *
                        std::cos(static_cast<double>(p[1]) / 13);
    values[v] = std::round(20 * wave) + noise * std::min(values[v], 9.0);
  });
  const Image image{values, sizes, random.chance(0.5), 15, {}};
  const Grid grid(image);
  CubeGradient gradient(grid);
  const Criticals criticals = gradient.pair_cubes();
  for (const bool of_vertices : {false, true}) {
    const Vec<Critical>& ends = criticals[of_vertices ? 0 : grid.axes()];
    Vec<Index> end_at(grid.sites(), kNone);
    for (Index k = 0; k < ends.size(); ++k) end_at[grid.site(ends[k].cube)] = k;
    Vec<Index> sites(random.chance(0.5) ? 100 : grid.sites() / 4);
    Vec<Index> plain;
    for (Index& site : sites) {
      site = random.below(grid.sites());
      const Cube cube = of_vertices ? grid.vertex_at(site) : grid.top_at(site);
      plain.push_back(plain_basin(grid, gradient, cube, end_at));
    }
    const Basins basins(grid, gradient, ends, of_vertices);
    expect(basins.of(sites) == plain, "the ways that are followed");
    expect(gather(basins.all(), sites) == plain, "all basins at once");
  }
}

}  // namespace

Tests cubical_tests() {
  return {{"constructions agree", constructions_agree}, {"basins agree", basins_agree}};
}

}  // namespace checks
