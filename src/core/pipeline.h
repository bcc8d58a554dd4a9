// The computations that the package offers on filtrations. Each needs a Context.
#ifndef BARMATCH_CORE_PIPELINE_H
#define BARMATCH_CORE_PIPELINE_H

#include "core/algebra/comparison.h"
#include "core/collapsed.h"
#include "core/side.h"

namespace barmatch {

struct Codomain {
  Filtration filtration;
  // If `filtration` is a collapse, what led to it.
  const History* history = nullptr;
  // Empty until prepared. Nothing in it depends on a domain.
  Side side;
};

// A side's bars in their final numbering.
struct Representatives {
  std::vector<Chains> cycles;
  Clusters clusters;
};

struct MapResult {
  std::vector<SortedMap> degrees;
  Representatives domain;
  Representatives codomain;
};

// The map induced by a vertex map that check_vertex_map() has passed with `delay`.
MapResult persistence_map(const Filtration& domain, Codomain& codomain,
                          Span<Vertex> vertex_map, double delay,
                          const Settings& settings);

// The maps from many subsets of `whole` into the prepared codomain, without F or cycles.
std::vector<std::vector<SortedMap>> match_subsets(const Filtration& whole,
                                                  Codomain& codomain,
                                                  const std::vector<Vec<Vertex>>& subsets,
                                                  const Settings& settings);

// Two sets of vertices of `whole`, compared in each degree through `whole` itself or,
// if the middle is the domain, through the vertices that they share.
std::vector<Comparison> compare_subsets(const Filtration& whole, Span<Vertex> left,
                                        Span<Vertex> right, Middle middle,
                                        const Settings& settings);

// One list of bars per degree, by (birth, death).
std::vector<Vec<Bar>> barcode(const Filtration& filtration, const Settings& settings);

}  // namespace barmatch

#endif
