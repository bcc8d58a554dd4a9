// Edges that enter at a time, and the sets that they join.
#ifndef BARMATCH_CORE_BASE_EDGE_H
#define BARMATCH_CORE_BASE_EDGE_H

#include <algorithm>
#include <tuple>

#include "core/base/types.h"

namespace barmatch {

// Edges are totally ordered, by time and then by their ends. An Edge also serves
// as a moment of the filtration: "before e" means the graph of the smaller edges.
struct Edge {
  double time;
  Vertex low;
  Vertex high;

  static Edge between(Vertex u, Vertex v, double time) {
    return {time, std::min(u, v), std::max(u, v)};
  }
  // The moments before, and after, all the edges of one time.
  static Edge opening(double time) { return {time, 0, 0}; }
  static Edge closing(double time) { return {time, kNone, kNone}; }

  friend bool operator<(const Edge& a, const Edge& b) {
    return a.time != b.time ? a.time < b.time
                            : std::tie(a.low, a.high) < std::tie(b.low, b.high);
  }
  friend bool operator==(const Edge& a, const Edge& b) {
    return a.low == b.low && a.high == b.high && a.time == b.time;
  }
};

inline double leading_value(const Edge& edge) { return edge.time; }

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(identity_order(size)) {}
  Index find(Index v) {
    while (parent_[v] != v) v = parent_[v] = parent_[parent_[v]];
    return v;
  }
  // Both are roots.
  void attach(Index child, Index parent) { parent_[child] = parent; }

 private:
  Vec<Index> parent_;
};

}  // namespace barmatch

#endif
