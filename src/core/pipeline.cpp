#include "core/pipeline.h"

#include "core/graph/listing.h"

namespace barmatch {
namespace {

void make_ready(Codomain& codomain, const Settings& settings) {
  const Context::Scope scope(Context::current(), "codomain");
  if (codomain.side.degrees.empty()) {
    codomain.side = compute_side(codomain.filtration, settings, Detail::cocycles);
  } else if (!codomain.side.graph) {
    restore_graph(codomain.side, codomain.filtration, settings);
  }
}

Side compute_domain(const Filtration& domain, const Settings& settings) {
  const Context::Scope scope(Context::current(), "domain");
  return compute_side(domain, settings, Detail::cycles);
}

// Calls use(basis), with an empty one where the side has no such degree.
template <class Use>
auto with_basis(const Side& side, std::size_t degree, const Use& use) {
  return degree < side.degrees.size() ? use(side.degrees[degree]) : use(Basis{{}, Chains(degree + 1)});
}

// Sends the domain's cycles through the map, writes them in the codomain's basis at
// their births, and reduces the matrix F that this gives.
std::vector<SortedMap> induced_maps(const Side& domain, const Side& codomain, const Projection* projection,
                                    Span<Vertex> vertex_map, double delay, const Settings& settings) {
  std::vector<SortedMap> maps(std::max(domain.degrees.size(), codomain.degrees.size()));
  run_tasks(maps.size(), [&](std::size_t task, std::size_t /*worker*/) {
    const std::size_t degree = maps.size() - 1 - task;
    maps[degree] = with_basis(domain, degree, [&](const Basis& basis) {
      const Chains images = basis.cycles.mapped(identity_order(basis.cycles.size()), settings.field,
                                                [&](Vertex v) { return vertex_map[v]; });
      Vec<double> births;
      for (const Bar& bar : basis.barcode.bars) births.push_back(bar.birth + delay);
      const Shortcut by_tree = [&](const SortedMap& sorted) { return cluster_matching(sorted, images, codomain.clusters); };
      return sort_map(basis.barcode, with_basis(codomain, degree, [](const Basis& rows) { return rows.barcode; }),
                      express_cycles(codomain, settings, projection, images, births), settings.field,
                      settings.tolerance, degree == 0 ? by_tree : nullptr);
    });
  });
  return maps;
}

Representatives representatives(const Side& side, const std::vector<SortedMap>& maps,
                                Vec<Index> SortedMap::*source, Field field) {
  Representatives result{{}, renumbered(side.clusters, maps[0].*source)};
  for (std::size_t degree = 0; degree < maps.size(); ++degree) {
    result.cycles.push_back(with_basis(side, degree, [&](const Basis& basis) {
      return basis.cycles.mapped(maps[degree].*source, field, [](Vertex v) { return v; });
    }));
  }
  return result;
}

std::unique_ptr<Projection> projection_onto(const Codomain& codomain, const Settings& settings) {
  return codomain.log == nullptr ? nullptr : std::make_unique<Projection>(*codomain.log, settings.field.prime());
}

}  // namespace

MapResult persistence_map(const Filtration& domain, Codomain& codomain, Span<Vertex> vertex_map, double delay,
                          const Settings& settings) {
  Side source;
  run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 0) return make_ready(codomain, settings);
    source = compute_domain(domain, settings);
  });
  MapResult result;
  result.degrees = induced_maps(source, codomain.side, projection_onto(codomain, settings).get(), vertex_map, delay, settings);
  run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
    (task == 0 ? result.codomain : result.domain) =
        task == 0 ? representatives(codomain.side, result.degrees, &SortedMap::codomain_source, settings.field)
                  : representatives(source, result.degrees, &SortedMap::domain_source, settings.field);
  });
  return result;
}

std::vector<std::vector<SortedMap>> match_subsets(const Filtration& whole, Codomain& codomain,
                                                  const std::vector<Vec<Vertex>>& subsets, const Settings& settings) {
  make_ready(codomain, settings);
  const std::unique_ptr<Projection> projection = projection_onto(codomain, settings);
  std::vector<std::vector<SortedMap>> results(subsets.size());
  run_tasks(subsets.size(), [&](std::size_t k, std::size_t /*worker*/) {
    const Side source = compute_domain(Restriction(whole, subsets[k]).filtration(), settings);
    results[k] = induced_maps(source, codomain.side, projection.get(), subsets[k], 0, settings);
    for (SortedMap& sorted : results[k]) sorted.map.matrix = SparseMatrix();
  });
  return results;
}

std::vector<Vec<Bar>> barcode(const Filtration& filtration, const Settings& settings) {
  std::vector<Vec<Bar>> result;
  for (Basis& basis : compute_side(filtration, settings, Detail::bars).degrees) {
    merge_endpoints({&basis.barcode}, settings.tolerance);
    result.push_back(gather(basis.barcode.bars, column_order(basis.barcode.bars)));
  }
  return result;
}

Collapsed collapse_edges(const Filtration& filtration, const Settings& settings, std::size_t passes) {
  // The list, the log, and the copy of the log that the caller makes.
  check_edges_fit(filtration, 100);
  Vec<Edge> edges = list_edges(filtration);
  const bool dense = filtration.size <= 4096 || static_cast<double>(edges.size()) > filtration.pairs() / 256;
  const bool on_bits = settings.storage ? settings.storage != Storage::sparse : dense;
  return collapse_backward(std::move(edges), filtration.size, settings.rule(), passes, on_bits);
}

}  // namespace barmatch
