#include "core/map/arrow.h"

#include "core/algebra/local_matching.h"
#include "core/algebra/reduction.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

Vec<Index> backwards(const Vec<Index>& list) { return {list.rbegin(), list.rend()}; }

Vec<Bar> reversed_bars(Span<Bar> bars) {
  Vec<Bar> result(bars.size());
  std::transform(bars.begin(), bars.end(), result.begin(), reversed);
  return result;
}

}  // namespace

bool born_together(Span<Bar> bars) {
  return std::all_of(bars.begin(), bars.end(),
                     [&](const Bar& bar) { return bar.birth == bars[0].birth; });
}

double last_finite_time(Span<Bar> bars) {
  double last = -kNever;
  for (const Bar& bar : bars)
    last = std::max(last, bar.death < kNever ? bar.death : bar.birth);
  return last;
}

Arrow::Arrow(const Side& domain, const Side& codomain, Span<Vertex> vertex_map,
             double delay, std::size_t degree, Field field)
    : field_(field), of_clusters_(degree == 0) {
  if (degree >= domain.degrees.size()) return;
  const Vec<Bar>& bars = domain.degrees[degree].bars;
  if (degree >= codomain.degrees.size() || bars.empty()) {
    matrix_.pad_to(bars.size());
    return;
  }
  const Stage stage("transport");
  std::vector<Summand> summands;
  for (const Summand& summand : domain.summands) {
    if (summand.bars_in(degree) == 0) continue;
    summands.push_back(summand);
    summands_.emplace_back();
    summand_bars_.push_back(&summand.side->degrees[degree]);
  }
  run_tasks(summands.size(), [&](std::size_t k, std::size_t /*worker*/) {
    summands_[k] = std::make_unique<Arrow>(*summands[k].side, codomain,
                                           summands[k].vertex_map, delay, degree, field);
    if (degree > 0) summands_[k]->matrix();
  });
  if (degree == 0) {
    const Vec<Index>& seeds = domain.clusters.seed;
    tree_.emplace(
        TreeMap{domain.clusters, codomain.clusters,
                gather(codomain.clusters.owner,
                       vertex_map.empty() ? seeds : gather(vertex_map, seeds))});
  } else if (!summands.empty()) {
    for (const auto& arrow : summands_) {
      for (Index j = 0; j < arrow->matrix_.columns(); ++j)
        matrix_.append(arrow->matrix_[j]);
    }
  } else if (degree == codomain.voids.degree) {
    tree_.emplace(TreeMap{codomain.voids.tree, domain.voids.tree,
                          domain.voids_at(codomain.voids.marks)});
  } else {
    Vec<double> times(bars.size());
    for (std::size_t j = 0; j < bars.size(); ++j) times[j] = bars[j].birth + delay;
    matrix_ = codomain.express(degree, {domain, degree, vertex_map, field}, times);
    if (degree == domain.hole_degree() && !domain.voids.torus_parents.empty())
      on_torus_ = {&domain, &codomain};
  }
}

const SparseMatrix& Arrow::matrix() {
  if (tree_ && matrix_.columns() == 0) {
    matrix_ = tree_->matrix(field_);
    if (!of_clusters_) matrix_ = transposed(matrix_, tree_->to.parent.size());
  }
  return matrix_;
}

Partners Arrow::additive(const SortedMap& sorted) const {
  const BarMap& map = sorted.map;
  if (!tree_) return additive_matching(map, field_);
  Partners partners(map.domain.size(), kNone);
  if (map.domain.empty() || map.codomain.empty()) return partners;
  if (of_clusters_) {
    partners = tree_->pivots(sorted.domain_source, sorted.codomain_source);
  } else {
    // Transposing a matrix and reversing both its orders keeps its pivots.
    const Partners pivots =
        tree_->pivots(backwards(sorted.codomain_source), backwards(sorted.domain_source));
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

Partners Arrow::local_by_summand(const Barcode& domain, const Barcode& codomain) const {
  Vec<std::size_t> starts{0};
  for (const Barcode* own : summand_bars_)
    starts.push_back(starts.back() + own->bars.size());
  Partners partners(starts.back());
  run_tasks(summands_.size(), [&](std::size_t k, std::size_t /*worker*/) {
    const Barcode own{
        {domain.bars.data() + starts[k], domain.bars.data() + starts[k + 1]},
        {},
        {},
        summand_bars_[k]->death_ranks,
        summand_bars_[k]->deepest};
    const Partners found = summands_[k]->local(own, codomain);
    std::copy(found.begin(), found.end(), partners.data() + starts[k]);
  });
  return partners;
}

// The holes, with the deepest, are paired in their tree. The classes that wrap round come
// after them, and are paired among themselves.
Partners Arrow::local_on_torus(const Barcode& domain, const Barcode& codomain) const {
  const Index columns = domain.deepest + 1;
  const Index rows = codomain.deepest + 1;
  Vec<Index> places = on_torus_[0]->voids_at(on_torus_[1]->voids.marks);
  if (domain.bars[domain.deepest].birth >= domain.bars[domain.deepest].death)
    std::replace(places.begin(), places.end(), domain.deepest, kNone);
  Partners partners =
      positions_in(local_tree_matching({domain.bars.data(), columns},
                                       on_torus_[0]->voids.torus_parents,
                                       {codomain.bars.data(), rows}, places, -kNever),
                   columns);
  SparseMatrix wraps;
  for (Index j = columns; j < domain.bars.size(); ++j) {
    for (const Entry& entry : matrix_[j]) {
      if (entry.index >= rows) wraps.entries.push_back({entry.index - rows, entry.value});
    }
    wraps.close_column();
  }
  const auto from = [](const Barcode& barcode, Index first) {
    return Barcode{{barcode.bars.begin() + first, barcode.bars.end()}, {}, {}, {}};
  };
  for (const Index i :
       local_matching(from(domain, columns), from(codomain, rows), wraps, field_))
    partners.push_back(i == kNone ? kNone : rows + i);
  return partners;
}

Partners Arrow::local(const Barcode& domain, const Barcode& codomain) const {
  if (on_torus_[0] != nullptr) return local_on_torus(domain, codomain);
  if (!tree_) return local_matching(domain, codomain, matrix_, field_);
  if (!of_clusters_) {
    return positions_in(local_tree_matching(domain.bars, tree_->to.parent, codomain.bars,
                                            tree_->places, -kNever),
                        domain.bars.size());
  }
  // The place of a cluster is its birth, so the rule applies to the dual map.
  const double last =
      std::max(last_finite_time(domain.bars), last_finite_time(codomain.bars));
  return local_tree_matching(reversed_bars(codomain.bars), tree_->to.parent,
                             reversed_bars(domain.bars), tree_->places, -last);
}

}  // namespace barmatch
