// Maps between filtrations: the inclusion of some vertices, and checks of any other.
#ifndef BARMATCH_CORE_GRAPH_VERTEX_MAP_H
#define BARMATCH_CORE_GRAPH_VERTEX_MAP_H

#include <functional>

#include "core/graph/filtration.h"

namespace barmatch {

// The filtration on some distinct vertices of another, in their given order.
class Restriction {
 public:
  Restriction(const Filtration& whole, Span<Vertex> vertices);
  Restriction(const Restriction&) = delete;
  Restriction& operator=(const Restriction&) = delete;
  const Filtration& filtration() const { return part_; }

 private:
  Filtration part_;
  Vec<double> values_;
  Vec<std::int32_t> from_;
  Vec<std::int32_t> to_;
  Vec<double> births_;
  Vec<double> blur_;
};

// The time at which any pair of the caller's vertices is joined, or kNever.
std::function<double(Vertex, Vertex)> time_lookup(const Filtration& filtration);

// The edges in the caller's numbering, unsorted.
Vec<Edge> list_edges(const Filtration& filtration);

// For each pair of positive numbers, the first pair equal to it.
Vec<Index> first_copies(Span<std::int32_t> from, Span<std::int32_t> to);

// Throws BadInput at the first vertex or edge whose image comes later by more than
// rounding explains. Returns the longest delay that it let pass.
double check_vertex_map(const Filtration& domain, const Filtration& codomain, Span<Vertex> map, double tolerance);

}  // namespace barmatch

#endif
