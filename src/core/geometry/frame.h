// The coordinates in which a cloud is triangulated.
#ifndef BARMATCH_CORE_GEOMETRY_FRAME_H
#define BARMATCH_CORE_GEOMETRY_FRAME_H

#include "core/geometry/cloud.h"
#include "core/geometry/predicates.h"

namespace barmatch {

inline Point point_of(const Cloud& cloud, Vertex v) {
  return {cloud.values[v], cloud.values[std::size_t{cloud.size} + v],
          cloud.dimensions > 2 ? cloud.values[std::size_t{2} * cloud.size + v] : 0};
}

// A translation, by its multiples of the vectors of a frame.
using Shift = Triple<std::int32_t>;

// Moves and scales a cloud to coordinates and radii below 2. Without a box that is exact.
//
// In a box, points and vectors are also rounded to a grid, by about 1e-14 of the box. So
// adding a vector is exact, and all copies of a point meet the same ties. An open axis
// gets a vector too, so long that no balls meet across it before `last_time()`.
class Frame {
 public:
  explicit Frame(const Cloud& cloud);

  // Where a point of the cloud lies: in a box, within the cell that the vectors span.
  Point of(const Point& point) const;
  Point scaled(const Point& v) const { return scale_ * v; }
  Point unscaled(const Point& point) const { return origin_ + unit() * point; }
  double unit() const { return 1 / scale_; }

  // From this power on, the balls of a cloud without a box are contractible.
  double last_power() const { return has_radii_ ? 64 : 16; }
  // From this time on, the balls of a box with an open axis keep their homology.
  double last_time() const { return last_time_; }

  bool has_box() const { return periodic_ > 0; }
  bool has_open_axis() const { return periodic_ < axes_; }
  double grid_step() const { return has_box() ? kGrid * unit() : 0; }
  const Point& vector(std::size_t k) const { return vectors_.at(k); }
  const Point& dual(std::size_t k) const { return duals_.at(k); }
  // No point is further than this from the nearest copy of any other.
  double covering_radius() const { return covering_radius_; }

  // The coordinates of a point along the vectors.
  Point shares(const Point& p) const {
    return {dot(duals_[0], p), dot(duals_[1], p), dot(duals_[2], p)};
  }
  Shift nearest_shift(const Point& step) const;
  Shift cell_of(const Point& point) const;
  Point translation(const Shift& s) const {
    return (1.0 * s.x) * vectors_[0] + (1.0 * s.y) * vectors_[1] +
           (1.0 * s.z) * vectors_[2];
  }
  // A place of any cloud with this box, on the grid. Along an open axis it is moved into
  // the cell, which keeps it on its side of all the points.
  Point clamped(const Point& point) const;

 private:
  static constexpr double kGrid = 0x1p-50;
  static Point on_grid(const Point& point);
  void fit_box(const Cloud& cloud, double largest_radius);
  void add_open_axes(const Cloud& cloud, double largest_radius);

  Point origin_{0, 0, 0};
  double scale_ = 1;  // A power of two, so its inverse is exact.
  bool has_radii_;
  std::size_t axes_;
  std::size_t periodic_ = 0;  // The vectors of the open axes come after so many.
  std::array<Point, 3> vectors_{};
  std::array<Point, 3> duals_{};
  double covering_radius_ = 0;
  double last_time_ = kNever;
};

}  // namespace barmatch

#endif
