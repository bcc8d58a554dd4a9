// Proofs that a link is connected, from a few neighbours of the ends of its edge: their
// *shields*.
//
// The lune of an edge (u, v) has a circle of *tips*, which are as far from u and v as
// these are from each other. A point of the link that is joined to a tip is joined to all
// of the lune on that side of the edge. Points in the ball on the edge are joined to each
// other. So the link is connected if each tip is joined to some point in that ball.
#ifndef BARMATCH_CORE_FLAG_TREE_SHIELDS_H
#define BARMATCH_CORE_FLAG_TREE_SHIELDS_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

// The arc of tips that none of the points offered so far is joined to. It stands for all
// the edges from one point into a ball at once.
class OpenTips {
 public:
  // `way` leads from the point to the centre of the ball.
  OpenTips(const Point& way, double radius);

  // Takes a neighbour, by the `way` to it from the point and the `length` of that, not
  // squared. Returns whether no tip is left, so that the links are connected.
  bool close_with(const Point& way, double length, Index name) {
    // The result relies on this margin, which covers the rounding of all that follows.
    constexpr double kInsideBall = 1e-6;
    const double depth = dot(way, along_) - length * (length * inverse_ + 2 * spread_);
    return depth * inverse_ > kInsideBall && !narrow(way, depth, name);
  }

  // The neighbours that bound the arc, or kNone. They are in the link, and joined.
  const std::array<Index, 2>& bounding() const { return bounding_; }

 private:
  // A direction across the edge.
  using Way = std::array<double, 2>;
  bool narrow(const Point& way, double depth, Index name);

  Point along_;     // Of length 1.
  double inverse_;  // Of the length of the shortest edge.
  double spread_;   // No edge's direction differs from along_ by more than this angle.
  std::array<Point, 2> across_{};
  std::array<Way, 2> ends_{};  // Anticlockwise, and under half a turn apart.
  std::array<Index, 2> bounding_{kNone, kNone};
};

}  // namespace barmatch

#endif
