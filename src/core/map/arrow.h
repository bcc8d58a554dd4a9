// The map that a vertex map induces between two sides: its matrix F and its matchings.
#ifndef BARMATCH_CORE_MAP_ARROW_H
#define BARMATCH_CORE_MAP_ARROW_H

#include <optional>

#include "core/map/side.h"

namespace barmatch {

// Whether all the bars have one birth, as the clusters of points do. Their births then
// tell no places, and the local matching into them is P_f.
bool born_together(Span<Bar> bars);

// The latest finite endpoint, or -kNever.
double last_finite_time(Span<Bar> bars);

// One degree of a map. Bars are named by their positions in the sides.
class Arrow {
 public:
  // `delay` is what check_map() has passed the vertex map with.
  Arrow(const Side& domain, const Side& codomain, Span<Vertex> vertex_map, double delay,
        std::size_t degree, Field field);
  // A map that is nothing but its matrix.
  Arrow(SparseMatrix matrix, Field field) : field_(field), matrix_(std::move(matrix)) {}

  // Then F consists of paths in a merge tree, and the matchings can do without it.
  bool on_trees() const { return tree_.has_value(); }
  bool of_clusters() const { return of_clusters_; }

  // F: the domain's cycles, sent through the map and written in the codomain's basis at
  // their births. On trees it is worked out only by this call.
  const SparseMatrix& matrix();

  // P_f, in the order of `sorted`. Unless the map is on trees, that has its matrix.
  Partners additive(const SortedMap& sorted) const;

  // The barcodes are those of the sides, with their endpoints merged.
  Partners local(const Barcode& domain, const Barcode& codomain) const;

  // For a domain that is a union of subsets: the local partner of each bar in the map of
  // its own subset. Otherwise nothing.
  Partners local_by_summand(const Barcode& domain, const Barcode& codomain) const;

 private:
  Partners local_on_torus(const Barcode& domain, const Barcode& codomain) const;

  Field field_;
  SparseMatrix matrix_;
  // Between clusters it runs forwards, and between voids backwards.
  std::optional<TreeMap> tree_;
  bool of_clusters_ = false;
  // The map of each summand of the domain that has bars, with its barcode.
  std::vector<std::unique_ptr<Arrow>> summands_;
  std::vector<const Barcode*> summand_bars_;
  // The domain and the codomain, if the degree is that of the holes of a torus.
  std::array<const Side*, 2> on_torus_{};
};

}  // namespace barmatch

#endif
