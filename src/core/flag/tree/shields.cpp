#include "core/flag/tree/shields.h"

namespace barmatch {

OpenTips::OpenTips(const Point& way, double radius) {
  const double length = std::sqrt(square(way));
  BARMATCH_INVARIANT(radius <= length / 2);
  along_ = (1 / length) * way;
  inverse_ = 1 / (length - radius);
  // Up to a half, the arcsine is under 1.05 times its argument.
  spread_ = 1.05 * radius / length;
}

// A neighbour that lies `depth` inside the ball, and at p across the edge, is joined to
// the tip in direction e unless sqrt(3) p . e <= -depth. Returns whether an arc is left.
bool OpenTips::narrow(const Point& way, double depth, Index name) {
  const bool first = bounding_[0] == kNone;
  if (first) {
    const Point normal =
        cross(along_, std::abs(along_.z) < 0.7 ? Point{0, 0, 1} : Point{1, 0, 0});
    across_[0] = (1 / std::sqrt(square(normal))) * normal;
    across_[1] = cross(along_, across_[0]);
  }
  const Way p{inverse_ * dot(way, across_[0]), inverse_ * dot(way, across_[1])};
  const double across = p[0] * p[0] + p[1] * p[1];
  // The factor is just under 1 / sqrt(3), which widens the arc past its rounding.
  const double height = 0.577 * inverse_ * depth;
  if (height * height >= across) return false;
  const double cosine = -height / across;
  const double sine = std::sqrt(across - height * height) / across;
  const std::array<Way, 2> arc{
      Way{cosine * p[0] - sine * p[1], cosine * p[1] + sine * p[0]},
      Way{cosine * p[0] + sine * p[1], cosine * p[1] - sine * p[0]}};
  // Two arcs of under half a turn meet in one arc, or not at all.
  const auto holds = [](const std::array<Way, 2>& ends, const Way& end) {
    constexpr double kRoom = -1e-12;
    return ends[0][0] * end[1] - ends[0][1] * end[0] >= kRoom &&
           end[0] * ends[1][1] - end[1] * ends[1][0] >= kRoom;
  };
  const std::array<Way, 2> before = ends_;
  for (const std::size_t k : {0, 1}) {
    if (first || holds(before, arc[k])) {
      ends_[k] = arc[k];
      bounding_[k] = name;
    } else if (!holds(arc, before[k])) {
      return false;
    }
  }
  return true;
}

}  // namespace barmatch
