#include "core/persistence/clusters.h"

#include "core/algebra/tree_matching.h"
#include "core/graph/spanning.h"

namespace barmatch {
namespace {

struct Merge {
  Vertex younger;
  Vertex elder;
  Index edge;
};

Vec<Merge> find_merges(const Cells& edges, const Filtration& filtration,
                       Span<Vertex> order) {
  DisjointSets sets(order.size());
  Vec<Index> size(order.size(), 1);
  // Among equal births the larger cluster counts as the elder. That keeps the tree
  // shallow, so F sparse, and lets a bar stand for the smaller of two clusters.
  const auto seniority = [&](Vertex v) {
    return std::tuple(filtration.birth(order[v]), kNone - size[v], order[v]);
  };
  Vec<Merge> merges;
  merges.reserve(order.size());
  for (Index k = 0; k < to_index(edges.size()); ++k) {
    checkpoint(k);
    Vertex elder = sets.find(edges.edge(k).low);
    Vertex younger = sets.find(edges.edge(k).high);
    if (elder == younger) continue;
    if (seniority(younger) < seniority(elder)) std::swap(elder, younger);
    sets.attach(younger, elder);
    size[elder] += size[younger];
    merges.push_back({order[younger], order[elder], k});
  }
  for (Vertex v = 0; v < order.size(); ++v) {
    if (sets.find(v) == v) merges.push_back({order[v], kNone, kNone});
  }
  return merges;
}

// The bars that own the two vertices of a cycle; the second may be missing.
std::pair<Index, Index> owners(const Chains& cycles, Index j, const Clusters& clusters) {
  const Index term = cycles.start[j];
  return {
      clusters.owner[cycles.vertices[term]],
      term + 1 < cycles.start[j + 1] ? clusters.owner[cycles.vertices[term + 1]] : kNone};
}

}  // namespace

DegreeZero merge_clusters(const Cells& edges, const Filtration& filtration,
                          Span<Vertex> order, Field field) {
  const Stage stage("clusters");
  const Vec<Merge> merges = find_merges(edges, filtration, order);
  DegreeZero zero;
  Barcode& barcode = zero.basis.barcode;
  Chains& cycles = zero.basis.cycles;
  Vec<Index>& owner = zero.clusters.owner;
  owner.assign(order.size(), kNone);
  barcode.bars.reserve(merges.size());
  barcode.blur.reserve(merges.size());
  for (const Merge& merge : merges) {
    checkpoint(merge.younger);
    Bar bar{filtration.birth(merge.younger), kNever};
    double blur = 0;
    if (merge.edge != kNone) {
      const Edge& edge = edges.edge(merge.edge);
      bar.death = edge.time;
      blur = filtration.blur_of(order[edge.low], order[edge.high]);
      zero.forest.push_back(merge.edge);
    }
    if (bar.birth == bar.death) continue;
    owner[merge.younger] = static_cast<Index>(barcode.bars.size());
    barcode.bars.push_back(bar);
    barcode.blur.push_back({0, blur});
    cycles.vertices.push_back(merge.younger);
    cycles.coefficients.push_back(1);
    if (merge.elder != kNone) {
      cycles.vertices.push_back(merge.elder);
      cycles.coefficients.push_back(field.sign(1));
    }
    cycles.close_chain();
  }
  zero.clusters.parent.assign(barcode.bars.size(), kNone);
  for (std::size_t k = merges.size(); k-- > 0;) {
    const Merge& merge = merges[k];
    if (merge.elder == kNone) continue;
    Index& own = owner[merge.younger];
    (own == kNone ? own : zero.clusters.parent[own]) = owner[merge.elder];
  }
  return zero;
}

SparseMatrix cluster_matrix(const Chains& images, const Clusters& codomain, Field field) {
  SparseMatrix matrix;
  for (Index j = 0; j < images.size(); ++j) {
    checkpoint(j);
    auto [plus, minus] = owners(images, j, codomain);
    // The two ways to the root cancel from where they meet.
    while (plus != minus) {
      Index& lower = plus < minus ? plus : minus;
      matrix.entries.push_back({lower, field.sign(plus < minus ? 0 : 1)});
      lower = codomain.parent[lower];
    }
    matrix.close_column();
  }
  return matrix;
}

Partners cluster_matching(const SortedMap& sorted, const Chains& images,
                          const Clusters& codomain) {
  const Clusters tree = renumbered(codomain, sorted.codomain_source);
  Vec<std::pair<Index, Index>> ends;
  ends.reserve(sorted.domain_source.size());
  for (const Index j : sorted.domain_source) ends.push_back(owners(images, j, tree));
  return tree_matching(sorted.map, tree.parent, ends);
}

Clusters renumbered(const Clusters& clusters, Span<Index> kept) {
  Vec<Index> number = positions_in(kept, clusters.parent.size());
  Clusters result{clusters.owner, Vec<Index>(kept.size(), kNone)};
  for (std::size_t bar = number.size(); bar-- > 0;) {
    const Index parent = clusters.parent[bar];
    if (parent != kNone)
      (number[bar] == kNone ? number[bar] : result.parent[number[bar]]) = number[parent];
  }
  for (Index& bar : result.owner) {
    if (bar != kNone) bar = number[bar];
  }
  return result;
}

}  // namespace barmatch
