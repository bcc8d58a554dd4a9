#include "core/flag/graph/order.h"

#include "core/base/parallel.h"

namespace barmatch {

Vec<Vertex> patch_order(const FlagData& filtration) {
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
  return order_by_comparing(size, [](Index v) { return scramble(v); });
}

}  // namespace barmatch
