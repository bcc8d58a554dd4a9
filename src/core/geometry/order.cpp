#include "core/geometry/order.h"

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

// Some far-apart centres are joined by Prim's method, and each long step starts a
// cluster.
Vec<Index> far_clusters(const PairTimes& times) {
  constexpr std::size_t kCentres = 64;
  const Vertex size = times.cloud().size;
  Vec<Vertex> centres;
  Vec<double> gaps(size, kNever);
  Vec<Index> owners(size, 0);
  Vertex next = 0;
  for (Index k = 0; k < kCentres && gaps[next] > 0; ++k) {
    checkpoint();
    centres.push_back(next);
    for (Vertex v = 0; v < size; ++v) {
      const double gap = v == next ? 0 : times(next, v);
      if (gap < gaps[v]) std::tie(gaps[v], owners[v]) = std::pair(gap, k);
    }
    next = static_cast<Vertex>(std::max_element(gaps.begin(), gaps.end()) - gaps.begin());
  }
  Vec<Index> clusters(centres.size(), kNone);
  Vec<double> steps(centres.size(), kNever);
  for (Index k = 0, cluster = 0; k != kNone;) {
    clusters[k] = cluster += steps[k] > 1.6 * gaps[next] ? 1 : 0;
    const Vertex joined = centres[std::exchange(k, kNone)];
    for (Index j = 0; j < centres.size(); ++j) {
      if (clusters[j] != kNone) continue;
      steps[j] = std::min(steps[j], times(joined, centres[j]));
      if (k == kNone || steps[j] < steps[k]) k = j;
    }
  }
  return gather(clusters, owners);
}

Vec<Vertex> pivot_order(const PairTimes& times, std::size_t leaf, Span<Index> clusters) {
  return bisected_order(times.cloud().size, leaf, [&](Keyed* range, std::size_t size) {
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
    if (clusters.empty()) return;
    const double width = std::max(finite(a, b), std::numeric_limits<double>::min());
    for (std::size_t i = 0; i < size; ++i) {
      range[i].first =
          4.0 * clusters[range[i].second] + std::clamp(range[i].first / width, -1.5, 1.5);
    }
  });
}

}  // namespace barmatch
