#include "core/flag/graph/sparse_graph.h"

#include "core/base/parallel.h"

namespace barmatch {

// for_each_edge(visit) calls visit(u, v, time) once for each edge. It runs twice: to
// count the degrees, and to write the lists.
template <class ForEachEdge>
void SparseGraph::fill(const ForEachEdge& for_each_edge) {
  start_.assign(std::size_t{size()} + 1, 0);
  for_each_edge([&](Vertex u, Vertex v, double /*time*/) {
    ++start_[u + 1];
    ++start_[v + 1];
  });
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  neighbours_ = Buffer<Vertex>(start_.back());
  times_ = Buffer<double>(start_.back());
  Vec<std::size_t> next = start_;
  for_each_edge([&](Vertex u, Vertex v, double time) {
    neighbours_.data()[next[u]] = v;
    times_.data()[next[u]++] = time;
    neighbours_.data()[next[v]] = u;
    times_.data()[next[v]++] = time;
  });
}

// scan(block, edges) appends the edges from the vertices of a block to higher ones, in
// rising order of their ends. Then each vertex meets its neighbours in rising order too.
template <class Scan>
void SparseGraph::build(const Scan& scan) {
  std::vector<Vec<Edge>> found(blocks_for(size()));
  PerWorker<Vec<Edge>> scratch;
  parallel_for(found.size(), 4,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 Vec<Edge>& edges = scratch.get(worker);
                 for (std::size_t block = first; block < last; ++block) {
                   edges.clear();
                   scan(block, edges);
                   found[block] = edges;
                 }
               });
  fill([&](const auto& visit) {
    for (const Vec<Edge>& edges : found) {
      checkpoint();
      for (const Edge& edge : edges) visit(edge.low, edge.high, edge.time);
    }
  });
}

SparseGraph::SparseGraph(const PairTimes& times, Span<Vertex> order,
                         const Candidates& candidates)
    : Graph(static_cast<Vertex>(order.size())) {
  build([&](std::size_t block, Vec<Edge>& edges) {
    Vec<Vertex> near = identity_order(candidates ? 0 : size());
    for (auto u = static_cast<Vertex>(block * kWordBits); u < block_end(block); ++u) {
      checkpoint();
      if (candidates) {
        near.clear();
        candidates(u, near);
      }
      std::for_each(std::upper_bound(near.begin(), near.end(), u), near.end(),
                    [&](Vertex v) {
                      const double time = times(order[u], order[v]);
                      if (time <= times.cloud().threshold) edges.push_back({time, u, v});
                    });
    }
  });
}

SparseGraph::SparseGraph(const PointGraph& graph)
    : Graph(graph.size()), threshold_(graph.threshold()) {
  constexpr std::size_t kFewCoordinates = 12;
  const Points& points = graph.points();
  if (points.dimensions() <= kFewCoordinates) points_ = points;
  build([&](std::size_t block, Vec<Edge>& edges) {
    const Vec<Index> near = graph.blocks_near(block);
    Lanes times;
    for (auto u = static_cast<Vertex>(block * kWordBits); u < block_end(block); ++u) {
      checkpoint();
      for (const Index other : near) {
        if (other < block ||
            points.nearest(points.box(u), graph.box(0, other)) > graph.threshold())
          continue;
        graph.blocks().distances(u, other, times.data());
        for_each_bit(graph.lane_ops().at_most(times.data(), graph.threshold()), other,
                     [&](Vertex v) {
                       if (v > u) edges.push_back({times[v % kWordBits], u, v});
                     });
      }
    }
  });
}

SparseGraph::SparseGraph(const FlagData& filtration, Span<Vertex> order)
    : Graph(filtration.size) {
  const Vec<Index> position = positions_in(order, size());
  fill([&](const auto& visit) {
    for (std::size_t k = 0; k < filtration.values.size(); ++k) {
      checkpoint(k);
      const Edge edge = filtration.listed_edge(k);
      if (edge.time <= filtration.threshold)
        visit(position[edge.low], position[edge.high], edge.time);
    }
  });
  parallel_for(
      size(), 1024, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
        Vec<std::pair<Vertex, double>> list;
        for (std::size_t u = first; u < last; ++u) {
          checkpoint();
          list.clear();
          for (std::size_t k = start_[u]; k < start_[u + 1]; ++k) {
            list.emplace_back(neighbours_.data()[k], times_.data()[k]);
          }
          std::sort(list.begin(), list.end(),
                    [](const auto& a, const auto& b) { return a.first < b.first; });
          for (std::size_t k = 0; k < list.size(); ++k) {
            std::tie(neighbours_.data()[start_[u] + k], times_.data()[start_[u] + k]) =
                list[k];
          }
        }
      });
}

double SparseGraph::time(Vertex u, Vertex v) const {
  if (points_) {
    const double distance = points_->distance(u, v);
    return u != v && distance <= threshold_ ? distance : kNever;
  }
  if (degree(u) == 0) return kNever;
  const std::size_t place = arc(u, v);
  return neighbours_.data()[place] == v ? times_.data()[place] : kNever;
}

Vertex SparseGraph::noted_apex(const Edge& edge) const {
  return apexes_.empty() ? kNone : apexes_[arc(edge.low, edge.high)];
}

Edge SparseGraph::random_edge(std::uint64_t seed) const {
  const std::size_t place = scramble(seed) % start_.back();
  const auto u = static_cast<Vertex>(
      std::upper_bound(start_.begin(), start_.end(), place) - start_.begin() - 1);
  return Edge::between(u, neighbours_.data()[place], times_.data()[place]);
}

namespace {

// Calls visit(x, the time at which x joins the link).
template <class Visit>
void for_each_in_link(const SparseGraph& graph, const Edge& edge, const Visit& visit) {
  const Span<Vertex> near_low = graph.neighbours(edge.low);
  const Span<double> from_low = graph.times(edge.low);
  const Span<double> from_high = graph.times(edge.high);
  for_each_common(near_low, graph.neighbours(edge.high),
                  [&](std::size_t i, std::size_t j) {
                    const Vertex x = near_low[i];
                    if (Edge::between(edge.low, x, from_low[i]) < edge &&
                        Edge::between(edge.high, x, from_high[j]) < edge) {
                      visit(x, std::max(from_low[i], from_high[j]));
                    }
                  });
}

}  // namespace

void SparseGraph::neighbours_at(Vertex u, double scale, Neighbours& out) const {
  for (std::size_t k = 0; k < degree(u); ++k) {
    if (times(u)[k] <= scale) out.emplace_back(times(u)[k], neighbours(u)[k]);
  }
}

void SparseGraph::link(const Edge& edge, Vec<Vertex>& out) const {
  out.clear();
  const std::size_t low = degree(edge.low);
  const std::size_t high = degree(edge.high);
  if (low > 16 * high || high > 16 * low)
    return for_each_in_link(*this, edge,
                            [&](Vertex x, double /*time*/) { out.push_back(x); });
  // Each end first drops its later edges, and then the two lists are merged. Neither step
  // branches on the data.
  out.resize(low + high + 1);
  const auto earlier = [&](Vertex u, Vertex* to) {
    const Span<Vertex> near = neighbours(u);
    const Span<double> from = times(u);
    for (std::size_t k = 0; k < near.size(); ++k) {
      *to = near[k];
      to += from[k] < edge.time ? 1 : 0;
      if (from[k] == edge.time && Edge::between(u, near[k], from[k]) < edge) ++to;
    }
    return to;
  };
  Vertex* const middle = earlier(edge.low, out.data());
  const Vertex* const end = earlier(edge.high, middle);
  std::size_t count = 0;
  for (const Vertex *a = out.data(), *b = middle; a < middle && b < end;) {
    const Vertex x = *a;
    const Vertex y = *b;
    out[count] = x;
    count += x == y ? 1 : 0;
    a += x <= y ? 1 : 0;
    b += y <= x ? 1 : 0;
  }
  out.resize(count);
}

Vertex SparseGraph::waypoint(const Edge& edge) const {
  std::pair<double, Vertex> best{kNever, kNone};
  for_each_in_link(*this, edge, [&](Vertex x, double time) {
    best = std::min(best, {time, x});
  });
  return best.second;
}

void SparseGraph::adjacent(Vertex w, Span<Vertex> among, const Edge& moment,
                           Word* out) const {
  if (points_ && 2 * among.size() < degree(w))
    return Graph::adjacent(w, among, moment, out);
  const Span<double> from = times(w);
  for_each_common(among, neighbours(w), [&](std::size_t i, std::size_t j) {
    if (Edge::between(w, among[i], from[j]) < moment) set_bit(out, static_cast<Index>(i));
  });
}

Vec<Edge> SparseGraph::edges() const {
  Vec<Edge> result;
  result.reserve(edge_count());
  for (Vertex u = 0; u < size(); ++u) {
    checkpoint();
    for (std::size_t k = 0; k < degree(u); ++k) {
      if (u < neighbours(u)[k]) result.push_back({times(u)[k], u, neighbours(u)[k]});
    }
  }
  return result;
}

}  // namespace barmatch
