// A flag filtration as the caller holds it, and the order of its edges.
#ifndef BARMATCH_CORE_GRAPH_FILTRATION_H
#define BARMATCH_CORE_GRAPH_FILTRATION_H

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

// Half the squared distance is the cosine dissimilarity of unit vectors.
enum class Metric { euclidean, manhattan, maximum, half_square };

// Views of the caller's memory, in R's layouts.
struct Filtration {
  enum class Kind { points, distances, edges };
  Kind kind = Kind::points;
  Vertex size = 0;
  // Vertices and edges later than this never enter.
  double threshold = std::numeric_limits<double>::max();

  // Coordinates by column, the lower triangle by column, or one time per edge.
  Span<double> values;
  std::size_t dimensions = 0;
  Metric metric = Metric::euclidean;
  Span<std::int32_t> from;  // Counted from 1, as is `to`.
  Span<std::int32_t> to;

  Span<double> births;  // Empty means all 0.
  // How far rounding may have moved each vertex. Empty means not at all.
  Span<double> blur;

  double birth(Vertex v) const {
    if (births.empty()) return 0;
    return births[v] <= threshold ? births[v] : kNever;
  }
  double blur_of(Vertex u, Vertex v) const {
    return blur.empty() ? 0 : blur[u] + blur[v];
  }
  bool has_threshold() const { return threshold < std::numeric_limits<double>::max(); }
  double pairs() const { return 0.5 * size * (size - 1.0); }
  Edge listed_edge(std::size_t k) const {
    return Edge::between(static_cast<Vertex>(from[k] - 1), static_cast<Vertex>(to[k] - 1),
                         values[k]);
  }
};

}  // namespace barmatch

#endif
