// Boxes along the axes, and squared distances between them.
#ifndef BARMATCH_CORE_GEOMETRY_BOUNDS_H
#define BARMATCH_CORE_GEOMETRY_BOUNDS_H

#include "core/geometry/predicates.h"

namespace barmatch {

struct Bounds {
  Point low;
  Point high;
};

// These functions are forced inline, as calling them costs several times their work.
[[gnu::always_inline]] inline Point larger(const Point& a, const Point& b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

[[gnu::always_inline]] inline Point magnitude(const Point& a) {
  return {std::abs(a.x), std::abs(a.y), std::abs(a.z)};
}

// The least box that holds both.
inline Bounds enclosing(const Bounds& a, const Bounds& b) {
  return {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y),
           std::min(a.low.z, b.low.z)},
          larger(a.high, b.high)};
}

// No two points of the boxes are nearer than nearest(), or further than farthest().
[[gnu::always_inline]] inline double nearest(const Bounds& a, const Bounds& b) {
  const Point gap = larger(a.low - b.high, b.low - a.high);
  return 0.25 * square(gap + magnitude(gap));
}

[[gnu::always_inline]] inline double farthest(const Bounds& a, const Bounds& b) {
  return square(larger(a.high - b.low, b.high - a.low));
}

// Every point of `a` is at least this far from the furthest corner of `b`. If `a` is one
// point, this is farthest().
[[gnu::always_inline]] inline double least_farthest(const Bounds& a, const Bounds& b) {
  return square(larger(larger(a.low - b.low, b.high - a.high), 0.5 * (b.high - b.low)));
}

// The greatest value of dot(way, x - origin) for x in the box.
[[gnu::always_inline]] inline double highest(const Bounds& box, const Point& origin,
                                             const Point& way) {
  const Point low = box.low - origin;
  const Point high = box.high - origin;
  return 0.5 * (dot(way, low + high) + dot(magnitude(way), high - low));
}

}  // namespace barmatch

#endif
