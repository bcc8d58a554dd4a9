// Exact signs and accurate spheres, for points with coordinates below 2^8. Each test is
// first made in doubles, against a bound on its rounding error that holds with or without
// fused operations, and made again exactly only if that leaves it open.
//
// A determinant of vectors v errs by at most some tens of units in the last place of the
// product of their lengths. The bounds compare squares, to do without roots.
#ifndef BARMATCH_CORE_GEOMETRY_PREDICATES_H
#define BARMATCH_CORE_GEOMETRY_PREDICATES_H

#include <array>
#include <cmath>

#include "core/base/types.h"

namespace barmatch {

template <class T>
struct Triple {
  T x;
  T y;
  T z;

  friend Triple operator-(const Triple& a, const Triple& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  friend Triple operator+(const Triple& a, const Triple& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  friend Triple operator*(const T& factor, const Triple& a) {
    return {factor * a.x, factor * a.y, factor * a.z};
  }
  friend bool operator==(const Triple& a, const Triple& b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
  }
  friend T dot(const Triple& a, const Triple& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }
  friend T square(const Triple& a) { return dot(a, a); }
  friend Triple cross(const Triple& a, const Triple& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
};

// In the plane, z is 0.
using Point = Triple<double>;

template <std::size_t Count>
using Corners = std::array<const Point*, Count>;

// A point with the radius r has the *power* |x - p|^2 - r^2 at x. With radii, power takes
// the place of squared distance: the centre of a sphere has one power for all its points,
// and another point is inside if its power there is less.
template <std::size_t Count>
using Radii = std::array<double, Count>;

// r^2 - s^2, with a small relative error.
template <class T>
T heavier(const T& r, const T& s) {
  return (r - s) * (r + s);
}

// The smallest sphere through some points, with a relative error below about 1e-11.
struct Sphere {
  Point centre;   // As seen from the first point.
  double radius;  // The distance to that point.
};
// The two to four points are affinely independent.
template <std::size_t Count>
Sphere sphere_through(const Corners<Count>& corners, const Radii<Count>& radii = {});

class Predicates {
 public:
  // All coordinates and radii are whole multiples of `lattice_unit`. On a coarse grid
  // doubles do not round, which spares lattices the exact arithmetic. Each test adds to
  // `work`, if that is given: 1, or as many as could be made in the time of an exact one.
  explicit Predicates(double lattice_unit = 0, std::uint64_t* work = nullptr)
      : work_(work) {
    double unit = lattice_unit;
    for (std::size_t degree = 1; degree < exact_below_.size() && lattice_unit > 1e-20;
         ++degree, unit *= lattice_unit)
      exact_below_[degree] = unit * unit * 1e28;
  }

  // Positive for a triangle that turns left, or a right-handed tetrahedron.
  int orientation(const Corners<3>& p) const {
    const Point a = *p[1] - *p[0];
    const Point b = *p[2] - *p[0];
    return sign(a.x * b.y - a.y * b.x, planar(a) * planar(b), 2,
                [&] { return exact_orientation(p); });
  }
  int orientation(const Corners<4>& p) const {
    const Point a = *p[1] - *p[0];
    const Point b = *p[2] - *p[0];
    const Point c = *p[3] - *p[0];
    return sign(dot(a, cross(b, c)), square(a) * square(b) * square(c), 3,
                [&] { return exact_orientation(p); });
  }

  // Positive if q, with the radius `own`, lies inside the sphere of a positively oriented
  // cell, and 0 if it lies on it.
  template <bool Weighted, std::size_t Count>
  int depth(const Corners<Count>& p, const Radii<Count>& radii, const Point& q,
            double own) const {
    std::array<Point, Count> v;
    std::array<double, Count> lift;
    double product = 1;
    double sum = 0;
    for (std::size_t k = 0; k < Count; ++k) {
      v[k] = *p[k] - q;
      double size = lift[k] = Count == 3 ? planar(v[k]) : square(v[k]);
      if constexpr (Weighted) {
        lift[k] -= heavier(radii[k], own);
        size += std::abs(heavier(radii[k], own));
      }
      product *= size;
      sum += size;
    }
    double value = 0;
    if constexpr (Count == 3) {
      value = dot({lift[0], lift[1], lift[2]},
                  cross({v[0].x, v[1].x, v[2].x}, Point{v[0].y, v[1].y, v[2].y}));
    } else {
      value = dot(lift[0] * v[1] - lift[1] * v[0], cross(v[2], v[3])) +
              dot(lift[2] * v[3] - lift[3] * v[2], cross(v[0], v[1]));
    }
    return sign(value, product * sum, Count + 1,
                [&] { return exact_depth(p, radii, q, own); });
  }

  // Whether q lies strictly inside the smallest sphere of an edge or a triangle.
  template <std::size_t Count>
  static bool inside(const Corners<Count>& p, const Radii<Count>& radii,
                     const Sphere& sphere, const Point& q, double own) {
    const Point v = q - *p[0];
    const double lighter = heavier(radii[0], own);
    const double depth = 2 * dot(v, sphere.centre) - square(v) - lighter;
    const double size =
        square(v) * (square(v) + sphere.radius * sphere.radius + radii[0] * radii[0]) +
        lighter * lighter;
    return depth * depth > 1e-19 * size + kTiny ? depth > 0
                                                : exact_depth(p, radii, q, own) > 0;
  }

  // The sign of the power of v at x, less that of w.
  int power_gap(const Point& x, const Point& v, const Point& w,
                const Radii<2>& radii) const {
    const double size =
        square(v - x) + square(w - x) + std::abs(heavier(radii[0], radii[1]));
    return sign(square(v - x) - square(w - x) - heavier(radii[0], radii[1]), size * size,
                2, [&] {
                  return exact_power_gap({&x, &v, &w}, radii);
                });
  }

  // The sign of (b - a) . (d - c).
  int alignment(const Point& a, const Point& b, const Point& c, const Point& d) const {
    return sign(dot(b - a, d - c), square(b - a) * square(d - c), 2, [&] {
      return exact_alignment({&a, &b, &c, &d});
    });
  }

  // Whether the line from a to b meets the bisector of v and w before that of v and x.
  // Both w and x lie ahead of v in that direction. The radii are those of v, w and x.
  bool crosses_sooner(const Point& a, const Point& b, const Point& v, const Point& w,
                      const Point& x, const Radii<3>& radii) const {
    const double over_w = heavier(radii[0], radii[1]);
    const double over_x = heavier(radii[0], radii[2]);
    const double size =
        square(b - a) *
        (square(w - v) * square(x - v) *
             (square(w - a) + square(x - a) + 2 * square(v - a)) +
         over_w * over_w * square(x - v) + over_x * over_x * square(w - v));
    return sign(crossing_gap(b - a, v - a, w - a, x - a, w - v, x - v, over_w, over_x),
                size, 4, [&] {
                  return exact_crossing({&a, &b, &v, &w, &x}, radii);
                }) > 0;
  }

 private:
  // Below this, underflow could spoil a bound.
  static constexpr double kTiny = 1e-200;
  static double planar(const Point& a) { return a.x * a.x + a.y * a.y; }

  // `size` is the square of the product of the lengths, up to a factor of 144.
  template <class Exactly>
  int sign(double value, double size, std::size_t degree, const Exactly& exactly) const {
    constexpr std::uint64_t kExactWork = 100;
    if (work_ != nullptr) ++*work_;
    if (value * value > 1e-27 * size + kTiny) return value > 0 ? 1 : -1;
    if (size >= exact_below_[degree]) {
      if (work_ != nullptr) *work_ += kExactWork;
      return exactly();
    }
    return static_cast<int>(value > 0) - static_cast<int>(value < 0);
  }

  template <class T>
  static T crossing_gap(const Triple<T>& way, const Triple<T>& v, const Triple<T>& w,
                        const Triple<T>& x, const Triple<T>& to_w, const Triple<T>& to_x,
                        const T& over_w, const T& over_x) {
    return (dot(to_x, x + v) + over_x) * dot(to_w, way) -
           (dot(to_w, w + v) + over_w) * dot(to_x, way);
  }

  static int exact_orientation(const Corners<3>& p);
  static int exact_orientation(const Corners<4>& p);
  template <std::size_t Count>
  static int exact_depth(const Corners<Count>& p, const Radii<Count>& radii,
                         const Point& q, double own);
  static int exact_power_gap(const Corners<3>& p, const Radii<2>& radii);
  static int exact_alignment(const Corners<4>& p);
  static int exact_crossing(const Corners<5>& p, const Radii<3>& radii);

  std::uint64_t* work_;
  std::array<double, 6> exact_below_{};
};

}  // namespace barmatch

#endif
