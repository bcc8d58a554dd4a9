#include "core/flag/sampling.h"

#include "core/base/parallel.h"
#include "core/flag/graph/near_copies.h"
#include "core/flag/graph/point_graph.h"
#include "core/geometry/order.h"

namespace barmatch {
namespace {

// The smallest of the values offered, as a heap.
class Smallest {
 public:
  explicit Smallest(std::size_t count) : heap_(count, kNever) {}
  double largest() const { return heap_.front(); }
  void offer(double value) {
    if (value >= largest()) return;
    std::pop_heap(heap_.begin(), heap_.end());
    heap_.back() = value;
    std::push_heap(heap_.begin(), heap_.end());
  }
  // Summed in rising order, so that the order of the offers does not matter.
  double root_mean_square() {
    const double unit = largest();
    if (unit == 0 || unit == kNever) return unit;
    std::sort_heap(heap_.begin(), heap_.end());
    double sum = 0;
    for (const double value : heap_) sum += (value / unit) * (value / unit);
    return unit * std::sqrt(sum / static_cast<double>(heap_.size()));
  }

 private:
  Vec<double> heap_;
};

Smallest nearest_of_all(const PairTimes& times, Vertex u, std::size_t count) {
  Smallest near(count);
  for (Vertex v = 0; v < times.cloud().size; ++v) near.offer(times(u, v));
  return near;
}

// Calls visit(u, its `count` least distances) for each of the `first` points.
template <class Visit>
void for_each_nearest(const Points& points, Vertex first, std::size_t count,
                      const Visit& visit) {
  const Vec<Vertex> order = coordinate_order(points, kWordBits);
  const PointGraph tree(points, order, kNever);
  parallel_each(points.size(), 64, [&](Vertex u) {
    checkpoint(u);
    if (order[u] >= first) return;
    Smallest near(count);
    Lanes lanes;
    tree.search(
        u / kWordBits,
        [&](std::size_t level, std::size_t node) {
          return tree.points().nearest(tree.points().box(u), tree.box(level, node));
        },
        [&](double lower, Vertex /*first*/) { return lower < near.largest(); },
        [&](std::size_t block) {
          tree.blocks().distances(u, block, lanes.data());
          for (const double length : lanes) near.offer(length);
        });
    visit(order[u], near);
  });
}

}  // namespace

// In a box, the points are searched together with their copies within some reach. That
// starts at the spacing of one point, and doubles while many points have neighbours
// beyond.
Vec<double> distances_to_measure(const Cloud& cloud, std::size_t count) {
  const Stage stage("neighbours");
  const PairTimes times(cloud);
  Vec<double> result(cloud.size, -1);
  Cloud near_walls = cloud;
  near_walls.threshold = kNever;
  const auto settle = [&](Vertex u, Smallest& near) {
    if (near.largest() <= near_walls.threshold) result[u] = near.root_mean_square();
  };
  if (times.points() != nullptr)
    for_each_nearest(*times.points(), cloud.size, count, settle);
  if (times.lattice() != nullptr && cloud.size > 0) {
    near_walls.threshold = std::max(2 * nearest_of_all(times, 0, count).largest(),
                                    1e-3 * std::abs(cloud.box[0]));
  }
  while (near_walls.threshold > 0 && std::count(result.begin(), result.end(), -1) > 256 &&
         has_few_near_copies(PairTimes(near_walls))) {
    const NearCopies copies((PairTimes(near_walls)));
    for_each_nearest(Points(copies.cloud()), cloud.size, count, settle);
    near_walls.threshold *= 2;
  }
  parallel_each(cloud.size, 64, [&](Vertex u) {
    if (u % 64 == 0) stage.report(u, cloud.size);
    if (result[u] < 0) result[u] = nearest_of_all(times, u, count).root_mean_square();
  });
  return result;
}

// A point's gap to the landmarks only shrinks. So each point waits in a heap with the gap
// to those that it has seen, and looks at the newer ones when it comes to the top.
Landmarks choose_landmarks(const Cloud& cloud, Span<Vertex> subset, std::size_t count) {
  const Stage stage("landmarks");
  const PairTimes times(cloud);
  Vec<std::uint8_t> inside(cloud.size, 0);
  for (const Vertex v : subset) inside[v] = 1;
  struct Waiting {
    double gap;
    Vertex point;
    Index seen;
  };
  const auto narrower = [&](const Waiting& a, const Waiting& b) {
    return a.gap != b.gap ? a.gap < b.gap
                          : std::pair(inside[a.point], b.point) <
                                std::pair(inside[b.point], a.point);
  };
  Vec<Waiting> heap(cloud.size);
  for (Vertex v = 0; v < cloud.size; ++v) heap[v] = {kNever, v, 0};
  std::make_heap(heap.begin(), heap.end(), narrower);
  Vec<Vertex> nearest(cloud.size, kNone);
  Landmarks result;
  Vec<Vertex>& chosen = result.points;
  while (!heap.empty()) {
    checkpoint();
    std::pop_heap(heap.begin(), heap.end(), narrower);
    Waiting& top = heap.back();
    if (top.seen < chosen.size()) {
      // Looking on until the gap is well below the top saves turns in the heap.
      const double enough = std::min(0.98 * top.gap, std::numeric_limits<double>::max());
      for (; top.seen < chosen.size() && top.gap >= enough &&
             (top.gap > 0 || top.seen == 0);
           ++top.seen) {
        const Vertex landmark = chosen[top.seen];
        const double length =
            inside[landmark] >= inside[top.point] ? times(top.point, landmark) : kNever;
        if (length >= top.gap) continue;
        top.gap = length;
        nearest[top.point] = landmark;
      }
      if (top.gap == 0)
        heap.pop_back();
      else
        std::push_heap(heap.begin(), heap.end(), narrower);
    } else if (chosen.size() < count) {
      stage.report(chosen.size(), count);
      chosen.push_back(nearest[top.point] = top.point);
      heap.pop_back();
    } else {
      result.radius = top.gap;
      break;
    }
  }
  // Given distances need not satisfy the triangle inequality.
  for (Vertex u = 0; cloud.dimensions == 0 && u < cloud.size && result.radius < kNever;
       ++u) {
    checkpoint();
    for (Vertex v = 0; v < cloud.size; ++v)
      result.radius = std::max(result.radius, times(nearest[u], v) - times(u, v));
  }
  return result;
}

}  // namespace barmatch
