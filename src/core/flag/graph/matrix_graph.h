// A Rips graph that stores the time of every pair.
#ifndef BARMATCH_CORE_FLAG_GRAPH_MATRIX_GRAPH_H
#define BARMATCH_CORE_FLAG_GRAPH_MATRIX_GRAPH_H

#include "core/flag/graph/graph.h"
#include "core/flag/graph/lanes.h"
#include "core/geometry/points.h"

namespace barmatch {

class MatrixGraph final : public Graph {
 public:
  MatrixGraph(const PairTimes& times, Span<Vertex> order);

  double time(Vertex u, Vertex v) const override { return row(u)[v]; }
  void link(const Edge& edge, Vec<Vertex>& out) const override;
  void adjacent(Vertex w, Span<Vertex> among, const Edge& moment,
                Word* out) const override;
  void drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                 Word* set) const override;
  Vertex waypoint(const Edge& edge) const override;
  void fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const override;
  double fill_cost() const override { return Graph::fill_cost() / 4096; }
  Vec<Edge> edges() const override;

 private:
  // The graph at one time. A few of them spare most reads of the matrix.
  struct Snapshot {
    double time;
    BitMatrix rows;
  };

  const double* row(Vertex u) const { return times_.data() + u * stride_; }
  void take_snapshots();

  std::size_t stride_;
  Buffer<double> times_;
  LaneOps ops_;
  std::vector<Snapshot> snapshots_;  // By rising time.
};

}  // namespace barmatch

#endif
