// What the collapses and the cohomology ask of a filtered graph.
#ifndef BARMATCH_CORE_FLAG_GRAPH_GRAPH_H
#define BARMATCH_CORE_FLAG_GRAPH_GRAPH_H

#include "core/base/bits.h"
#include "core/flag/graph/data.h"

namespace barmatch {

// The link of an edge is the graph on its common neighbours, both taken just
// before the edge enters. The default methods state each definition in terms of
// time(); the storages override those that they can do faster.
class Graph {
 public:
  explicit Graph(Vertex size) : size_(size) {}
  virtual ~Graph() = default;
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  Vertex size() const { return size_; }
  // kNever for a pair that is never joined, and for u = v.
  virtual double time(Vertex u, Vertex v) const = 0;
  Edge edge(Vertex u, Vertex v) const { return Edge::between(u, v, time(u, v)); }

  // Appends the time and the other end of each edge at u that is present at `scale`.
  using Neighbours = Vec<std::pair<double, Vertex>>;
  virtual void neighbours_at(Vertex u, double scale, Neighbours& out) const;

  // The vertices of the link, in rising order.
  virtual void link(const Edge& edge, Vec<Vertex>& out) const;

  // Sets bit i of the empty row `out` if w is joined to among[i] before the moment.
  virtual void adjacent(Vertex w, Span<Vertex> among, const Edge& moment,
                        Word* out) const;

  // Takes from the set those of the doubtful that are not joined to w before the moment.
  virtual void drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                         Word* set) const;

  // The vertex of the link that joins it first (the lowest, on ties), or kNone.
  virtual Vertex waypoint(const Edge& edge) const;

  // The apex that the sweep chose in the edge's link, if the graph keeps those; or kNone.
  virtual Vertex noted_apex(const Edge& /*edge*/) const { return kNone; }

  // One block's share of writing the neighbours before the moment. The shares may run at
  // once, and the rows are complete only when all of them have.
  virtual void fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const;

  // The cost of filling all rows, in tests of a single edge.
  virtual double fill_cost() const { return static_cast<double>(size_) * size_; }

  // All edges, unsorted. It may leave out those that come after the graph is a cone.
  virtual Vec<Edge> edges() const;

 protected:
  Vertex block_end(std::size_t block) const {
    return static_cast<Vertex>(std::min<std::size_t>(size_, (block + 1) * kWordBits));
  }

 private:
  Vertex size_;
};

}  // namespace barmatch

#endif
