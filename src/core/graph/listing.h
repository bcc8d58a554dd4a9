// The edges of a filtration in the caller's own numbering, for any kind of input.
#ifndef BARMATCH_CORE_GRAPH_LISTING_H
#define BARMATCH_CORE_GRAPH_LISTING_H

#include <functional>

#include "core/graph/filtration.h"

namespace barmatch {

// Visits the edges in the order in which the caller would list them.
void for_each_edge(const Filtration& filtration,
                   const std::function<void(const Edge&)>& visit);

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

}  // namespace barmatch

#endif
