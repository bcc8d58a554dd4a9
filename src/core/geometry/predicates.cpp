#include "core/geometry/predicates.h"

#include <optional>

#include "core/geometry/exact.h"

namespace barmatch {
namespace {

template <class T>
Triple<T> between(const Point* from, const Point* to) {
  return {T(to->x) - T(from->x), T(to->y) - T(from->y), T(to->z) - T(from->z)};
}

// The centre of a sphere is top / (2 bottom). `span` is the simplex's volume and `box`
// the product of the lengths of the edges at its first corner, both squared.
template <class T>
struct Centre {
  Triple<T> top;
  T bottom;
  T span;
  T box;
};

template <class T>
constexpr bool kRounds = std::is_floating_point_v<T>;

template <class T>
Centre<T> centre_of(const Corners<3>& p) {
  const Triple<T> a = between<T>(p[0], p[1]);
  const Triple<T> b = between<T>(p[0], p[2]);
  const Triple<T> normal = cross(a, b);
  const T area = square(normal);
  return {cross(square(a) * b - square(b) * a, normal), area, area,
          kRounds<T> ? square(a) * square(b) : T(0)};
}

template <class T>
Centre<T> centre_of(const Corners<4>& p) {
  const Triple<T> a = between<T>(p[0], p[1]);
  const Triple<T> b = between<T>(p[0], p[2]);
  const Triple<T> c = between<T>(p[0], p[3]);
  const T volume = dot(a, cross(b, c));
  return {square(a) * cross(b, c) + square(b) * cross(c, a) + square(c) * cross(a, b),
          volume, kRounds<T> ? volume * volume : T(0),
          kRounds<T> ? square(a) * square(b) * square(c) : T(0)};
}

// The error grows as the simplex flattens, like the root of box / span.
template <class T, std::size_t Count>
std::optional<Sphere> rounded_sphere(const Corners<Count>& p) {
  constexpr T kFlattest = std::numeric_limits<T>::epsilon() * 4e12;
  const Centre<T> centre = centre_of<T>(p);
  if (centre.span <= kFlattest * kFlattest * centre.box + 1e-200) return std::nullopt;
  const Triple<T> c = (T(0.5) / centre.bottom) * centre.top;
  return Sphere{
      {static_cast<double>(c.x), static_cast<double>(c.y), static_cast<double>(c.z)},
      static_cast<double>(std::sqrt(square(c)))};
}

template <std::size_t Count>
Sphere accurate_sphere(const Corners<Count>& p) {
  std::optional<Sphere> sphere = rounded_sphere<double>(p);
  if (!sphere) sphere = rounded_sphere<long double>(p);
  if (sphere) return *sphere;
  const Centre<Exact> centre = centre_of<Exact>(p);
  const Point c =
      0.5 * Point{ratio(centre.top.x, centre.bottom), ratio(centre.top.y, centre.bottom),
                  ratio(centre.top.z, centre.bottom)};
  return {c, std::hypot(std::hypot(c.x, c.y), c.z)};
}

template <std::size_t Count>
int depth_sign(const Corners<Count>& p, const Point& q) {
  const Centre<Exact> centre = centre_of<Exact>(p);
  const Triple<Exact> v = between<Exact>(p[0], &q);
  return (dot(v, centre.top) - square(v) * centre.bottom).sign() * centre.bottom.sign();
}

}  // namespace

Sphere sphere_through(const Corners<3>& corners) { return accurate_sphere(corners); }
Sphere sphere_through(const Corners<4>& corners) { return accurate_sphere(corners); }

int Predicates::exact_orientation(const Corners<3>& p) {
  return cross(between<Exact>(p[0], p[1]), between<Exact>(p[0], p[2])).z.sign();
}

int Predicates::exact_orientation(const Corners<4>& p) {
  return dot(between<Exact>(p[0], p[1]),
             cross(between<Exact>(p[0], p[2]), between<Exact>(p[0], p[3])))
      .sign();
}

int Predicates::exact_inside(const Corners<3>& p, const Point& q) {
  return depth_sign(p, q);
}
int Predicates::exact_inside(const Corners<4>& p, const Point& q) {
  return depth_sign(p, q);
}

int Predicates::exact_alignment(const Corners<4>& p) {
  return dot(between<Exact>(p[0], p[1]), between<Exact>(p[2], p[3])).sign();
}

int Predicates::exact_crossing(const Corners<5>& p) {
  return crossing_gap(between<Exact>(p[0], p[1]), between<Exact>(p[0], p[2]),
                      between<Exact>(p[0], p[3]), between<Exact>(p[0], p[4]),
                      between<Exact>(p[2], p[3]), between<Exact>(p[2], p[4]))
      .sign();
}

}  // namespace barmatch
