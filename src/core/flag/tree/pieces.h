// The parts of some axes that can be crossed, cut into short pieces and put in a tree.
#ifndef BARMATCH_CORE_FLAG_TREE_PIECES_H
#define BARMATCH_CORE_FLAG_TREE_PIECES_H

#include "core/flag/tree/axes.h"

namespace barmatch {

// The result relies on this covering the rounding of a search on axes, as a share of the
// longest edge in question.
constexpr double kCrossingMargin = 1e-8;

class Pieces {
 public:
  // A piece, or all those below a node.
  struct Part {
    Bounds box;
    double radius;  // No point of the cloud is within this squared distance.
    double limit;   // No triangle with a longer squared side is in question.
    Index piece;    // kNone if there are several.
  };

  Pieces(const std::vector<Axis>& axes, double limit);

  bool empty() const { return pieces_.empty(); }
  // The root is part 1, and part k holds the parts 2k and 2k + 1.
  const Part& part(std::size_t k) const { return parts_[k]; }
  // A lower bound on dot(way, x - origin) for x in the part, where `way` has length 1.
  double lowest(const Part& part, const Point& origin, const Point& way) const;
  // The part must be one piece.
  Point direction(const Part& part) const {
    return pieces_[part.piece].to - pieces_[part.piece].from;
  }

  // Whether a triangle crosses a piece, or nearly does. It adds the parts that it visits
  // to `steps`.
  bool may_cross(const std::array<Point, 3>& corners, std::int64_t& steps) const;

 private:
  struct Piece {
    Point from;
    Point to;
    double radius;
    double limit;
  };
  class Triangle;

  void cut(const VoronoiEdge& edge, double limit);
  void build(std::size_t number, Index first, Index last);
  bool may_cross(const Triangle& triangle, std::size_t number, std::int64_t& steps) const;

  double margin_ = 0;  // No piece is further than this from its true place.
  Vec<Piece> pieces_;
  Vec<Part> parts_;
};

}  // namespace barmatch

#endif
