// A k-d tree of balls, for those of least power at a point.
#ifndef BARMATCH_CORE_GEOMETRY_BALL_TREE_H
#define BARMATCH_CORE_GEOMETRY_BALL_TREE_H

#include "core/geometry/bounds.h"
#include "core/geometry/frame.h"

namespace barmatch {

class BallTree {
 public:
  // The points are in an order of place, and without `radii` they have none.
  BallTree(Span<Point> points, Span<double> radii, const Frame& frame)
      : points_(points.begin(), points.end()),
        radii_(radii.begin(), radii.end()),
        frame_(frame) {
    radii_.resize(points_.size(), 0);
    std::size_t count = points_.size();
    for (std::size_t fan = kLeaf; count > 1 || (count == 1 && fan == kLeaf); fan = 2) {
      Vec<Node> level;
      for (std::size_t k = 0; k < count; ++k) {
        checkpoint(k);
        const Node part =
            fan == kLeaf ? Node{{points_[k], points_[k]}, radii_[k]} : levels_.back()[k];
        if (k % fan == 0) level.push_back(part);
        level.back() = {enclosing(level.back().box, part.box),
                        std::max(level.back().radius, part.radius)};
      }
      count = level.size();
      levels_.push_back(std::move(level));
    }
  }

  // Calls visit(v, place, power) for each point whose power at `centre` is at most
  // `limit`, which the visit may lower. In a box, `place` is that of a copy; those of
  // each point that are nearest to `centre` are among them.
  template <class Visit>
  void search(const Point& centre, const double& limit, const Visit& visit) const {
    if (levels_.empty()) return;
    const auto from = [&](const Shift& shift) {
      const Point way = frame_.translation(shift);
      descend(levels_.size() - 1, 0, centre - way, limit,
              [&](Vertex v, double power) { visit(v, points_[v] + way, power); });
    };
    const Shift home = frame_.has_box() ? frame_.cell_of(centre) : Shift{0, 0, 0};
    from(home);
    if (!frame_.has_box()) return;
    // In a reduced basis, a nearest copy is less than 3/2 of each vector away.
    const double radius = levels_.back()[0].radius;
    const double reach = std::sqrt(std::max(0.0, limit + radius * radius));
    std::array<std::array<std::int32_t, 2>, 3> range{};
    for (std::size_t k = 0; k < 3; ++k) {
      const double share = dot(frame_.dual(k), centre);
      const double span = std::min(1.5, reach * std::sqrt(square(frame_.dual(k)))) + 1e-6;
      if (square(frame_.dual(k)) > 0)
        range[k] = {static_cast<std::int32_t>(std::floor(share - span)),
                    static_cast<std::int32_t>(std::floor(share + span))};
    }
    for (Shift s{range[0][0], 0, 0}; s.x <= range[0][1]; ++s.x) {
      for (s.y = range[1][0]; s.y <= range[1][1]; ++s.y) {
        for (s.z = range[2][0]; s.z <= range[2][1]; ++s.z) {
          if (!(s == home)) from(s);
        }
      }
    }
  }

 private:
  static constexpr std::size_t kLeaf = 8;
  struct Node {
    Bounds box;
    double radius;  // The largest.
  };

  template <class Visit>
  void descend(std::size_t level, std::size_t k, const Point& centre, const double& limit,
               const Visit& visit) const {
    const auto least = [&](std::size_t own_level, std::size_t node) {
      if (node >= levels_[own_level].size()) return kNever;
      const Node& own = levels_[own_level][node];
      return nearest({centre, centre}, own.box) - own.radius * own.radius;
    };
    if (least(level, k) > limit) return;
    if (level > 0) {
      const std::size_t first =
          least(level - 1, 2 * k + 1) < least(level - 1, 2 * k) ? 1 : 0;
      descend(level - 1, 2 * k + first, centre, limit, visit);
      return descend(level - 1, 2 * k + 1 - first, centre, limit, visit);
    }
    for (std::size_t v = k * kLeaf; v < std::min(points_.size(), (k + 1) * kLeaf); ++v) {
      const double power = square(points_[v] - centre) - radii_[v] * radii_[v];
      if (power <= limit) visit(static_cast<Vertex>(v), power);
    }
  }

  Vec<Point> points_;
  Vec<double> radii_;
  Frame frame_;
  std::vector<Vec<Node>> levels_;
};

}  // namespace barmatch

#endif
