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

// Computes sides at once. The first is the largest, so where several are refused, its
// advice is the one that fits them all.
void run_sides(std::size_t count, const std::function<void(std::size_t)>& compute) {
  std::vector<std::exception_ptr> refusals(count);
  const auto rethrow_refusal = [&] {
    for (const std::exception_ptr& refusal : refusals) {
      if (refusal) std::rethrow_exception(refusal);
    }
  };
  try {
    run_tasks(count, [&](std::size_t k, std::size_t /*worker*/) {
      try {
        compute(k);
      } catch (const TooLarge&) {
        if (k == 0) throw;
        refusals[k] = std::current_exception();
      }
    });
  } catch (const Cancelled&) {
    rethrow_refusal();  // One that arose in a parallel loop has stopped all sides.
    throw;
  }
  rethrow_refusal();
}

Side compute_domain(const Filtration& domain, const Settings& settings) {
  const Context::Scope scope(Context::current(), "domain");
  return compute_side(domain, settings, Detail::cycles);
}

// Calls use(basis), with an empty one where the side has no such degree.
template <class Use>
auto with_basis(const Side& side, std::size_t degree, const Use& use) {
  return degree < side.degrees.size() ? use(side.degrees[degree])
                                      : use(Basis{{}, Chains(degree + 1)});
}

Barcode barcode_of(const Side& side, std::size_t degree) {
  return with_basis(side, degree, [](const Basis& basis) { return basis.barcode; });
}

struct Arrow {
  const Side& domain;
  const Side& codomain;
  const Projection* projection;
  Span<Vertex> vertex_map;
  double delay;
};

// Sends the domain's cycles through the map, writes them in the codomain's basis at
// their births, and reduces the matrix F that this gives.
SortedMap induced_map(const Arrow& arrow, std::size_t degree, Barcode columns,
                      Barcode rows, const Settings& settings, double tolerance) {
  Vec<double> births;
  const Chains images = with_basis(arrow.domain, degree, [&](const Basis& basis) {
    for (const Bar& bar : basis.barcode.bars) births.push_back(bar.birth + arrow.delay);
    return basis.cycles.mapped(identity_order(births.size()), settings.field,
                               [&](Vertex v) { return arrow.vertex_map[v]; });
  });
  const SparseMatrix matrix =
      express_cycles(arrow.codomain, settings, arrow.projection, images, births);
  const Shortcut by_tree = [&](const SortedMap& sorted) {
    return cluster_matching(sorted, images, arrow.codomain.clusters);
  };
  return sort_map(std::move(columns), std::move(rows), matrix, settings.field, tolerance,
                  degree == 0 ? by_tree : nullptr);
}

std::vector<SortedMap> induced_maps(const Arrow& arrow, const Settings& settings) {
  std::vector<SortedMap> maps(
      std::max(arrow.domain.degrees.size(), arrow.codomain.degrees.size()));
  run_tasks(maps.size(), [&](std::size_t task, std::size_t /*worker*/) {
    const std::size_t degree = maps.size() - 1 - task;
    maps[degree] =
        induced_map(arrow, degree, barcode_of(arrow.domain, degree),
                    barcode_of(arrow.codomain, degree), settings, settings.tolerance);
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

std::unique_ptr<Projection> projection_onto(const Codomain& codomain,
                                            const Settings& settings) {
  if (codomain.history == nullptr) return nullptr;
  return std::make_unique<Projection>(
      projection_along(*codomain.history, settings, settings.field.prime()));
}

}  // namespace

MapResult persistence_map(const Filtration& domain, Codomain& codomain,
                          Span<Vertex> vertex_map, double delay,
                          const Settings& settings) {
  Side source;
  run_sides(2, [&](std::size_t side) {
    if (side == 0) return make_ready(codomain, settings);
    source = compute_domain(domain, settings);
  });
  MapResult result;
  result.degrees =
      induced_maps({source, codomain.side, projection_onto(codomain, settings).get(),
                    vertex_map, delay},
                   settings);
  run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
    (task == 0 ? result.codomain : result.domain) =
        task == 0 ? representatives(codomain.side, result.degrees,
                                    &SortedMap::codomain_source, settings.field)
                  : representatives(source, result.degrees, &SortedMap::domain_source,
                                    settings.field);
  });
  return result;
}

std::vector<std::vector<SortedMap>> match_subsets(const Filtration& whole,
                                                  Codomain& codomain,
                                                  const std::vector<Vec<Vertex>>& subsets,
                                                  const Settings& settings) {
  make_ready(codomain, settings);
  const std::unique_ptr<Projection> projection = projection_onto(codomain, settings);
  std::vector<std::vector<SortedMap>> results(subsets.size());
  run_tasks(subsets.size(), [&](std::size_t k, std::size_t /*worker*/) {
    const Side source =
        compute_domain(Restriction(whole, subsets[k]).filtration(), settings);
    results[k] =
        induced_maps({source, codomain.side, projection.get(), subsets[k], 0}, settings);
    for (SortedMap& sorted : results[k]) sorted.map.matrix = SparseMatrix();
  });
  return results;
}

std::vector<Comparison> compare_subsets(const Filtration& whole, Span<Vertex> left,
                                        Span<Vertex> right, Middle middle,
                                        const Settings& settings) {
  const bool into_middle = middle == Middle::codomain;
  std::array<Vec<Vertex>, 3> vertices{
      Vec<Vertex>(), {left.begin(), left.end()}, {right.begin(), right.end()}};
  std::array<Vec<Vertex>, 2> maps{vertices[1], vertices[2]};
  if (into_middle) {
    vertices[0] = identity_order(whole.size);
  } else {
    const std::array<Vec<Index>, 2> position{positions_in(left, whole.size),
                                             positions_in(right, whole.size)};
    std::copy_if(left.begin(), left.end(), std::back_inserter(vertices[0]),
                 [&](Vertex v) { return position[1][v] != kNone; });
    maps = {gather(position[0], vertices[0]), gather(position[1], vertices[0])};
  }
  std::array<Side, 3> sides;
  run_sides(3, [&](std::size_t k) {
    const Restriction part(whole, vertices[k]);
    sides[k] = compute_side(part.filtration(), settings,
                            (k == 0) == into_middle ? Detail::cocycles : Detail::cycles);
  });
  // Endpoints merge over all three barcodes, so both maps see the same middle.
  std::size_t degrees = 0;
  for (const Side& side : sides) degrees = std::max(degrees, side.degrees.size());
  std::vector<Comparison> result;
  for (std::size_t degree = 0; degree < degrees; ++degree) {
    std::array<Barcode, 3> bars{barcode_of(sides[0], degree),
                                barcode_of(sides[1], degree),
                                barcode_of(sides[2], degree)};
    merge_endpoints({&bars[0], &bars[1], &bars[2]}, settings.tolerance);
    std::array<SortedMap, 2> legs;
    run_tasks(2, [&](std::size_t k, std::size_t /*worker*/) {
      const std::size_t from = into_middle ? k + 1 : 0;
      const std::size_t to = into_middle ? 0 : k + 1;
      legs[k] = induced_map({sides[from], sides[to], nullptr, maps[k], 0}, degree,
                            bars[from], bars[to], settings, 0);
    });
    result.push_back(compare(legs[0], legs[1], middle, settings.field));
  }
  return result;
}

std::vector<Vec<Bar>> barcode(const Filtration& filtration, const Settings& settings) {
  std::vector<Vec<Bar>> result;
  for (Basis& basis : compute_side(filtration, settings, Detail::bars).degrees) {
    merge_endpoints({&basis.barcode}, settings.tolerance);
    result.push_back(gather(basis.barcode.bars, column_order(basis.barcode.bars)));
  }
  return result;
}

}  // namespace barmatch
