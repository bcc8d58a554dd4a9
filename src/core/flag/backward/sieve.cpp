#include "core/flag/backward/sieve.h"

#include <set>

#include "core/flag/sweep/window_sweep.h"

namespace barmatch {
namespace {

// The kept edges, and the triangles that they were kept for.
class Keeper {
 public:
  Keeper(const Graph& graph, const Cells& critical_edges)
      : graph_(graph),
        seen_(graph.size(), graph.size()),
        trivial_(graph.size(), graph.size()) {
    DisjointSets clusters(graph.size());
    for (std::size_t i = 0; i < critical_edges.size(); ++i) {
      checkpoint(i);
      const Edge& edge = critical_edges.edge(i);
      keep(edge.low, edge.high);
      const Index low = clusters.find(edge.low);
      const Index high = clusters.find(edge.high);
      if (low == high) {
        loops_.push_back(edge);
      } else {
        clusters.attach(high, low);
        trivial_.join(edge.low, edge.high);
      }
    }
    followed_ = kept_.size();  // Critical edges have no waypoint.
  }

  void add(const Cells& triangles) {
    for (std::size_t i = 0; i < triangles.size(); ++i)
      keep(triangles[i][0], triangles[i][1], triangles[i][2]);
    if (triangles.size() > 0) now_ = triangles.edge(triangles.size() - 1);
  }

  // Whether the triangles so far contract every loop, so that later ones add nothing.
  // A triangle with two trivial edges makes the third trivial. This may miss a proof.
  bool all_loops_filled() {
    constexpr int kRounds = 64;
    if (loops_.empty()) return true;
    if (now_ < loops_.back()) return false;
    follow_waypoints();
    for (int round = 0; round < kRounds; ++round) {
      checkpoint();
      const auto rest = std::remove_if(open_.begin(), open_.end(),
                                       [this](const Triangle& t) { return fill(t); });
      if (rest == open_.end()) break;
      open_.erase(rest, open_.end());
      std::reverse(open_.begin(), open_.end());
    }
    return std::all_of(loops_.begin(), loops_.end(), [this](const Edge& edge) {
      return has_bit(trivial_(edge.low), edge.high);
    });
  }

  Vec<Edge> release() {
    follow_waypoints();
    parallel_sort(kept_);
    return std::move(kept_);
  }

 private:
  using Triangle = std::array<Vertex, 3>;

  void keep(Vertex u, Vertex v) {
    if (has_bit(seen_(u), v)) return;
    seen_.join(u, v);
    kept_.push_back(graph_.edge(u, v));
  }

  void keep(Vertex u, Vertex v, Vertex w) {
    keep(u, v);
    keep(u, w);
    keep(v, w);
    open_.push_back({u, v, w});
  }

  void follow_waypoints() {
    while (followed_ < kept_.size()) {
      Vec<Vertex> waypoints(kept_.size() - followed_);
      parallel_for(waypoints.size(), 256,
                   [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                     for (std::size_t k = first; k < last; ++k)
                       waypoints[k] = graph_.waypoint(kept_[followed_ + k]);
                   });
      for (const Vertex x : waypoints) {
        checkpoint(followed_);
        const Edge edge = kept_[followed_++];
        keep(edge.low, edge.high, x);
      }
    }
  }

  bool fill(const Triangle& t) {
    int count = 0;
    for (std::size_t k = 0; k < 3; ++k)
      count += static_cast<int>(has_bit(trivial_(t[k]), t[(k + 1) % 3]));
    if (count < 2) return false;
    for (std::size_t k = 0; k < 3; ++k) trivial_.join(t[k], t[(k + 1) % 3]);
    return true;
  }

  const Graph& graph_;
  BitMatrix seen_;
  BitMatrix trivial_;  // Edges that contract into the spanning forest.
  Vec<Edge> kept_;
  std::size_t followed_ = 0;
  Vec<Edge> loops_;
  Vec<Triangle> open_;
  Edge now_ = Edge::opening(-kNever);
};

}  // namespace

Vec<Edge> sieve_edges(const Graph& graph) {
  WindowSweep sweep(graph);
  Keeper keeper(graph, sweep.critical_edges());
  while (!keeper.all_loops_filled()) {
    const Cells* const triangles = sweep.next(Edge::opening(-kNever)).cells;
    if (triangles == nullptr) break;
    keeper.add(*triangles);
  }
  return keeper.release();
}

std::size_t count_edges(const Graph& graph) {
  BitMatrix rows(graph.size(), graph.size());
  run_tasks(blocks_for(graph.size()), [&](std::size_t block, std::size_t /*worker*/) {
    graph.fill_rows(block, Edge::closing(std::numeric_limits<double>::max()), rows);
  });
  std::size_t ends = 0;
  for (Vertex v = 0; v < graph.size(); ++v) {
    checkpoint(v);
    clear_bit(rows(v), v);
    for (std::size_t k = 0; k < blocks_for(graph.size()); ++k)
      ends += count_bits(rows(v)[k]);
  }
  return ends / 2;
}

Projection::Prelude detours(std::shared_ptr<const Graph> graph, const Sieve& sieve) {
  return [graph = std::move(graph), &sieve,
          position = positions_in(sieve.order, sieve.order.size())](
             const Projection::Chain& chain) {
    std::set<Edge> open;
    for (const auto& [ends, value] : chain) {
      if (ends.size() == 2)
        open.insert(graph->edge(position[ends[0]], position[ends[1]]));
    }
    CollapseLog log;
    while (!open.empty()) {
      checkpoint();
      const Edge edge = open.extract(std::prev(open.end())).value();
      if (edge.time == kNever ||
          std::binary_search(sieve.kept.begin(), sieve.kept.end(), edge))
        continue;
      const Vertex x = graph->waypoint(edge);
      if (x == kNone) continue;
      const auto [low, high] = std::minmax(sieve.order[edge.low], sieve.order[edge.high]);
      log.push_back({low, high, sieve.order[x], -kNever, kNever});
      open.insert({graph->edge(edge.low, x), graph->edge(edge.high, x)});
    }
    return log;
  };
}

}  // namespace barmatch
