#include "core/graph/order.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

using Keyed = std::pair<double, Vertex>;

// `project` sets the keys of a range, which is then split at a power of two.
template <class Project>
void bisect(Keyed* first, std::size_t size, std::size_t leaf, const Project& project) {
  if (size <= leaf) return;
  checkpoint();
  project(first, size);
  std::size_t half = leaf;
  while (2 * half < size) half *= 2;
  std::nth_element(first, first + half, first + size);
  const auto side = [&](std::size_t right, std::size_t /*worker*/) {
    bisect(first + right * half, right == 1 ? size - half : half, leaf, project);
  };
  if (size > 1 << 14) return run_tasks(2, side);
  side(0, 0);
  side(1, 0);
}

template <class Project>
Vec<Vertex> bisected_order(Vertex size, std::size_t leaf, const Project& project) {
  Vec<Keyed> keyed(size);
  for (Vertex v = 0; v < size; ++v) keyed[v].second = v;
  bisect(keyed.data(), size, leaf, project);
  Vec<Vertex> order(size);
  for (Vertex v = 0; v < size; ++v) order[v] = keyed[v].second;
  return order;
}

// About 32 members of a range are enough to find its long direction.
std::size_t sample_step(std::size_t size) { return std::max<std::size_t>(1, size / 32); }

}  // namespace

Vec<Vertex> coordinate_order(const Points& points, std::size_t leaf) {
  return bisected_order(points.size(), leaf, [&](Keyed* range, std::size_t size) {
    std::size_t widest = 0;
    double width = 0;
    for (std::size_t k = 0; k < points.dimensions(); ++k) {
      double low = kNever;
      double high = -kNever;
      for (std::size_t i = 0; i < size; i += sample_step(size)) {
        low = std::min(low, points[range[i].second][k]);
        high = std::max(high, points[range[i].second][k]);
      }
      if (high - low > width) {
        width = high - low;
        widest = k;
      }
    }
    for (std::size_t i = 0; i < size; ++i)
      range[i].first = points[range[i].second][widest];
  });
}

Vec<Vertex> pivot_order(const PairTimes& times, std::size_t leaf) {
  return bisected_order(
      times.filtration().size, leaf, [&](Keyed* range, std::size_t size) {
        const auto finite = [&](Vertex u, Vertex v) {
          return std::min(times(u, v), std::numeric_limits<double>::max());
        };
        const auto far_from = [&](Vertex u) {
          Keyed best{-1, u};
          for (std::size_t i = 0; i < size; i += sample_step(size)) {
            best = std::max(best, Keyed{finite(u, range[i].second), range[i].second});
          }
          return best.second;
        };
        const Vertex a = far_from(range[0].second);
        const Vertex b = far_from(a);
        for (std::size_t i = 0; i < size; ++i) {
          range[i].first = finite(a, range[i].second) - finite(b, range[i].second);
        }
      });
}

Vec<Vertex> patch_order(const Filtration& filtration) {
  constexpr std::size_t kPatch = 256;
  const std::size_t edges = filtration.values.size();
  Vec<std::size_t> start(std::size_t{filtration.size} + 1, 0);
  for (std::size_t k = 0; k < edges; ++k) {
    checkpoint(k);
    const Edge edge = filtration.listed_edge(k);
    ++start[edge.low];
    ++start[edge.high];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  Vec<Vertex> neighbours = filled<Vertex>(2 * edges, 0);
  for (std::size_t k = 0; k < edges; ++k) {
    checkpoint(k);
    const Edge edge = filtration.listed_edge(k);
    neighbours[--start[edge.low]] = edge.high;
    neighbours[--start[edge.high]] = edge.low;
  }

  enum State : std::uint8_t { unseen, waiting, placed };
  Vec<State> state(filtration.size, unseen);
  Vec<Vertex> order;
  Vec<Vertex> seeds;
  order.reserve(filtration.size);
  const auto grow_patch = [&](Vertex seed) {
    checkpoint();
    const std::size_t first = order.size();
    state[seed] = placed;
    order.push_back(seed);
    for (std::size_t i = first; i < order.size(); ++i) {
      for (std::size_t k = start[order[i]]; k < start[order[i] + 1]; ++k) {
        const Vertex w = neighbours[k];
        if (state[w] == placed) continue;
        if (order.size() - first < kPatch) {
          state[w] = placed;
          order.push_back(w);
        } else if (state[w] == unseen) {
          state[w] = waiting;
          seeds.push_back(w);
        }
      }
    }
  };
  std::size_t next = 0;
  for (Vertex root = 0; root < filtration.size; ++root) {
    if (state[root] != placed) grow_patch(root);
    for (; next < seeds.size(); ++next) {
      if (state[seeds[next]] != placed) grow_patch(seeds[next]);
    }
  }
  return order;
}

Vec<Vertex> shuffled_order(Vertex size) {
  return order_by(size, [](Index v) { return scramble(v); });
}

}  // namespace barmatch
