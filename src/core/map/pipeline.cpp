#include "core/map/pipeline.h"

#include "core/algebra/endpoints.h"
#include "core/base/parallel.h"
#include "core/map/arrow.h"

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

// Makes the Arrow of one degree. That is the transport of the cycles, which takes long.
using MakeArrow = std::function<Arrow()>;

// A map between two sides, in all degrees.
struct SideMap {
  const Side& domain;
  const Side& codomain;
  Span<Vertex> vertex_map;
  double delay;
  Field field;

  // The SideMap must outlive the result.
  MakeArrow in_degree(std::size_t degree) const {
    return [this, degree] {
      return Arrow(domain, codomain, vertex_map, delay, degree, field);
    };
  }
};

// Under the local matching, the cluster that never dies can get a partner that does. Its
// size is then taken up to the last finite time.
double end_time_of(const Arrow& arrow, std::initializer_list<const Barcode*> barcodes,
                   const Settings& settings) {
  const auto together = [](const Barcode* each) { return born_together(each->bars); };
  if (!settings.local || !arrow.of_clusters() || settings.end_time < kNever ||
      std::all_of(barcodes.begin(), barcodes.end(), together))
    return settings.end_time;
  double last = -kNever;
  for (const Barcode* each : barcodes)
    last = std::max(last, last_finite_time(each->bars));
  return last;
}

NumberedMap induced_map(Barcode domain, Barcode codomain, const MakeArrow& make_arrow,
                        const Settings& settings, bool with_matrix) {
  std::optional<Arrow> arrow;
  NumberedMap numbered;
  SortedMap sorted;
  run_tasks(2, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 0) {
      arrow.emplace(make_arrow());
      return;
    }
    const Stage stage("matching");
    auto numbering = merge_endpoints({&domain, &codomain}, settings.tolerance);
    static_cast<SortedMap&>(numbered) = pick_bars(
        domain.bars, codomain.bars, std::move(numbering[0]), std::move(numbering[1]));
    numbered.deepest = {domain.has_deepest(numbered.domain_source),
                        codomain.has_deepest(numbered.codomain_source)};
    sorted = sort_bars(domain.bars, codomain.bars);
  });
  const Stage stage("matching");
  const std::size_t rows = codomain.bars.size();
  const bool by_place =
      settings.local && !(arrow->of_clusters() && born_together(codomain.bars));
  run_tasks(by_place ? 2 : 1, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 1) {
      numbered.local = sorted_partners(numbered, arrow->local(domain, codomain), rows);
      return;
    }
    if (!arrow->on_trees()) arrange(sorted, arrow->matrix(), rows);
    numbered.partners = sorted_partners(
        numbered, unsorted_partners(sorted, arrow->additive(sorted), domain.bars.size()),
        rows);
  });
  if (!by_place) numbered.local = numbered.partners;
  const Partners alone = arrow->local_by_summand(domain, codomain);
  if (!alone.empty()) numbered.alone = sorted_partners(numbered, alone, rows);
  if (with_matrix) arrange(numbered, arrow->matrix(), rows);
  numbered.end_time = end_time_of(*arrow, {&domain, &codomain}, settings);
  return numbered;
}

// Degree 1 takes longest, so it starts first.
void for_each_degree(std::size_t count, const std::function<void(std::size_t)>& task) {
  run_tasks(count, [&](std::size_t k, std::size_t /*worker*/) { task((k + 1) % count); });
}

std::vector<NumberedMap> induced_maps(const SideMap& map, const Settings& settings,
                                      bool with_matrix) {
  std::vector<NumberedMap> maps(
      std::max(map.domain.degrees.size(), map.codomain.degrees.size()));
  for_each_degree(maps.size(), [&](std::size_t d) {
    const std::vector<Summand>& summands = map.domain.summands;
    Barcode codomain = barcode_of(map.codomain, d);
    if (!summands.empty() && codomain.deepest != kNone)
      codomain.bars[codomain.deepest] = {0, 0};
    maps[d] = induced_map(barcode_of(map.domain, d), std::move(codomain),
                          map.in_degree(d), settings, with_matrix);
    Vec<Index> sets;
    for (Index k = 0; k < summands.size(); ++k)
      sets.insert(sets.end(), summands[k].bars_in(d), k);
    if (sets.empty()) return;
    maps[d].sets = gather(sets, maps[d].domain_source);
    maps[d].alone.resize(maps[d].sets.size(), kNone);
  });
  return maps;
}

// The pairs that P_f makes of the first two `bars` through the third.
Comparison additive_pairs(const std::array<Barcode, 3>& bars,
                          std::array<std::optional<Arrow>, 2>& arrows, Middle role,
                          Field field) {
  const bool into = role == Middle::codomain;
  std::array<SortedMap, 2> legs;
  run_tasks(2, [&](std::size_t k, std::size_t /*worker*/) {
    const Vec<Bar>& rows = bars[into ? 2 : k].bars;
    SortedMap& leg = legs[k] = sort_bars(bars[into ? k : 2].bars, rows);
    const bool repeats = has_repeats(into ? leg.map.codomain : leg.map.domain);
    if (repeats || !arrows[k]->on_trees()) arrange(leg, arrows[k]->matrix(), rows.size());
    if (!repeats) leg.partners = arrows[k]->additive(leg);
  });
  return compare(legs[0], legs[1], {bars[0].bars.size(), bars[1].bars.size()}, role,
                 field);
}

// Two bars are local partners if the local matchings tie them to one bar of the middle.
Comparison local_pairs(const std::array<Barcode, 3>& bars,
                       const std::array<std::optional<Arrow>, 2>& arrows, Middle role) {
  Comparison pairs;
  run_tasks(2, [&](std::size_t k, std::size_t /*worker*/) {
    pairs.middle[k] =
        role == Middle::codomain
            ? arrows[k]->local(bars[k], bars[2])
            : positions_in(arrows[k]->local(bars[2], bars[k]), bars[k].bars.size());
  });
  pairs.partners =
      translated(pairs.middle[0], positions_in(pairs.middle[1], bars[2].bars.size()));
  return pairs;
}

// No cell ends a bar that never dies, so nothing tells equal ones apart but the flags of
// compare(). Two such bars with such a bar in the middle are partners as they are in P_f.
void pair_endless_bars(const std::array<Barcode, 3>& bars, const Comparison& additive,
                       Comparison& pairs) {
  const auto endless = [&](std::size_t k, Index bar) {
    const bool in_tree = bars[k].deepest != kNone && bar <= bars[k].deepest;
    return bar != kNone && !in_tree && bars[k].bars[bar].death == kNever;
  };
  const auto all_endless = [&](const Comparison& among, Index j) {
    return endless(0, j) && endless(1, among.partners[j]) &&
           endless(2, among.middle[0][j]);
  };
  Vec<Index> holder = positions_in(pairs.partners, bars[1].bars.size());
  for (Index j = 0; j < pairs.partners.size(); ++j) {
    if (all_endless(pairs, j)) holder[std::exchange(pairs.partners[j], kNone)] = kNone;
  }
  for (Index j = 0; j < pairs.partners.size(); ++j) {
    if (!all_endless(additive, j)) continue;
    const Index i = additive.partners[j];
    if (holder[i] != kNone) pairs.partners[holder[i]] = kNone;
    if (pairs.partners[j] != kNone) holder[pairs.partners[j]] = kNone;
    pairs.partners[j] = i;
  }
}

// Pairs the first two `barcodes` through the third. Endpoints merge over all three, so
// both maps see the same middle.
ComparedDegree compare_barcodes(std::array<Barcode, 3> barcodes,
                                const std::array<MakeArrow, 2>& make_arrows, Middle role,
                                const Settings& settings) {
  ComparedDegree result;
  std::array<Barcode, 3>& bars = result.barcodes = std::move(barcodes);
  std::array<std::optional<Arrow>, 2> arrows;
  run_tasks(3, [&](std::size_t k, std::size_t /*worker*/) {
    if (k < 2) {
      arrows[k].emplace(make_arrows[k]());
      return;
    }
    auto numbering = merge_endpoints({&bars[0], &bars[1], &bars[2]}, settings.tolerance);
    std::move(numbering.begin(), numbering.end(), result.numbering.begin());
  });
  const Stage stage("matching");
  const bool into = role == Middle::codomain;
  const bool by_place =
      settings.local &&
      !(arrows[0]->of_clusters() &&
        (into ? born_together(bars[2].bars)
              : born_together(bars[0].bars) && born_together(bars[1].bars)));
  const bool endless = !arrows[0]->on_trees() && !arrows[1]->on_trees() &&
                       std::any_of(bars[2].bars.begin(), bars[2].bars.end(),
                                   [](const Bar& bar) { return bar.death == kNever; });
  if (by_place) result.pairs = local_pairs(bars, arrows, role);
  if (settings.additive || !by_place || endless) {
    Comparison additive = additive_pairs(bars, arrows, role, settings.field);
    if (by_place && endless) pair_endless_bars(bars, additive, result.pairs);
    if (settings.additive && settings.local) result.additive = additive;
    if (!by_place) result.pairs = std::move(additive);
  }
  for (std::size_t k = 0; settings.keep_maps && k < 2; ++k)
    result.matrices[k] = arrows[k]->matrix();
  result.end_time = end_time_of(*arrows[0], {&bars[0], &bars[1], &bars[2]}, settings);
  return result;
}

ComparedDegree compare_degree(const std::array<SideMap, 2>& maps, Middle role,
                              std::size_t degree, const Settings& settings) {
  const bool into = role == Middle::codomain;
  const auto operand = [&](const SideMap& map) {
    return barcode_of(into ? map.domain : map.codomain, degree);
  };
  return compare_barcodes({operand(maps[0]), operand(maps[1]),
                           barcode_of(into ? maps[0].codomain : maps[0].domain, degree)},
                          {maps[0].in_degree(degree), maps[1].in_degree(degree)}, role,
                          settings);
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
                                                   const NumberedMap& sorted) {
  const std::array<Span<Index>, 2> source{sorted.domain_source, sorted.codomain_source};
  std::array<Vec<Bar>, 2> bars;
  std::array<Partners, 2> partners;
  for (const std::size_t k : {0, 1}) {
    const std::vector<Barcode>& degrees = members[k].side.degrees;
    if (degree >= degrees.size()) continue;
    members[k].bars = bars[k] = unsorted(k == 0 ? sorted.map.domain : sorted.map.codomain,
                                         source[k], degrees[degree], Bar{0, 0});
  }
  partners[0] = unsorted_partners(sorted, sorted.local, bars[0].size());
  partners[1] = positions_in(partners[0], bars[1].size());
  if (!sorted.alone.empty())
    partners[0] = unsorted_partners(sorted, sorted.alone, bars[0].size());
  const Vec<Index> itself = identity_order(bars[1].size());
  std::array<Vec<SharedPart>, 2> parts;
  parallel_each(2, 1, [&](Index k) {
    const Vec<SharedPart> shared = shared_parts_in_union(
        members[k], members[1 - k], members[1], degree,
        {partners[k], k == 0 ? partners[0] : itself}, sorted.end_time);
    parts[k] = gather(shared, source[k]);
  });
  return parts;
}

}  // namespace

Partners ComparedDegree::partners_of(std::size_t side, const Comparison& among) const {
  return side == 0 ? among.partners
                   : positions_in(among.partners, barcodes[1].bars.size());
}

Vec<SharedPart> ComparedDegree::shared_in(std::size_t side, const Comparison& among,
                                          Middle role) const {
  const auto shared_part =
      role == Middle::codomain ? shared_in_union : shared_in_intersection;
  const Partners partners = partners_of(side, among);
  Vec<SharedPart> parts(partners.size());
  for (Index j = 0; j < partners.size(); ++j) {
    parts[j] = shared_part(barcodes[side].bars[j], j, barcodes[1 - side].bars,
                           barcodes[2].bars, {partners, among.middle[side]});
  }
  return parts;
}

NumberedMap number_map(const BarMap& map, Field field) {
  Settings settings;
  settings.field = field;
  return induced_map(
      {map.domain, {}, {}, {}}, {map.codomain, {}, {}, {}},
      [&] { return Arrow(map.matrix, field); }, settings, true);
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
                                settings, result.complete);
  const std::array<SideInDegree, 2> members{
      SideInDegree{domain, *source, vertices_of(*source), vertex_map, true, {}},
      SideInDegree{
          codomain.filtration, *target, vertices_of(*target), {}, result.complete, {}}};
  result.parts.fill(std::vector<Vec<SharedPart>>(result.degrees.size()));
  for_each_degree(result.degrees.size(), [&](std::size_t degree) {
    const Stage stage("places");
    auto parts = shared_parts_of_map(members, degree, result.degrees[degree]);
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

std::vector<std::vector<NumberedMap>> match_subsets(
    const Filtration& whole, const Codomain& codomain,
    const std::vector<Vec<Vertex>>& subsets, const Settings& settings) {
  const std::unique_ptr<Side> target = codomain_side(codomain, settings, false);
  std::vector<std::vector<NumberedMap>> results(subsets.size());
  Settings additive_only = settings;
  additive_only.local = false;
  run_tasks(subsets.size(), [&](std::size_t k, std::size_t /*worker*/) {
    const Filtration::Part part = whole.restricted(subsets[k]);
    const std::unique_ptr<Side> source = domain_side(*part.filtration, settings);
    results[k] = induced_maps({*source, *target, part.vertex_map, 0, settings.field},
                              additive_only, false);
  });
  return results;
}

std::vector<std::vector<LongestParts>> compare_splits(
    const Filtration& whole, const Codomain& codomain,
    const std::vector<std::array<Vec<Vertex>, 2>>& splits, const Settings& settings) {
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
      return SideMap{*sides[side], *target, parts[side].vertex_map, 0, settings.field};
    };
    results[k].resize(std::max(sides[0]->degrees.size(), sides[1]->degrees.size()));
    for (std::size_t d = 0; d < results[k].size(); ++d) {
      const ComparedDegree compared =
          compare_degree({arrow(0), arrow(1)}, Middle::codomain, d, settings);
      for (const std::size_t side : {0, 1}) {
        const Partners partners = compared.partners_of(side, compared.pairs);
        results[k][d][side] =
            longest_parts(compared.barcodes[side].bars, compared.barcodes[1 - side].bars,
                          compared.barcodes[2].bars,
                          {partners, compared.pairs.middle[side]}, compared.end_time);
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
    return SideMap{*sides[into ? k + 1 : 0], *sides[into ? 0 : k + 1],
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
      const Partners partners = compared.partners_of(k, compared.pairs);
      compared.shared[k] = (into ? shared_parts_in_union : shared_parts_in_intersection)(
          member(k), member(1 - k), member(2), degree,
          {partners, compared.pairs.middle[k]}, compared.end_time);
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
  const auto arrow = [&](std::size_t k) {
    return [&, k] { return Arrow(matrices[k], settings.field); };
  };
  ComparedDegree result =
      compare_barcodes(std::move(barcodes), {arrow(0), arrow(1)}, role, settings);
  for (const std::size_t k : {0, 1})
    result.shared[k] = result.shared_in(k, result.pairs, role);
  return result;
}

std::vector<Vec<Index>> number_bars(std::vector<Barcode>& degrees, double tolerance) {
  std::vector<Vec<Index>> numbering(degrees.size());
  for_each_degree(numbering.size(), [&](std::size_t degree) {
    numbering[degree] = std::move(merge_endpoints({&degrees[degree]}, tolerance)[0]);
  });
  return numbering;
}

}  // namespace barmatch
