// The computations that the package offers, for every kind of filtration. Each needs a
// Context.
#ifndef BARMATCH_CORE_MAP_PIPELINE_H
#define BARMATCH_CORE_MAP_PIPELINE_H

#include "core/algebra/comparison.h"
#include "core/map/shared.h"

namespace barmatch {

struct Codomain {
  const Filtration& filtration;
  Archive* prepared = nullptr;  // Its side, if that was computed before.
};

// Where a side's bars lie, in their final numbering.
struct Representatives {
  std::vector<Chains> cycles;
  Clusters clusters;
};

// One degree of a map, with its bars in the order of their numbers.
struct NumberedMap : SortedMap {
  Partners local;
  // For a union of subsets: each bar's subset, and its local partner in that one's map.
  Vec<Index> sets;
  Partners alone;
  // Whether the last bar of the domain, and of the codomain, is a deepest hole.
  std::array<bool, 2> deepest{};
  double end_time = kNever;  // Where a bar that never dies ends, for its size.
};

struct MapResult {
  std::vector<NumberedMap> degrees;
  // Otherwise the matrices and the representatives are empty.
  bool complete = false;
  Representatives domain;
  Representatives codomain;
  // For the domain and the codomain, each degree and each bar.
  std::array<std::vector<Vec<SharedPart>>, 2> parts;
};

// The map induced by a vertex map that check_map() has passed with `delay`. It is
// complete if that is asked for, or cheap.
MapResult persistence_map(const Filtration& domain, const Codomain& codomain,
                          Span<Vertex> vertex_map, double delay, const Settings& settings,
                          bool complete);

// The maps from many subsets of `whole` into the codomain, with P_f alone.
std::vector<std::vector<NumberedMap>> match_subsets(
    const Filtration& whole, const Codomain& codomain,
    const std::vector<Vec<Vertex>>& subsets, const Settings& settings);

// For each side of a comparison, what longest_parts() gives.
using LongestParts = std::array<std::array<double, 2>, 2>;

// Compares the two parts of each split of `whole` through the codomain, degree by degree.
std::vector<std::vector<LongestParts>> compare_splits(
    const Filtration& whole, const Codomain& codomain,
    const std::vector<std::array<Vec<Vertex>, 2>>& splits, const Settings& settings);

// A filtration with a map into the middle, or out of it.
struct Operand {
  const Filtration& filtration;
  Span<Vertex> vertex_map;
  double delay = 0;  // What check_map() has passed it with.
};

// One degree of the left, the right and the middle, with empty bars among them.
struct ComparedDegree {
  std::array<Barcode, 3> barcodes;
  std::array<Vec<Index>, 3>
      numbering;             // The bars of each, in the order of their numbers.
  Comparison pairs;          // Those by which places are named.
  Comparison additive;       // Only if both matchings are wanted.
  double end_time = kNever;  // Where a bar that never dies ends, for its size.
  std::array<Vec<SharedPart>, 2> shared;
  std::array<Vec<Index>, 2> sizes;  // Only for masks: the pixels of each feature.
  std::array<SparseMatrix, 2>
      matrices;  // Only with `keep_maps`: F of each operand's map.

  // For each bar of the left (0) or the right (1), its partner in `among`, or kNone.
  Partners partners_of(std::size_t side, const Comparison& among) const;

  // The shared parts of the bars of one of those two, without their places.
  Vec<SharedPart> shared_in(std::size_t side, const Comparison& among, Middle role) const;
};

struct ComparisonResult {
  std::vector<ComparedDegree> degrees;
  std::array<std::unique_ptr<Side>, 2> sides;  // Those of the operands.
  std::unique_ptr<Side> middle;                // Only with `keep_maps`.
  Vec<Index> middle_owners;  // For each vertex of the middle, its bar of degree 0.
};

// `left` is the side of the first operand, if an earlier comparison has kept it.
ComparisonResult compare_through(const Filtration& middle,
                                 const std::array<Operand, 2>& operands, Middle role,
                                 const Settings& settings,
                                 std::unique_ptr<Side> left = nullptr);

// The same for one degree of two maps that are given by their matrices, in one basis of
// the middle. Their shared parts have no places.
ComparedDegree compare_matrices(std::array<Barcode, 3> barcodes,
                                const std::array<SparseMatrix, 2>& matrices, Middle role,
                                const Settings& settings);

// The map between bars that come from no filtration, with both its matchings.
NumberedMap number_map(const BarMap& map, Field field);

// `numbering` lists, for each degree, the side's bars in their final order.
Representatives representatives(const Side& side,
                                const std::vector<Vec<Index>>& numbering, Field field);

// Merges the endpoints of each barcode, and lists the bars that are left by (birth,
// death).
std::vector<Vec<Index>> number_bars(std::vector<Barcode>& degrees, double tolerance);

}  // namespace barmatch

#endif
