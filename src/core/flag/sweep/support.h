// The edges on which some living cocycle is not zero. Only a triangle with one of them
// can end a bar. Once the bars left are few and small, so are these edges, and no other
// link needs testing.
#ifndef BARMATCH_CORE_FLAG_SWEEP_SUPPORT_H
#define BARMATCH_CORE_FLAG_SWEEP_SUPPORT_H

#include <optional>

#include "core/algebra/column.h"
#include "core/flag/graph/graph.h"
#include "core/flag/sweep/cells.h"

namespace barmatch {

class Support {
 public:
  // Appends at least the vertices that are joined to both ends of an edge by the close.
  using Common = std::function<void(const Edge&, Vec<Vertex>&)>;

  Support(const Graph& graph, const Pairing& pairing)
      : graph_(graph), pairing_(pairing) {}

  // The triangles from `start` on and before `close` whose boundaries are not zero,
  // sorted. Gives up after looking at `limit` triangles, and from then on tries only
  // limits that are much higher.
  std::optional<Cells> triangles(const Edge& start, const Edge& close, std::size_t limit,
                                 const Common& common);
  void forget_failures() { failed_limit_ = 0; }

 private:
  Vec<Edge> not_zero(Span<Index> numbers);
  bool bounds(Span<Vertex> triangle);

  const Graph& graph_;
  Pairing pairing_;
  std::size_t failed_limit_ = 0;
  Vec<bool> seen_;  // By the flow's numbers.
  Column value_;
};

}  // namespace barmatch

#endif
