// The neighbours of points in a periodic box, from a k-d tree of the points and of their
// copies near the walls.
#ifndef BARMATCH_CORE_FLAG_GRAPH_NEAR_COPIES_H
#define BARMATCH_CORE_FLAG_GRAPH_NEAR_COPIES_H

#include "core/flag/graph/sparse_graph.h"

namespace barmatch {

// Whether the threshold is low enough for that: under half the box, and with few copies.
bool has_few_near_copies(const PairTimes& times);

// Such points, moved into one cell of the lattice, and then their copies that are within
// the threshold of that cell.
class NearCopies {
 public:
  explicit NearCopies(const PairTimes& times);
  Cloud cloud() const;

  Vec<Vertex> original;

 private:
  void add_along(const std::vector<double>& vector, const std::vector<double>& dual,
                 double reach);

  std::vector<Vec<double>> columns_;
  Vec<double> values_;
  Metric metric_;
};

// The Rips graph of such points.
std::unique_ptr<SparseGraph> graph_in_box(const PairTimes& times, Span<Vertex> order);

}  // namespace barmatch

#endif
