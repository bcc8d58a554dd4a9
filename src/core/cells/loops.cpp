#include "core/cells/loops.h"

#include <array>

#include "core/algebra/forest.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

// Breadth first from both ends.
class PathSearch {
 public:
  explicit PathSearch(Vertex size) : parent_(size, kNone), side_(size, 0) {}

  // The vertices from edge.low to edge.high along edges numbered below `limit`, or
  // nothing if that takes more than `budget` arcs.
  Vec<Vertex> operator()(const Incidence& incidence, const Edge& edge, Index limit,
                         std::size_t budget) {
    for (Vec<Vertex>& queue : queues_) {
      for (const Vertex v : queue) parent_[v] = kNone;
      queue.clear();
    }
    reach(edge.low, edge.low, 0);
    reach(edge.high, edge.high, 1);
    std::array<std::size_t, 2> done{0, 0};
    while (true) {
      const std::size_t side = done[1] < done[0] ? 1 : 0;
      const Vertex u = queues_[side].at(done[side]++);
      for (const Incidence::Arc& arc : incidence[u]) {
        if (arc.edge >= limit) break;
        if (budget-- == 0) return {};
        if (parent_[arc.to] == kNone) {
          reach(arc.to, u, side);
        } else if (side_[arc.to] != side) {
          return side == 0 ? joined(u, arc.to) : joined(arc.to, u);
        }
      }
    }
  }

 private:
  void reach(Vertex v, Vertex from, std::size_t side) {
    parent_[v] = from;
    side_[v] = static_cast<std::uint8_t>(side);
    queues_[side].push_back(v);
  }

  Vec<Vertex> joined(Vertex near_low, Vertex near_high) const {
    Vec<Vertex> path{near_low};
    while (parent_[path.back()] != path.back()) path.push_back(parent_[path.back()]);
    std::reverse(path.begin(), path.end());
    path.push_back(near_high);
    while (parent_[path.back()] != path.back()) path.push_back(parent_[path.back()]);
    return path;
  }

  Vec<Vertex> parent_;
  Vec<std::uint8_t> side_;
  std::array<Vec<Vertex>, 2> queues_;
};

}  // namespace

Chains close_loops(Span<Edge> loops, Span<Edge> edges, Span<Index> forest, Vertex size,
                   Field field, bool search) {
  Chains chains(2);
  if (loops.empty()) return chains;
  const Incidence incidence(edges, identity_order(edges.size()), size);
  const RootedForest tree(edges, forest, size);
  const std::size_t budget =
      std::max<std::size_t>(256, (std::size_t{1} << 28) / loops.size());

  // In order of place, not of time, so that consecutive searches share the cache.
  const Vec<Index> order =
      order_by(loops.size(), [&](Index i) -> double { return loops[i].low; });
  Vec<Vec<Vertex>> paths(loops.size());
  PerWorker<PathSearch> searches;
  parallel_for(
      loops.size(), 64, [&](std::size_t first, std::size_t last, std::size_t worker) {
        for (std::size_t k = first; k < last; ++k) {
          checkpoint();
          const Edge& edge = loops[order[k]];
          Vec<Vertex>& path = paths[order[k]];
          if (search) {
            const Edge* const next = std::lower_bound(edges.begin(), edges.end(), edge);
            path = searches.get(worker, size)(
                incidence, edge, static_cast<Index>(next - edges.begin()), budget);
          }
          if (path.empty()) path = tree.path(edge.low, edge.high);
        }
      });
  for (const Vec<Vertex>& path : paths) {
    checkpoint();
    for (std::size_t k = 0; k < path.size(); ++k) {
      const std::array<Vertex, 2> step{path[(k + 1) % path.size()], path[k]};
      chains.add({step.data(), 2}, 1, field, [](Vertex v) { return v; });
    }
    chains.close_chain();
  }
  return chains;
}

}  // namespace barmatch
