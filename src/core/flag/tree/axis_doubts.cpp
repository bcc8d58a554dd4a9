#include "core/flag/tree/axis_doubts.h"

#include "core/flag/tree/tuning.h"

namespace barmatch {
namespace {

// The result relies on these. A point is a near twin for the edges that are over
// 1 / kTwinShare times its distance. A point y is deep in the ball on (u, v) if
// (y - u) . (v - y) > kBallDepth |v - u|^2. Both kTwinShare^2 and kBallDepth are over the
// margin of surely_below().
constexpr double kTwinShare = 1e-6;
constexpr double kBallDepth = 1e-12;
// The triangle of a twin's edge and a far longer one must not underflow.
constexpr double kFarFromUnderflow = 1e-200;
constexpr double kWidestRatio = 1e50;

// Appends the times, from `shortest` on, of the edges at u whose ball has a further point
// on its rim, and none deep inside.
void add_doubts(const PointTree& tree, const Point& u, double shortest,
                Vec<double>& times) {
  const Bounds start{u, u};
  // A witness y is deep in the ball on (u, v) for nearly every v beyond y.
  Vec<Point> witnesses;
  tree.descend(tree.root(), [&](Node node) {
    const Bounds box = tree.box(node);
    const double length = farthest(box, start);
    if (length < surely_below(tree.length_at(shortest))) return false;
    for (const Point& y : witnesses) {
      if (-highest(box, y, u - y) > kBallDepth * length) return false;
    }
    if (node.level > 0) return true;
    checkpoint();
    const Point centre = 0.5 * (box.low - u);
    // A point near u, other than the ends, that is deeper than `depth`; or kNone.
    const auto point_in_ball = [&](double depth) {
      return tree.cheap_point(kNever, [&](const Bounds& other) {
        const bool is_end = farthest(other, start) == 0 || farthest(other, box) == 0;
        const double from_centre =
            nearest({other.low - u, other.high - u}, {centre, centre});
        return !is_end && from_centre < (0.25 - depth) * length ? nearest(other, start)
                                                                : kNever;
      });
    };
    if (const Index deep = point_in_ball(kBallDepth); deep != kNone) {
      witnesses.push_back(tree.point(deep));
    } else if (point_in_ball(-kBallDepth) != kNone) {
      times.push_back(tree.time_at(length));
    }
    return false;
  });
}

}  // namespace

Stretch stretch_for_axes(const PointTree& tree, const Cells& edges, double from,
                         double usual_scale, double end) {
  // The first edge at each point is critical, so the twins are the ends of the first
  // edges.
  const std::size_t first = tree.repeats().size();
  if (edges.size() <= first ||
      tree.length_at(edges.edge(first).time) <= kFarFromUnderflow)
    return {0, 0};
  Stretch stretch{from, kWidestRatio * edges.edge(first).time};
  Vec<double> doubts;
  for (std::size_t k = first; k < edges.size(); ++k) {
    const Edge& twins = edges.edge(k);
    const double shortest = twins.time / kTwinShare;
    if (shortest >= end || k == first + tuned::kMostTwins) {
      stretch.close = std::min(stretch.close, shortest);
      break;
    }
    for (const Vertex u : {twins.low, twins.high})
      add_doubts(tree, tree.point_of(u), shortest, doubts);
  }
  std::sort(doubts.begin(), doubts.end());
  for (const double time : doubts) {
    if (time >
        std::min(end, tuned::kLeastAxesSpan * std::max(stretch.start, usual_scale)))
      return {stretch.start, std::min(stretch.close, (1 - kTwinShare) * time)};
    stretch.start = std::max(stretch.start, (1 + kTwinShare) * time);
  }
  return stretch;
}

}  // namespace barmatch
