#include "core/populations/neighbours.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// These trade time for the share of true neighbours that an approximate search finds.
constexpr std::size_t kRandomTrees = 8;
constexpr std::size_t kLeafSize = 256;
constexpr std::size_t kRefinements = 2;

// Keeps 31 bits, so that distances which differ only by rounding tie in every unit.
double rounded_distance(double distance) {
  constexpr std::uint64_t kHalf = std::uint64_t{1} << 20;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &distance, sizeof bits);
  bits = (bits + kHalf) & ~(2 * kHalf - 1);
  std::memcpy(&distance, &bits, sizeof bits);
  return distance;
}

// The nearest of the vertices that were offered, in whatever order and however often.
struct Nearest {
  Nearest() {
    distances.fill(kNever);
    vertices.fill(kNone);
  }

  void offer(double length, Vertex v) {
    const double distance = rounded_distance(length);
    if (distance > distances.back() || distance == kNever) return;
    std::size_t place = kNearest;
    while (place > 0 &&
           std::tie(distance, v) <= std::tie(distances[place - 1], vertices[place - 1]))
      --place;
    if (place == kNearest || vertices[place] == v) return;
    for (std::size_t k = kNearest - 1; k > place; --k) {
      distances[k] = distances[k - 1];
      vertices[k] = vertices[k - 1];
    }
    distances[place] = distance;
    vertices[place] = v;
  }

  std::array<double, kNearest> distances;
  NeighbourList vertices;
};

// Offers each of these points to each other one.
void offer_all_pairs(const Points& points, Span<Vertex> members, Vec<Nearest>& nearest) {
  const Points own(points, members);
  const PointBlocks blocks(own);
  parallel_each(own.size(), kLeafSize, [&](Vertex u) {
    checkpoint();
    Lanes lanes;
    Nearest& list = nearest[members[u]];
    for (std::size_t first = 0; first < own.size(); first += kWordBits) {
      blocks.distances(u, first / kWordBits, lanes.data());
      for (std::size_t v = first; v < std::min(first + kWordBits, members.size()); ++v) {
        if (v != u) list.offer(lanes[v - first], members[v]);
      }
    }
  });
}

// A random projection tree (Dasgupta and Freund 2008): each range is halved between two
// of its points, until it is a leaf.
class RandomTree {
 public:
  RandomTree(const Points& points, std::uint64_t seed)
      : points_(points), keyed_(points.size()) {
    for (Vertex v = 0; v < points.size(); ++v) keyed_[v].second = v;
    halve(0, keyed_.size(), scramble(seed));
  }

  // The points, leaf by leaf. Each leaf but the last has kLeafSize of them.
  Vec<Vertex> order() const {
    Vec<Vertex> result(keyed_.size());
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = keyed_[i].second;
    return result;
  }

 private:
  void halve(std::size_t start, std::size_t size, std::uint64_t seed) {
    if (size <= kLeafSize) return;
    auto* const range = &keyed_[start];
    const std::size_t first = seed % size;
    const Vertex a = range[first].second;
    const Vertex b = range[(first + 1 + scramble(seed) % (size - 1)) % size].second;
    for (std::size_t i = 0; i < size; ++i) {
      checkpoint(i);
      if (i + 8 < size) __builtin_prefetch(points_[range[i + 8].second]);
      const Vertex v = range[i].second;
      const double from_a = points_.distance(a, v);
      const double from_b = points_.distance(b, v);
      // Two distances that overflow count as equal.
      range[i].first = from_a == from_b ? 0 : from_a - from_b;
    }
    const std::size_t half = (size + kLeafSize) / (2 * kLeafSize) * kLeafSize;
    std::nth_element(range, range + half, range + size);
    // Standard libraries leave the halves in different orders, unless they are sorted.
    std::sort(range, range + half, by_vertex);
    std::sort(range + half, range + size, by_vertex);
    run_tasks(2, [&](std::size_t right, std::size_t /*worker*/) {
      halve(start + right * half, right == 1 ? size - half : half,
            scramble(seed + 1 + right));
    });
  }

  static constexpr auto by_vertex = [](const auto& a, const auto& b) {
    return a.second < b.second;
  };

  const Points& points_;
  Vec<std::pair<double, Vertex>> keyed_;
};

Vec<NeighbourList> lists_of(const Vec<Nearest>& nearest) {
  Vec<NeighbourList> lists(nearest.size());
  for (std::size_t v = 0; v < lists.size(); ++v) lists[v] = nearest[v].vertices;
  return lists;
}

// A neighbour's neighbours are likely neighbours (Dong, Charikar and Li 2011). All points
// read the lists as they were before the round.
void refine(const Points& points, Vec<Nearest>& nearest) {
  const Vec<NeighbourList> lists = lists_of(nearest);
  PerWorker<Vec<Vertex>> last_seen_by;
  parallel_for(lists.size(), 1024,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 checkpoint();
                 Vec<Vertex>& seen = last_seen_by.get(worker, lists.size(), kNone);
                 Vec<Vertex> candidates;
                 for (auto u = static_cast<Vertex>(first); u < last; ++u) {
                   candidates.clear();
                   seen[u] = u;
                   for (const Vertex v : lists[u]) {
                     if (v == kNone) break;
                     for (const Vertex w : lists[v]) {
                       if (w == kNone || std::exchange(seen[w], u) == u) continue;
                       __builtin_prefetch(points[w]);
                       candidates.push_back(w);
                     }
                   }
                   for (const Vertex w : candidates)
                     nearest[u].offer(points.distance(u, w), w);
                 }
               });
}

}  // namespace

Neighbours near_neighbours(const PairTimes& times, Span<Vertex> vertices) {
  const Stage stage("neighbours");
  const std::size_t size = vertices.size();
  Neighbours result{identity_order(size), {}, true};
  Vec<Nearest> nearest = filled(size, Nearest());
  if (times.points() == nullptr) {
    parallel_each(size, 16, [&](Index u) {
      stage.report(u, size);
      for (Index v = 0; v < size; ++v) {
        if (v != u) nearest[u].offer(times(vertices[u], vertices[v]) + 0.0, v);
      }
    });
  } else if (size <= kExactNeighbours) {
    offer_all_pairs(Points(*times.points(), vertices), result.order, nearest);
  } else {
    // Near points get near numbers, so that they meet in the processor's cache.
    result = {RandomTree(Points(*times.points(), vertices), 0).order(), {}, false};
    const Points points(*times.points(), gather(vertices, result.order));
    for (std::size_t tree = 0; tree < kRandomTrees; ++tree) {
      stage.report(tree, kRandomTrees + kRefinements);
      const Vec<Vertex> order =
          tree == 0 ? identity_order(size) : RandomTree(points, tree).order();
      parallel_for(size, kLeafSize,
                   [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                     offer_all_pairs(points, {&order[first], last - first}, nearest);
                   });
    }
    for (std::size_t round = 0; round < kRefinements; ++round) {
      stage.report(kRandomTrees + round, kRandomTrees + kRefinements);
      refine(points, nearest);
    }
  }
  result.lists = lists_of(nearest);
  return result;
}

}  // namespace barmatch
