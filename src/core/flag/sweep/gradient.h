// The pairing that the forward sweep defines, recomputed for one simplex at a time.
// It stands in for a log of the collapses, which a dense graph has no room for. A sparse
// graph notes the first apex of each edge, and most steps need nothing more.
#ifndef BARMATCH_CORE_FLAG_SWEEP_GRADIENT_H
#define BARMATCH_CORE_FLAG_SWEEP_GRADIENT_H

#include "core/flag/graph/graph.h"
#include "core/flag/sweep/link.h"

namespace barmatch {

// The link of one edge, numbered from 0, with rows that are read when first used.
class LinkView {
 public:
  explicit LinkView(const Graph& graph) : graph_(graph) {}

  void open(const Edge& edge);
  const Edge& edge() const { return edge_; }
  const Vec<Vertex>& vertices() const { return vertices_; }
  const RowOps& ops() const { return ops_; }
  // Writes the row that holds the whole link.
  void fill(Word* set) const;
  const Word* operator()(Index w);

 private:
  const Graph& graph_;
  Edge edge_ = Edge::opening(-kNever);
  Vec<Vertex> vertices_;
  RowOps ops_;
  BitMatrix rows_;
  Vec<Word> loaded_;
};

class Gradient {
 public:
  // A simplex that collapses is replaced by the other facets of its join with the
  // apex. Of those, the ones that hold every `pinned` position project to zero.
  struct Step {
    Vertex apex;  // kNone: the simplex is critical, or pairs with one of its facets.
    Word pinned;
  };

  Gradient(const Graph& graph, Rule rule) : graph_(graph), rule_(rule), link_(graph) {}

  // `edge` is the simplex's last. Consecutive calls on one edge share its link.
  Step operator()(Span<Vertex> simplex, const Edge& edge);

 private:
  Step by_link(Span<Vertex> simplex, const Edge& edge, Word pinned);

  const Graph& graph_;
  Rule rule_;
  LinkView link_;
  Index first_apex_ = kNone;
  BitMatrix scratch_;
  Vec<Index> local_;
};

}  // namespace barmatch

#endif
