// Seeded random filtrations and maps, which own the memory that they view.
#ifndef BARMATCH_TOOLS_CORE_TESTS_EXAMPLES_H
#define BARMATCH_TOOLS_CORE_TESTS_EXAMPLES_H

#include <cmath>

#include "core/flag/filtration.h"

namespace examples {

using barmatch::FlagData;
using barmatch::Vec;
using barmatch::Vertex;

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(barmatch::scramble(seed)) {}
  Vertex below(std::size_t limit) {
    return static_cast<Vertex>(barmatch::scramble(state_++) % limit);
  }
  double unit() { return below(1 << 30) * 0x1p-30; }
  bool chance(double probability) { return unit() < probability; }

 private:
  std::uint64_t state_;
};

struct Owned {
  FlagData view() const {
    FlagData result = shape;
    result.values = values;
    result.from = from;
    result.to = to;
    result.births = births;
    return result;
  }
  std::shared_ptr<barmatch::FlagFiltration> filtration(
      const barmatch::Route& route = {}) const {
    if (listed) return std::make_shared<barmatch::ListedFiltration>(view(), route);
    return std::make_shared<barmatch::RipsFiltration>(view(), route);
  }
  void add_edge(Vertex u, Vertex v, double time) {
    from.push_back(static_cast<std::int32_t>(u + 1));
    to.push_back(static_cast<std::int32_t>(v + 1));
    values.push_back(time);
  }

  bool listed = false;
  FlagData shape;
  Vec<double> values;
  Vec<std::int32_t> from;
  Vec<std::int32_t> to;
  Vec<double> births;
};

// In a box or on a sphere, and at times on a coarse grid, which gives ties and repeats.
inline Owned cloud(Random& random, Vertex size, std::size_t dimensions, bool on_sphere,
                   double grid) {
  Owned result;
  result.shape.size = size;
  result.shape.dimensions = dimensions;
  result.values.resize(size * dimensions);
  for (Vertex v = 0; v < size; ++v) {
    std::vector<double> point(dimensions);
    for (double& x : point) x = 2 * random.unit() - 1;
    const double norm =
        std::sqrt(std::inner_product(point.begin(), point.end(), point.begin(), 0.0));
    for (std::size_t k = 0; k < dimensions; ++k) {
      const double x = on_sphere ? point[k] / norm : point[k];
      result.values[k * size + v] = grid > 0 ? std::round(x * grid) / grid : x;
    }
  }
  return result;
}

inline Owned rips(Random& random, Vertex size) {
  const std::size_t dimensions = 1 + random.below(6);
  const bool on_sphere = random.chance(0.5);
  Owned result = cloud(random, size, dimensions, on_sphere,
                       random.chance(0.4) ? 1 + random.below(5) : 0);
  result.shape.metric =
      static_cast<barmatch::Metric>(random.chance(0.5) ? 0 : random.below(4));
  if (random.chance(0.5)) result.shape.threshold = 0.25 * (1 + random.below(7));
  for (Vertex v = random.chance(0.2) ? 0 : size; v < size; ++v)
    result.births.push_back(0.125 * random.below(8));
  if (size > 100 || random.chance(0.7)) return result;
  result.shape.dimensions = 0;
  result.values.resize(static_cast<std::size_t>(result.shape.pairs()));
  for (double& time : result.values)
    time = random.chance(0.1) ? barmatch::kNever : 0.125 * random.below(16);
  return result;
}

// Lattices, repeats, shared spheres and flats, far from the origin or at an extreme
// scale.
inline Owned degenerate_cloud(Random& random, Vertex size, std::size_t dimensions) {
  Owned result = cloud(random, size, dimensions, random.chance(0.4),
                       std::array<double, 4>{0, 2, 3, 10}[random.below(4)]);
  const std::size_t flat = random.chance(0.3) ? 1 + random.below(dimensions - 1) : 0;
  for (std::size_t i = result.values.size() - flat * size; i < result.values.size(); ++i)
    result.values[i] = result.values[i % size] * (i / size == 1 ? 0.3 : 2);
  const double offset = random.chance(0.2) ? 1e9 : 0;
  const double scale = std::array<double, 4>{1, 1, 1e-150, 1e150}[random.below(4)];
  for (double& x : result.values) x = (x + offset) * scale;
  return result;
}

struct Map {
  Owned domain;
  Owned codomain;
  Vec<Vertex> vertices;
};

// Two graphs with births, and a map between them that need not be injective.
inline Map graph_map(Random& random, Vertex size) {
  if (size == 0) throw std::logic_error("A codomain needs a vertex.");
  Map map;
  const Vertex domain_size = 1 + random.below(size + 2);
  const Vertex birth_times = 1 + 2 * random.below(2);
  const double density = 0.5 + random.unit() / 2;
  map.domain.listed = map.codomain.listed = true;
  map.domain.shape.size = domain_size;
  map.codomain.shape.size = size;
  Vec<double>& births = map.codomain.births;
  for (Vertex v = 0; v < size; ++v) {
    births.push_back(random.below(birth_times) - 1.0);
    for (Vertex u = 0; u < v; ++u) {
      if (random.chance(density))
        map.codomain.add_edge(u, v, std::max(births[u], births[v]) + random.below(8));
    }
  }
  const auto image_time = map.codomain.filtration()->time_lookup();
  const bool scattered = random.chance(0.5);
  for (Vertex v = 0; v < domain_size; ++v) {
    map.vertices.push_back(scattered ? random.below(size) : v % size);
    map.domain.births.push_back(births[map.vertices[v]] + random.below(birth_times));
    for (Vertex u = 0; u < v; ++u) {
      double time = std::max(map.domain.births[u], map.domain.births[v]);
      if (map.vertices[u] != map.vertices[v])
        time = std::max(time, image_time(map.vertices[u], map.vertices[v]));
      if (time < barmatch::kNever && random.chance(0.95))
        map.domain.add_edge(u, v, time + random.below(2));
    }
  }
  return map;
}

inline Vec<Vertex> subset(Random& random, Vertex size) {
  const double share = 0.4 + 0.6 * random.unit();
  Vec<Vertex> vertices;
  for (Vertex v = 0; v < size; ++v) {
    if (random.chance(share)) vertices.push_back(v);
  }
  return vertices;
}

}  // namespace examples

#endif
