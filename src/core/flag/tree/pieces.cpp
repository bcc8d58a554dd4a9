#include "core/flag/tree/pieces.h"

namespace barmatch {

// It misses a box or a piece only if some direction parts the two by more than the
// margin. Any direction would prove that, so their own rounding does no harm.
class Pieces::Triangle {
 public:
  explicit Triangle(const std::array<Point, 3>& corners) : origin_(corners[0]) {
    for (std::size_t k = 0; k < 3; ++k) {
      sides_[k] = corners[(k + 1) % 3] - corners[k];
      longest = std::max(longest, square(sides_[k]));
    }
    scale_ = 1 / std::sqrt(longest);
    const Point normal = cross(scale_ * sides_[0], scale_ * sides_[1]);
    slabs_[0] = slab(normal);
    for (std::size_t k = 0; k < 3; ++k)
      slabs_[k + 1] = slab(cross(scale_ * sides_[k], normal));
  }

  // The box includes the margin.
  bool misses(const Bounds& box) const {
    return std::any_of(slabs_.begin(), slabs_.end(), [&](const Slab& own) {
      return highest(box, origin_, own.way) < own.low ||
             -highest(box, origin_, -1 * own.way) > own.high;
    });
  }

  bool misses(const Piece& piece, double margin) const {
    const auto parts = [&](const Slab& own) {
      const double room = margin * dot(magnitude(own.way), {1, 1, 1});
      const auto [first, last] = std::minmax(
          {dot(own.way, piece.from - origin_), dot(own.way, piece.to - origin_)});
      return last < own.low - room || first > own.high + room;
    };
    const Point along = scale_ * (piece.to - piece.from);
    return std::any_of(slabs_.begin(), slabs_.end(), parts) ||
           std::any_of(sides_.begin(), sides_.end(), [&](const Point& side) {
             return parts(slab(cross(scale_ * side, along)));
           });
  }

  double longest = 0;

 private:
  // The range of dot(way, x - origin_) on the triangle.
  struct Slab {
    Point way;
    double low;
    double high;
  };

  Slab slab(const Point& way) const {
    const auto [low, high] =
        std::minmax({0.0, dot(way, sides_[0]), -dot(way, sides_[2])});
    return {way, low, high};
  }

  Point origin_;
  double scale_ = 0;
  std::array<Point, 3> sides_{};
  std::array<Slab, 4> slabs_{};
};

Pieces::Pieces(const std::vector<Axis>& axes, double limit) {
  // The result relies on this covering the rounding of the ends, far from the origin.
  constexpr double kCoordinateMargin = 4e-15;
  for (const Axis& axis : axes) {
    for (const VoronoiEdge& edge : axis.edges)
      cut(edge, std::min(limit, axis.end * (1 + kCrossingMargin)));
  }
  for (const Piece& piece : pieces_)
    margin_ =
        std::max(margin_, kCoordinateMargin * dot(magnitude(piece.from), {1, 1, 1}));
  margin_ += kCrossingMargin * std::sqrt(limit);
  if (!empty()) build(1, 0, to_index(pieces_.size()));
}

void Pieces::cut(const VoronoiEdge& edge, double limit) {
  constexpr double kPiecesPerLength = 32;
  if (3 * edge.least_squared_radius() > limit) return;
  const double reach = std::sqrt(std::max(0.0, limit / 3 - edge.squared_radius));
  const double low = std::clamp(-reach, edge.low, edge.high);
  const double span = std::clamp(reach, edge.low, edge.high) - low;
  const int count = 1 + static_cast<int>(kPiecesPerLength * span / std::sqrt(limit));
  for (int k = 0; k < count; ++k) {
    VoronoiEdge piece = edge;
    piece.low = low + span * k / count;
    piece.high = low + span * (k + 1) / count;
    pieces_.push_back({edge.centre + piece.low * edge.normal,
                       edge.centre + piece.high * edge.normal,
                       piece.least_squared_radius(), limit});
  }
}

void Pieces::build(std::size_t number, Index first, Index last) {
  checkpoint();
  Part part{{pieces_[first].from, pieces_[first].from},
            kNever,
            0,
            first + 1 == last ? first : kNone};
  for (Index k = first; k < last; ++k) {
    for (const Point& end : {pieces_[k].from, pieces_[k].to})
      part.box = enclosing(part.box, {end, end});
    part.radius = std::min(part.radius, pieces_[k].radius);
    part.limit = std::max(part.limit, pieces_[k].limit);
  }
  const Point pad{margin_, margin_, margin_};
  part.box = {part.box.low - pad, part.box.high + pad};
  parts_.resize(std::max(parts_.size(), number + 1));
  parts_[number] = part;
  if (part.piece != kNone) return;
  const Point size = part.box.high - part.box.low;
  const double Point::*along = size.y > size.z ? &Point::y : &Point::z;
  if (size.x > size.*along) along = &Point::x;
  const Index middle = first + (last - first) / 2;
  std::nth_element(
      pieces_.data() + first, pieces_.data() + middle, pieces_.data() + last,
      [&](const Piece& p, const Piece& q) { return p.from.*along < q.from.*along; });
  build(2 * number, first, middle);
  build(2 * number + 1, middle, last);
}

double Pieces::lowest(const Part& part, const Point& origin, const Point& way) const {
  if (part.piece == kNone) return -highest(part.box, origin, -1 * way);
  const Piece& piece = pieces_[part.piece];
  return std::min(dot(way, piece.from - origin), dot(way, piece.to - origin)) -
         2 * margin_;
}

bool Pieces::may_cross(const std::array<Point, 3>& corners, std::int64_t& steps) const {
  return may_cross(Triangle(corners), 1, steps);
}

bool Pieces::may_cross(const Triangle& triangle, std::size_t number,
                       std::int64_t& steps) const {
  ++steps;
  const Part& part = parts_[number];
  if (triangle.longest > part.limit || 3 * part.radius > triangle.longest ||
      triangle.misses(part.box))
    return false;
  if (part.piece != kNone) return !triangle.misses(pieces_[part.piece], margin_);
  return may_cross(triangle, 2 * number, steps) ||
         may_cross(triangle, 2 * number + 1, steps);
}

}  // namespace barmatch
