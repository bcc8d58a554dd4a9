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

// The smallest sphere through some points, with a relative error below about 1e-11.
struct Sphere {
  Point centre;  // As seen from the first point.
  double radius;
};
// The points are not on one line, or in one plane.
Sphere sphere_through(const Corners<3>& corners);
Sphere sphere_through(const Corners<4>& corners);

class Predicates {
 public:
  // All coordinates are whole multiples of `lattice_unit`. On a coarse grid doubles do
  // not round, which spares lattices the exact arithmetic. Each test adds to `work`, if
  // that is given: 1, or as many as could be made in the time of an exact one.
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

  // Whether q lies strictly inside the sphere of a positively oriented cell.
  bool conflicts(const Corners<3>& p, const Point& q) const {
    const Point a = *p[0] - q;
    const Point b = *p[1] - q;
    const Point c = *p[2] - q;
    const Point lifts{planar(a), planar(b), planar(c)};
    return sign(dot(lifts, cross({a.x, b.x, c.x}, Point{a.y, b.y, c.y})),
                lifts.x * lifts.y * lifts.z * (lifts.x + lifts.y + lifts.z), 4,
                [&] { return exact_inside(p, q); }) > 0;
  }
  bool conflicts(const Corners<4>& p, const Point& q) const {
    const Point a = *p[0] - q;
    const Point b = *p[1] - q;
    const Point c = *p[2] - q;
    const Point d = *p[3] - q;
    const std::array<double, 4> l{square(a), square(b), square(c), square(d)};
    const double value =
        dot(l[0] * b - l[1] * a, cross(c, d)) + dot(l[2] * d - l[3] * c, cross(a, b));
    return sign(value, l[0] * l[1] * l[2] * l[3] * (l[0] + l[1] + l[2] + l[3]), 5,
                [&] { return exact_inside(p, q); }) > 0;
  }

  // Whether q lies strictly inside the smallest sphere of a triangle.
  static bool inside(const Corners<3>& p, const Sphere& sphere, const Point& q) {
    const Point v = q - *p[0];
    const double depth = 2 * dot(v, sphere.centre) - square(v);
    const double size = square(v) * (square(v) + sphere.radius * sphere.radius);
    return depth * depth > 1e-19 * size + kTiny ? depth > 0 : exact_inside(p, q) > 0;
  }

  // The sign of (b - a) . (d - c).
  int alignment(const Point& a, const Point& b, const Point& c, const Point& d) const {
    return sign(dot(b - a, d - c), square(b - a) * square(d - c), 2, [&] {
      return exact_alignment({&a, &b, &c, &d});
    });
  }

  // Whether the line from a to b meets the bisector of v and w before that of v and x.
  // Both w and x lie ahead of v in that direction.
  bool crosses_sooner(const Point& a, const Point& b, const Point& v, const Point& w,
                      const Point& x) const {
    const double size = square(w - v) * square(x - v) * square(b - a) *
                        (square(w - a) + square(x - a) + 2 * square(v - a));
    return sign(crossing_gap(b - a, v - a, w - a, x - a, w - v, x - v), size, 4, [&] {
             return exact_crossing({&a, &b, &v, &w, &x});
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
                        const Triple<T>& x, const Triple<T>& to_w,
                        const Triple<T>& to_x) {
    return dot(to_x, x + v) * dot(to_w, way) - dot(to_w, w + v) * dot(to_x, way);
  }

  static int exact_orientation(const Corners<3>& p);
  static int exact_orientation(const Corners<4>& p);
  static int exact_inside(const Corners<3>& p, const Point& q);
  static int exact_inside(const Corners<4>& p, const Point& q);
  static int exact_alignment(const Corners<4>& p);
  static int exact_crossing(const Corners<5>& p);

  std::uint64_t* work_;
  std::array<double, 6> exact_below_{};
};

}  // namespace barmatch

#endif
