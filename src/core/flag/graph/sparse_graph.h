// A filtered graph as sorted neighbour lists; its cost follows the edges.
#ifndef BARMATCH_CORE_FLAG_GRAPH_SPARSE_GRAPH_H
#define BARMATCH_CORE_FLAG_GRAPH_SPARSE_GRAPH_H

#include <functional>

#include "core/flag/graph/point_graph.h"

namespace barmatch {

class SparseGraph final : public Graph {
 public:
  // Appends, in rising order, some vertices among which are all neighbours of a vertex.
  using Candidates = std::function<void(Vertex, Vec<Vertex>&)>;

  // From listed edges, from all pairs or their `candidates`, and by neighbour search.
  SparseGraph(const FlagData& filtration, Span<Vertex> order);
  SparseGraph(const PairTimes& times, Span<Vertex> order,
              const Candidates& candidates = nullptr);
  explicit SparseGraph(const PointGraph& graph);

  double time(Vertex u, Vertex v) const override;
  void neighbours_at(Vertex u, double scale, Neighbours& out) const override;
  void link(const Edge& edge, Vec<Vertex>& out) const override;
  void adjacent(Vertex w, Span<Vertex> among, const Edge& moment,
                Word* out) const override;
  Vertex waypoint(const Edge& edge) const override;
  Vertex noted_apex(const Edge& edge) const override;
  Vec<Edge> edges() const override;

  // After keep_apexes(), threads may note the apexes of different edges at once.
  void keep_apexes() { apexes_ = filled(start_.back(), kNone); }
  void note_apex(const Edge& edge, Vertex apex) {
    apexes_[arc(edge.low, edge.high)] = apex;
  }

  std::size_t edge_count() const { return start_.back() / 2; }
  Edge random_edge(std::uint64_t seed) const;
  std::size_t degree(Vertex u) const { return start_[u + 1] - start_[u]; }
  Span<Vertex> neighbours(Vertex u) const {
    return {neighbours_.data() + start_[u], degree(u)};
  }
  Span<double> times(Vertex u) const { return {times_.data() + start_[u], degree(u)}; }

 private:
  template <class Scan>
  void build(const Scan& scan);
  template <class ForEachEdge>
  void fill(const ForEachEdge& for_each_edge);
  // The place of v among the neighbours of u, if v is one of them; u must have some. This
  // binary search does not branch on the data.
  std::size_t arc(Vertex u, Vertex v) const {
    std::size_t place = start_[u];
    for (std::size_t count = degree(u); count > 1; count -= count / 2)
      place += neighbours_.data()[place + count / 2] <= v ? count / 2 : 0;
    return place;
  }

  Vec<std::size_t> start_;
  Buffer<Vertex> neighbours_;
  Buffer<double> times_;
  // With few coordinates, measuring an edge again is quicker than finding it in a list.
  std::optional<Points> points_;
  double threshold_ = kNever;
  Vec<Vertex> apexes_;  // At the lower end of each edge.
};

// Calls visit(i, j) wherever a[i] = b[j], for two sorted lists. A hub's long list is
// searched, not scanned.
template <class Visit>
void for_each_common(Span<Vertex> a, Span<Vertex> b, const Visit& visit) {
  const auto skip = [](Span<Vertex> list, std::size_t from, Vertex target) {
    return static_cast<std::size_t>(
        std::lower_bound(list.begin() + from, list.end(), target) - list.begin());
  };
  const bool lopsided = a.size() > 16 * b.size() || b.size() > 16 * a.size();
  for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const Vertex x = a[i];
    const Vertex y = b[j];
    if (x == y) {
      visit(i++, j++);
    } else if (!lopsided) {
      i += static_cast<std::size_t>(x < y);
      j += static_cast<std::size_t>(y < x);
    } else if (x < y) {
      i = skip(a, i, y);
    } else {
      j = skip(b, j, x);
    }
  }
}

}  // namespace barmatch

#endif
