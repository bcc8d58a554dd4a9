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

// The squared length of a step from the first corner, less the gain in squared radius.
template <class T>
T lift_of(const Triple<T>& step, double first, double other) {
  return first == other ? square(step) : square(step) + heavier<T>(first, other);
}

template <class T>
Centre<T> centre_of(const Corners<2>& p, const Radii<2>& r) {
  const Triple<T> a = between<T>(p[0], p[1]);
  return {lift_of(a, r[0], r[1]) * a, square(a), square(a), square(a)};
}

template <class T>
Centre<T> centre_of(const Corners<3>& p, const Radii<3>& r) {
  const Triple<T> a = between<T>(p[0], p[1]);
  const Triple<T> b = between<T>(p[0], p[2]);
  const Triple<T> normal = cross(a, b);
  const T area = square(normal);
  return {cross(lift_of(a, r[0], r[1]) * b - lift_of(b, r[0], r[2]) * a, normal), area,
          area, kRounds<T> ? square(a) * square(b) : T(0)};
}

template <class T>
Centre<T> centre_of(const Corners<4>& p, const Radii<4>& r) {
  const Triple<T> a = between<T>(p[0], p[1]);
  const Triple<T> b = between<T>(p[0], p[2]);
  const Triple<T> c = between<T>(p[0], p[3]);
  const T volume = dot(a, cross(b, c));
  return {lift_of(a, r[0], r[1]) * cross(b, c) + lift_of(b, r[0], r[2]) * cross(c, a) +
              lift_of(c, r[0], r[3]) * cross(a, b),
          volume, kRounds<T> ? volume * volume : T(0),
          kRounds<T> ? square(a) * square(b) * square(c) : T(0)};
}

// The error grows as the simplex flattens, like the root of box / span.
template <class T, std::size_t Count>
std::optional<Sphere> rounded_sphere(const Corners<Count>& p, const Radii<Count>& r) {
  constexpr T kFlattest = std::numeric_limits<T>::epsilon() * 4e12;
  const Centre<T> centre = centre_of<T>(p, r);
  if (centre.span <= kFlattest * kFlattest * centre.box + 1e-200) return std::nullopt;
  const Triple<T> c = (T(0.5) / centre.bottom) * centre.top;
  return Sphere{
      {static_cast<double>(c.x), static_cast<double>(c.y), static_cast<double>(c.z)},
      static_cast<double>(std::sqrt(square(c)))};
}

}  // namespace

template <std::size_t Count>
Sphere sphere_through(const Corners<Count>& corners, const Radii<Count>& radii) {
  std::optional<Sphere> sphere = rounded_sphere<double>(corners, radii);
  if (!sphere) sphere = rounded_sphere<long double>(corners, radii);
  if (sphere) return *sphere;
  const Centre<Exact> centre = centre_of<Exact>(corners, radii);
  const Point c =
      0.5 * Point{ratio(centre.top.x, centre.bottom), ratio(centre.top.y, centre.bottom),
                  ratio(centre.top.z, centre.bottom)};
  return {c, std::hypot(std::hypot(c.x, c.y), c.z)};
}

template <std::size_t Count>
int Predicates::exact_depth(const Corners<Count>& p, const Radii<Count>& radii,
                            const Point& q, double own) {
  const Centre<Exact> centre = centre_of<Exact>(p, radii);
  const Triple<Exact> v = between<Exact>(p[0], &q);
  return (dot(v, centre.top) - lift_of(v, radii[0], own) * centre.bottom).sign() *
         centre.bottom.sign();
}

template Sphere sphere_through(const Corners<2>&, const Radii<2>&);
template Sphere sphere_through(const Corners<3>&, const Radii<3>&);
template Sphere sphere_through(const Corners<4>&, const Radii<4>&);
template int Predicates::exact_depth(const Corners<2>&, const Radii<2>&, const Point&,
                                     double);
template int Predicates::exact_depth(const Corners<3>&, const Radii<3>&, const Point&,
                                     double);
template int Predicates::exact_depth(const Corners<4>&, const Radii<4>&, const Point&,
                                     double);

int Predicates::exact_orientation(const Corners<3>& p) {
  return cross(between<Exact>(p[0], p[1]), between<Exact>(p[0], p[2])).z.sign();
}

int Predicates::exact_orientation(const Corners<4>& p) {
  return dot(between<Exact>(p[0], p[1]),
             cross(between<Exact>(p[0], p[2]), between<Exact>(p[0], p[3])))
      .sign();
}

int Predicates::exact_power_gap(const Corners<3>& p, const Radii<2>& radii) {
  return (square(between<Exact>(p[0], p[1])) - square(between<Exact>(p[0], p[2])) -
          heavier<Exact>(radii[0], radii[1]))
      .sign();
}

int Predicates::exact_alignment(const Corners<4>& p) {
  return dot(between<Exact>(p[0], p[1]), between<Exact>(p[2], p[3])).sign();
}

int Predicates::exact_crossing(const Corners<5>& p, const Radii<3>& radii) {
  return crossing_gap(between<Exact>(p[0], p[1]), between<Exact>(p[0], p[2]),
                      between<Exact>(p[0], p[3]), between<Exact>(p[0], p[4]),
                      between<Exact>(p[2], p[3]), between<Exact>(p[2], p[4]),
                      heavier<Exact>(radii[0], radii[1]),
                      heavier<Exact>(radii[0], radii[2]))
      .sign();
}

}  // namespace barmatch
