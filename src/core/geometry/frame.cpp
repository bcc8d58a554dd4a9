#include "core/geometry/frame.h"

#include "core/geometry/lattice.h"

namespace barmatch {

namespace {

double length_of(const Point& v) { return std::hypot(std::hypot(v.x, v.y), v.z); }

double scale_for(double largest) {
  return std::ldexp(1.0, largest == 0 ? 0 : std::min(1000, -std::ilogb(largest)));
}

// A unit vector that is upright on the first `count` of some, and along an axis if it can
// be.
Point upright_on(const std::array<Point, 3>& vectors, std::size_t count,
                 std::size_t axes) {
  const auto unit = [](const Point& v) { return (1 / length_of(v)) * v; };
  const Point first = unit(vectors[0]);
  if (count == 2) return unit(cross(first, unit(vectors[1])));
  const bool in_plane = axes == 2 || std::abs(first.z) < 0.7;
  return unit(cross(first, in_plane ? Point{0, 0, 1} : Point{1, 0, 0}));
}

}  // namespace

Frame::Frame(const Cloud& cloud)
    : has_radii_(!cloud.radii.empty()), axes_(cloud.dimensions) {
  double largest = 0;
  for (const double radius : cloud.radii) largest = std::max(largest, radius);
  if (!cloud.box.empty()) {
    fit_box(cloud, largest);
    return;
  }
  std::array<double, 3> origin{};
  for (std::size_t k = 0; k < cloud.dimensions && cloud.size > 0; ++k) {
    const double* const column = cloud.values.begin() + k * cloud.size;
    const auto [low, high] = std::minmax_element(column, column + cloud.size);
    // Numbers within a factor of 2 of each other subtract exactly (Sterbenz's lemma).
    if ((*low > 0 && *high <= 2 * *low) || (*high < 0 && *low >= 2 * *high))
      origin[k] = *low;
    largest =
        std::max({largest, std::abs(*low - origin[k]), std::abs(*high - origin[k])});
  }
  origin_ = {origin[0], origin[1], origin[2]};
  scale_ = scale_for(largest);
}

void Frame::fit_box(const Cloud& cloud, double largest_radius) {
  // The grid would leave a shorter vector too few digits.
  constexpr double kThinnest = 1e-6;
  const Lattice lattice(cloud);
  for (periodic_ = 0; periodic_ < lattice.rank(); ++periodic_) {
    const std::vector<double>& v = lattice.vector(periodic_);
    vectors_.at(periodic_) = {v[0], v[1], axes_ > 2 ? v[2] : 0};
  }
  if (has_open_axis()) add_open_axes(cloud, largest_radius);
  double extent = 0;
  double shortest = kNever;
  for (std::size_t k = 0; k < axes_; ++k) {
    extent += length_of(vectors_[k]);
    shortest = std::min(shortest, length_of(vectors_[k]));
  }
  if (shortest < kThinnest * (extent + largest_radius)) {
    throw TooLarge("The box is too thin: it repeats every " + brief(shortest) +
                   ", under a millionth of its size, its points or their radii.\n"
                   "Check the units of `box`, or leave out the thin coordinate.");
  }
  // The copies that are needed lie within two extents of the origin.
  scale_ = scale_for(2 * (extent + largest_radius));
  covering_radius_ = extent * scale_ / 2;
  for (Point& v : vectors_) v = on_grid(scaled(v));
  std::array<Point, 3> v = vectors_;
  if (axes_ == 2) v[2] = {0, 0, 1};
  const double volume = dot(v[0], cross(v[1], v[2]));
  for (std::size_t k = 0; k < axes_; ++k)
    duals_[k] = (1 / volume) * cross(v[(k + 1) % 3], v[(k + 2) % 3]);
}

// Homology changes only at points of the convex hull. No such point is further from the
// copies of any one point than `reach`, so the balls have their last homology at the
// power reach^2. The gap between the copies of the slab is wider than they are then.
// A subset gets a cell that lies within this one.
void Frame::add_open_axes(const Cloud& cloud, double largest_radius) {
  double reach = 0;
  for (std::size_t k = 0; k < periodic_; ++k) reach += length_of(vectors_[k]) / 2;
  std::array<std::array<double, 2>, 3> ranges{};
  for (std::size_t k = periodic_; k < axes_; ++k) {
    vectors_[k] = upright_on(vectors_, k, axes_);
    for (Vertex v = 0; v < cloud.size; ++v) {
      const double height = dot(vectors_[k], point_of(cloud, v));
      ranges[k] = {v == 0 ? height : std::min(ranges[k][0], height),
                   v == 0 ? height : std::max(ranges[k][1], height)};
    }
    reach = std::hypot(reach, ranges[k][1] - ranges[k][0]);
  }
  last_time_ = 2.02 * reach;
  const double margin = 1.1 * std::hypot(reach, largest_radius);
  // Round ends keep whole numbers whole, on which the predicates are quick.
  const double step = 1 / (2 * scale_for(margin));
  for (std::size_t k = periodic_; k < axes_; ++k) {
    const double low = step * std::floor((ranges[k][0] - margin) / step);
    const double high = step * std::ceil((ranges[k][1] + margin) / step);
    origin_ = origin_ + low * vectors_[k];
    vectors_[k] = (high - low) * vectors_[k];
  }
}

Point Frame::on_grid(const Point& point) {
  const auto round = [](double x) { return std::nearbyint(x / kGrid) * kGrid; };
  return {round(point.x), round(point.y), round(point.z)};
}

Shift Frame::nearest_shift(const Point& step) const {
  const Point s = shares(step);
  const auto round = [](double x) { return static_cast<std::int32_t>(std::lround(x)); };
  return {round(s.x), round(s.y), round(s.z)};
}

// The walls of the cell are at an odd place, so that rounding does not put two copies of
// a point of a crystal on different sides of them.
Shift Frame::cell_of(const Point& point) const {
  constexpr double kWall = 0.5 - 1.2345678e-7;
  return nearest_shift(point - kWall * translation({1, 1, 1}));
}

Point Frame::of(const Point& point) const {
  if (!has_box()) return scaled(point - origin_);
  const Point own = on_grid(scaled(point - origin_));
  return on_grid(own - translation(cell_of(own)));
}

Point Frame::clamped(const Point& point) const {
  Point own = scaled(point - origin_);
  for (std::size_t k = periodic_; k < axes_; ++k) {
    const double share = dot(duals_[k], own);
    own = own + (std::clamp(share, 0.0, 1.0) - share) * vectors_[k];
  }
  return on_grid(own);
}

}  // namespace barmatch
