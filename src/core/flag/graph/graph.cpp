#include "core/flag/graph/graph.h"

namespace barmatch {

void Graph::neighbours_at(Vertex u, double scale, Neighbours& out) const {
  for (Vertex v = 0; v < size_; ++v) {
    const double joined = time(u, v);
    if (joined <= scale) out.emplace_back(joined, v);
  }
}

void Graph::link(const Edge& edge, Vec<Vertex>& out) const {
  out.clear();
  for (Vertex x = 0; x < size_; ++x) {
    if (this->edge(edge.low, x) < edge && this->edge(edge.high, x) < edge)
      out.push_back(x);
  }
}

void Graph::adjacent(Vertex w, Span<Vertex> among, const Edge& moment, Word* out) const {
  for (Index i = 0; i < among.size(); ++i) {
    if (edge(w, among[i]) < moment) set_bit(out, i);
  }
}

void Graph::drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                      Word* set) const {
  for (std::size_t k = 0; k < blocks_for(size_); ++k) {
    for_each_bit(doubtful[k], k, [&](Vertex v) {
      if (!(edge(w, v) < moment)) clear_bit(set, v);
    });
  }
}

Vertex Graph::waypoint(const Edge& edge) const {
  Vec<Vertex> members;
  link(edge, members);
  std::pair<double, Vertex> best{kNever, kNone};
  for (const Vertex x : members) {
    best = std::min(best, {std::max(time(edge.low, x), time(edge.high, x)), x});
  }
  return best.second;
}

void Graph::fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const {
  for (auto u = static_cast<Vertex>(block * kWordBits); u < block_end(block); ++u) {
    std::fill_n(rows(u), words_for(size_), 0);
    for (Vertex v = 0; v < size_; ++v) {
      if (edge(u, v) < moment) set_bit(rows(u), v);
    }
  }
}

Vec<Edge> Graph::edges() const {
  Vec<Edge> result;
  for (Vertex u = 0; u < size_; ++u) {
    checkpoint();
    for (Vertex v = u + 1; v < size_; ++v) {
      const Edge candidate = edge(u, v);
      if (candidate.time < kNever) result.push_back(candidate);
    }
  }
  return result;
}

}  // namespace barmatch
