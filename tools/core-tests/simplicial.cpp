// Listed complexes, and with them the engine for cells, against the reference.
#include "check.h"
#include "core/simplicial/complex.h"

namespace checks {
namespace {

// Lets the higher simplices wait at random, so that the complex is no flag complex.
reference::Simplices delayed(reference::Simplices simplices, Random& random) {
  std::map<reference::Simplex, double> times;
  for (auto& [time, simplex] : simplices) {
    if (simplex.size() > 2 && random.chance(0.3))
      time += random.chance(0.3) ? kNever : random.below(4);
    for (std::size_t k = 0; k < simplex.size() && simplex.size() > 1; ++k) {
      reference::Simplex facet = simplex;
      facet.erase(facet.begin() + static_cast<std::ptrdiff_t>(k));
      time = std::max(time, times.count(facet) > 0 ? times[facet] : kNever);
    }
    times[simplex] = time;
  }
  return simplices;
}

reference::Simplices entering(reference::Simplices simplices) {
  simplices.erase(std::remove_if(simplices.begin(), simplices.end(),
                                 [](const auto& s) { return s.first == kNever; }),
                  simplices.end());
  return simplices;
}

struct Listed {
  Listed(const reference::Simplices& simplices, Vertex size) {
    Vec<std::int32_t> sizes;
    Vec<std::int32_t> vertices;
    Vec<double> times;
    for (const auto& [time, simplex] : simplices) {
      sizes.push_back(static_cast<std::int32_t>(simplex.size()));
      for (const Vertex v : simplex) vertices.push_back(static_cast<std::int32_t>(v + 1));
      times.push_back(time);
    }
    layers = close_complex(size, sizes, vertices, times);
  }
  SimplicialFiltration filtration() const {
    std::vector<Layer> views;
    views.reserve(layers.size());
    for (const OwnLayer& layer : layers) views.push_back({layer.vertices, layer.times});
    return {views, 1e9};
  }
  std::vector<OwnLayer> layers;
};

void complexes_match_the_reference(Random& random) {
  for (int k = 0; k < 8; ++k) {
    const Settings settings = random_settings(random, 3);
    const examples::Map map = examples::graph_map(random, 1 + random.below(11));
    const reference::Simplices codomain =
        reference::cliques(*map.codomain.filtration(), 4);
    const reference::Simplices domain =
        entering(delayed(reference::cliques(*map.domain.filtration(), 4), random));
    const Listed source(domain, map.domain.shape.size);
    const Listed target(codomain, map.codomain.shape.size);
    expect(target.filtration().check_map(source.filtration(), map.vertices, 0) == 0,
           "a map");
    expect(match(source.filtration(), target.filtration(), map.vertices, settings) ==
               reference_matchings(domain, codomain, map.vertices, settings),
           "into a flag complex");
    const reference::Simplices later = entering(delayed(domain, random));
    const Vec<Vertex> same = identity_order(map.domain.shape.size);
    expect(match(Listed(later, map.domain.shape.size).filtration(), source.filtration(),
                 same, settings) == reference_matchings(later, domain, same, settings),
           "into any complex");
  }
}

}  // namespace

Tests simplicial_tests() {
  return {{"complexes match the reference", complexes_match_the_reference}};
}

}  // namespace checks
