#include "core/map/pipeline.h"

#include "core/algebra/reduction.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

std::unique_ptr<Side> codomain_side(const Codomain& codomain, const Settings& settings,
                                    bool complete) {
  const Context::Scope scope(Context::current(), "codomain");
  if (codomain.prepared != nullptr && !complete)
    return codomain.filtration.restore(settings, *codomain.prepared);
  return codomain.filtration.compute(settings, complete ? Detail::all : Detail::classes);
}

std::unique_ptr<Side> domain_side(const Filtration& domain, const Settings& settings) {
  const Context::Scope scope(Context::current(), "domain");
  return domain.compute(settings, Detail::cycles);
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

Barcode barcode_of(const Side& side, std::size_t degree) {
  return degree < side.degrees.size() ? side.degrees[degree] : Barcode();
}

Vec<Index> backwards(const Vec<Index>& list) { return {list.rbegin(), list.rend()}; }

struct Arrow {
  const Side& domain;
  const Side& codomain;
  Span<Vertex> vertex_map;
  double delay;
  Field field;

  bool between_voids(std::size_t degree) const {
    return degree > 0 && degree == codomain.voids.degree;
  }
  // Then F consists of paths in a merge tree, and P_f can do without it.
  bool on_trees(std::size_t degree) const { return degree == 0 || between_voids(degree); }

  TreeMap tree_map(std::size_t degree) const {
    if (degree > 0)
      return {codomain.voids.tree, domain.voids.tree,
              domain.voids_at(codomain.voids.marks)};
    const Vec<Index>& seeds = domain.clusters.seed;
    return {domain.clusters, codomain.clusters,
            gather(codomain.clusters.owner,
                   vertex_map.empty() ? seeds : gather(vertex_map, seeds))};
  }

  // F: the domain's cycles, sent through the map and written in the codomain's basis at
  // their births.
  SparseMatrix matrix(std::size_t degree) const {
    if (degree >= domain.degrees.size()) return {};
    const Vec<Bar>& bars = domain.degrees[degree].bars;
    if (degree >= codomain.degrees.size() || bars.empty())
      return {Vec<Index>(bars.size() + 1, 0), {}};
    const Stage stage("transport");
    if (degree == 0) return tree_map(0).matrix(field);
    if (between_voids(degree))
      return transposed(tree_map(degree).matrix(field), bars.size());
    Vec<double> times(bars.size());
    for (std::size_t j = 0; j < bars.size(); ++j) times[j] = bars[j].birth + delay;
    return codomain.express(degree, {domain, degree, vertex_map, field}, times);
  }

  // Transposing a matrix and reversing both its orders keeps its pivots.
  Partners tree_partners(std::size_t degree, const SortedMap& sorted) const {
    const BarMap& map = sorted.map;
    Partners partners(map.domain.size(), kNone);
    if (map.domain.empty() || map.codomain.empty()) return partners;
    if (degree == 0) {
      partners = tree_map(0).pivots(sorted.domain_source, sorted.codomain_source);
    } else {
      const Partners pivots = tree_map(degree).pivots(backwards(sorted.codomain_source),
                                                      backwards(sorted.domain_source));
      for (Index k = 0; k < pivots.size(); ++k) {
        if (pivots[k] != kNone)
          partners[partners.size() - 1 - pivots[k]] =
              static_cast<Index>(pivots.size() - 1 - k);
      }
    }
    for (Index j = 0; j < partners.size(); ++j) {
      if (partners[j] != kNone && map.codomain[partners[j]].death <= map.domain[j].birth)
        partners[j] = kNone;
    }
    return partners;
  }
};

SortedMap induced_map(const Arrow& arrow, std::size_t degree, double tolerance,
                      bool with_matrix) {
  const bool on_trees = arrow.on_trees(degree);
  SparseMatrix matrix;
  SortedMap sorted;
  std::size_t rows = 0;
  run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 0) {
      if (with_matrix || !on_trees) matrix = arrow.matrix(degree);
      return;
    }
    const Stage stage("matching");
    Barcode domain = barcode_of(arrow.domain, degree);
    Barcode codomain = barcode_of(arrow.codomain, degree);
    merge_endpoints({&domain, &codomain}, tolerance);
    sorted = sort_bars(domain.bars, codomain.bars);
    rows = codomain.bars.size();
  });
  const Stage stage("matching");
  if (!on_trees) arrange(sorted, matrix, rows);
  sorted.partners = on_trees ? arrow.tree_partners(degree, sorted)
                             : additive_matching(sorted.map, arrow.field);
  const bool moved = order_ties(sorted);
  if (!with_matrix) {
    sorted.map.matrix = SparseMatrix();
  } else if (moved || on_trees) {
    arrange(sorted, matrix, rows);
  }
  return sorted;
}

// Degree 1 takes longest, so it starts first.
void for_each_degree(std::size_t count, const std::function<void(std::size_t)>& task) {
  run_tasks(count, [&](std::size_t k, std::size_t /*worker*/) { task((k + 1) % count); });
}

std::vector<SortedMap> induced_maps(const Arrow& arrow, double tolerance,
                                    bool with_matrix) {
  std::vector<SortedMap> maps(
      std::max(arrow.domain.degrees.size(), arrow.codomain.degrees.size()));
  for_each_degree(maps.size(), [&](std::size_t degree) {
    maps[degree] = induced_map(arrow, degree, tolerance, with_matrix);
  });
  return maps;
}

// A map that is nothing but its matrix.
struct GivenArrow {
  const SparseMatrix& given;

  static bool on_trees(std::size_t /*degree*/) { return false; }
  SparseMatrix matrix(std::size_t /*degree*/) const { return given; }
  static Partners tree_partners(std::size_t /*degree*/, const SortedMap& /*sorted*/) {
    return {};
  }
};

// Pairs the first two `barcodes` through the third. Endpoints merge over all three, so
// both maps see the same middle.
template <class AnyArrow>
ComparedDegree compare_barcodes(std::array<Barcode, 3> barcodes,
                                const std::array<AnyArrow, 2>& arrows, Middle role,
                                std::size_t degree, const Settings& settings) {
  const bool into = role == Middle::codomain;
  ComparedDegree result;
  std::array<Barcode, 3>& bars = result.barcodes = std::move(barcodes);
  merge_endpoints({&bars[0], &bars[1], &bars[2]}, settings.tolerance);
  std::array<SortedMap, 2> legs;
  run_tasks(2, [&](std::size_t k, std::size_t /*worker*/) {
    const Vec<Bar>& rows = bars[into ? 2 : k].bars;
    SortedMap& leg = legs[k] = sort_bars(bars[into ? k : 2].bars, rows);
    const bool repeats = has_repeats(into ? leg.map.codomain : leg.map.domain);
    if (!repeats && !settings.keep_maps && arrows[k].on_trees(degree)) {
      leg.partners = arrows[k].tree_partners(degree, leg);
      return;
    }
    SparseMatrix matrix = arrows[k].matrix(degree);
    arrange(leg, matrix, rows.size());
    if (settings.keep_maps) result.matrices[k] = std::move(matrix);
    if (!repeats) leg.partners = additive_matching(leg.map, settings.field);
  });
  const Stage stage("matching");
  result.pairs = compare(legs[0], legs[1], {bars[0].bars.size(), bars[1].bars.size()},
                         role, settings.field);
  return result;
}

ComparedDegree compare_degree(const std::array<Arrow, 2>& arrows, Middle role,
                              std::size_t degree, const Settings& settings) {
  const bool into = role == Middle::codomain;
  const auto operand = [&](const Arrow& arrow) {
    return barcode_of(into ? arrow.domain : arrow.codomain, degree);
  };
  return compare_barcodes(
      {operand(arrows[0]), operand(arrows[1]),
       barcode_of(into ? arrows[0].codomain : arrows[0].domain, degree)},
      arrows, role, degree, settings);
}

std::size_t vertices_of(const Side& side) { return side.clusters.owner.size(); }

// Values in the order of the sorted bars, moved to the places of those in their side.
template <class T>
Vec<T> unsorted(const Vec<T>& values, Span<Index> source, const Barcode& barcode,
                T rest) {
  Vec<T> result(barcode.bars.size(), rest);
  for (std::size_t k = 0; k < source.size(); ++k) result[source[k]] = values[k];
  return result;
}

// A map is the comparison in which the codomain is both the second side and the union.
std::array<Vec<SharedPart>, 2> shared_parts_of_map(std::array<SideInDegree, 2> members,
                                                   std::size_t degree,
                                                   const SortedMap& sorted,
                                                   double end_time) {
  const std::array<Span<Index>, 2> source{sorted.domain_source, sorted.codomain_source};
  std::array<Vec<Bar>, 2> bars;
  std::array<Partners, 2> partners;
  for (const std::size_t k : {0, 1}) {
    const std::vector<Barcode>& degrees = members[k].side.degrees;
    if (degree >= degrees.size()) continue;
    members[k].bars = bars[k] = unsorted(k == 0 ? sorted.map.domain : sorted.map.codomain,
                                         source[k], degrees[degree], Bar{0, 0});
    partners[k].assign(bars[k].size(), kNone);
  }
  for (Index j = 0; j < sorted.partners.size(); ++j) {
    if (sorted.partners[j] == kNone) continue;
    partners[0][source[0][j]] = source[1][sorted.partners[j]];
    partners[1][source[1][sorted.partners[j]]] = source[0][j];
  }
  const Vec<Index> itself = identity_order(bars[1].size());
  std::array<Vec<SharedPart>, 2> parts;
  parallel_each(2, 1, [&](Index k) {
    const Vec<SharedPart> shared =
        shared_parts_in_union(members[k], members[1 - k], members[1], degree,
                              {partners[k], k == 0 ? partners[0] : itself}, end_time);
    parts[k] = gather(shared, source[k]);
  });
  return parts;
}

}  // namespace

Partners ComparedDegree::partners_of(std::size_t side) const {
  if (side == 0) return pairs.partners;
  Partners partners(barcodes[1].bars.size(), kNone);
  for (Index j = 0; j < pairs.partners.size(); ++j) {
    if (pairs.partners[j] != kNone) partners[pairs.partners[j]] = j;
  }
  return partners;
}

Representatives representatives(const Side& side,
                                const std::vector<Vec<Index>>& numbering, Field field) {
  Representatives result{{cluster_cycles(side.clusters, numbering[0], field)},
                         renumbered(side.clusters, numbering[0])};
  for (std::size_t degree = 1; degree < numbering.size(); ++degree) {
    result.cycles.push_back(numbering[degree].empty()
                                ? Chains(degree + 1)
                                : side.cycles(degree, numbering[degree]));
  }
  return result;
}

MapResult persistence_map(const Filtration& domain, const Codomain& codomain,
                          Span<Vertex> vertex_map, double delay, const Settings& settings,
                          bool complete) {
  std::unique_ptr<Side> source;
  std::unique_ptr<Side> target;
  run_sides(2, [&](std::size_t side) {
    (side == 0 ? target : source) = side == 0
                                        ? codomain_side(codomain, settings, complete)
                                        : domain_side(domain, settings);
  });
  MapResult result;
  result.complete = complete || target->complete;
  result.degrees = induced_maps({*source, *target, vertex_map, delay, settings.field},
                                settings.tolerance, result.complete);
  const std::array<SideInDegree, 2> members{
      SideInDegree{domain, *source, vertices_of(*source), vertex_map, true, {}},
      SideInDegree{
          codomain.filtration, *target, vertices_of(*target), {}, result.complete, {}}};
  result.parts.fill(std::vector<Vec<SharedPart>>(result.degrees.size()));
  for_each_degree(result.degrees.size(), [&](std::size_t degree) {
    const Stage stage("places");
    auto parts =
        shared_parts_of_map(members, degree, result.degrees[degree], settings.end_time);
    for (const std::size_t k : {0, 1}) result.parts[k][degree] = std::move(parts[k]);
  });
  run_tasks(result.complete ? 2 : 0, [&](std::size_t side, std::size_t /*worker*/) {
    std::vector<Vec<Index>> numbering;
    for (const SortedMap& sorted : result.degrees)
      numbering.push_back(side == 0 ? sorted.codomain_source : sorted.domain_source);
    (side == 0 ? result.codomain : result.domain) =
        representatives(side == 0 ? *target : *source, numbering, settings.field);
  });
  return result;
}

std::vector<std::vector<SortedMap>> match_subsets(const Filtration& whole,
                                                  const Codomain& codomain,
                                                  const std::vector<Vec<Vertex>>& subsets,
                                                  const Settings& settings) {
  const std::unique_ptr<Side> target = codomain_side(codomain, settings, false);
  std::vector<std::vector<SortedMap>> results(subsets.size());
  run_tasks(subsets.size(), [&](std::size_t k, std::size_t /*worker*/) {
    const Filtration::Part part = whole.restricted(subsets[k]);
    const std::unique_ptr<Side> source = domain_side(*part.filtration, settings);
    results[k] = induced_maps({*source, *target, part.vertex_map, 0, settings.field},
                              settings.tolerance, false);
  });
  return results;
}

std::vector<std::vector<LongestParts>> compare_splits(
    const Filtration& whole, const Codomain& codomain,
    const std::vector<std::array<Vec<Vertex>, 2>>& splits, double latest_wall,
    const Settings& settings) {
  const std::unique_ptr<Side> target = codomain_side(codomain, settings, false);
  std::vector<std::vector<LongestParts>> results(splits.size());
  run_tasks(splits.size(), [&](std::size_t k, std::size_t /*worker*/) {
    std::array<Filtration::Part, 2> parts;
    std::array<std::unique_ptr<Side>, 2> sides;
    run_tasks(2, [&](std::size_t side, std::size_t /*worker*/) {
      parts[side] = whole.restricted(splits[k][side]);
      sides[side] = domain_side(*parts[side].filtration, settings);
    });
    const auto arrow = [&](std::size_t side) {
      return Arrow{*sides[side], *target, parts[side].vertex_map, 0, settings.field};
    };
    results[k].resize(std::max(sides[0]->degrees.size(), sides[1]->degrees.size()));
    for (std::size_t d = 0; d < results[k].size(); ++d) {
      const ComparedDegree compared =
          compare_degree({arrow(0), arrow(1)}, Middle::codomain, d, settings);
      for (const std::size_t side : {0, 1}) {
        const Partners partners = compared.partners_of(side);
        results[k][d][side] = longest_parts(
            compared.barcodes[side].bars, compared.barcodes[1 - side].bars,
            compared.barcodes[2].bars, {partners, compared.pairs.middle[side]},
            settings.end_time, d == 0 ? kNever : latest_wall);
      }
    }
  });
  return results;
}

ComparisonResult compare_through(const Filtration& middle,
                                 const std::array<Operand, 2>& operands, Middle role,
                                 const Settings& settings, std::unique_ptr<Side> left) {
  const bool into = role == Middle::codomain;
  std::array<std::unique_ptr<Side>, 3> sides{nullptr, std::move(left), nullptr};
  run_sides(3, [&](std::size_t k) {
    if (sides[k]) return;
    // Which of several equal bars has a partner depends on the basis, so the operands
    // always have the one of their cycles.
    const Detail as_codomain = settings.keep_maps ? Detail::all : Detail::classes;
    sides[k] = k == 0 ? middle.compute(settings, into ? as_codomain : Detail::cycles)
                      : operands[k - 1].filtration.compute(
                            settings, into ? Detail::cycles : Detail::all);
  });
  const auto arrow = [&](std::size_t k) {
    return Arrow{*sides[into ? k + 1 : 0], *sides[into ? 0 : k + 1],
                 operands[k].vertex_map, operands[k].delay, settings.field};
  };
  ComparisonResult result;
  for (const auto& side : sides)
    result.degrees.resize(std::max(result.degrees.size(), side->degrees.size()));
  for_each_degree(result.degrees.size(), [&](std::size_t degree) {
    ComparedDegree& compared = result.degrees[degree] =
        compare_degree({arrow(0), arrow(1)}, role, degree, settings);
    const auto member = [&](std::size_t k) {
      const Side& side = *sides[(k + 1) % 3];
      return SideInDegree{k == 2 ? middle : operands[k].filtration,
                          side,
                          vertices_of(side),
                          k == 2 ? Span<Vertex>() : operands[k].vertex_map,
                          k < 2 && settings.follow_cycles,
                          compared.barcodes[k].bars};
    };
    const Stage stage("places");
    parallel_each(2, 1, [&](Index k) {
      const Partners partners = compared.partners_of(k);
      compared.shared[k] = (into ? shared_parts_in_union : shared_parts_in_intersection)(
          member(k), member(1 - k), member(2), degree,
          {partners, compared.pairs.middle[k]}, settings.end_time);
    });
  });
  if (settings.keep_maps) {
    result.middle = std::move(sides[0]);
  } else {
    result.middle_owners = std::move(sides[0]->clusters.owner);
  }
  result.sides = {std::move(sides[1]), std::move(sides[2])};
  return result;
}

ComparedDegree compare_matrices(std::array<Barcode, 3> barcodes,
                                const std::array<SparseMatrix, 2>& matrices, Middle role,
                                const Settings& settings) {
  ComparedDegree result = compare_barcodes<GivenArrow>(
      std::move(barcodes), {{{matrices[0]}, {matrices[1]}}}, role, 0, settings);
  const auto shared_part =
      role == Middle::codomain ? shared_in_union : shared_in_intersection;
  for (const std::size_t k : {0, 1}) {
    const Partners partners = result.partners_of(k);
    for (Index j = 0; j < partners.size(); ++j) {
      result.shared[k].push_back(
          shared_part(result.barcodes[k].bars[j], j, result.barcodes[1 - k].bars,
                      result.barcodes[2].bars, {partners, result.pairs.middle[k]}));
    }
  }
  return result;
}

std::vector<Vec<Index>> number_bars(std::vector<Barcode>& degrees, double tolerance) {
  std::vector<Vec<Index>> numbering(degrees.size());
  for_each_degree(numbering.size(), [&](std::size_t degree) {
    merge_endpoints({&degrees[degree]}, tolerance);
    numbering[degree] = column_order(degrees[degree].bars);
  });
  return numbering;
}

}  // namespace barmatch
