#include "core/flag/tree/axis_search.h"

namespace barmatch {
namespace {

// The result relies on these covering the rounding of all that follows: as a share of the
// longest edge in question, and of a coordinate.
constexpr double kCrossingMargin = 1e-8;
constexpr double kCoordinateMargin = 2e-15;

Point magnitude(const Point& p) { return {std::abs(p.x), std::abs(p.y), std::abs(p.z)}; }

// The greatest value of dot(way, x - origin) in a box.
double highest(const Bounds& box, const Point& origin, const Point& way) {
  const Point low = box.low - origin;
  const Point high = box.high - origin;
  return 0.5 * (dot(way, low + high) + dot(magnitude(way), high - low));
}

// The parts of an axis that can be crossed, cut into short pieces and put in a tree.
class Pieces {
 public:
  // A piece, or all those below a node.
  struct Part {
    Bounds box;
    double radius;  // No point of the cloud is within this squared distance.
    double limit;   // No longer edge is in question.
    Index piece;    // kNone if there are several.
  };
  struct Piece {
    Point from;
    Point to;
    double radius;
    double limit;
  };

  Pieces(const std::vector<Axis>& axes, double limit) {
    for (const Axis& axis : axes) {
      for (const VoronoiEdge& edge : axis.edges)
        cut(edge, std::min(limit, axis.end * (1 + kCrossingMargin)));
    }
    if (pieces_.empty()) return;
    margin = (kCrossingMargin + kCoordinateMargin) * std::sqrt(limit);
    for (const Piece& piece : pieces_)
      margin =
          std::max(margin, kCoordinateMargin * dot(magnitude(piece.from), {1, 1, 1}));
    margin *= 2;
    build(1, 0, static_cast<Index>(pieces_.size()));
  }

  bool empty() const { return pieces_.empty(); }
  const Piece& operator[](Index k) const { return pieces_[k]; }
  // The root is part 1, and part k holds the parts 2k and 2k + 1.
  const Part& part(std::size_t k) const { return parts_[k]; }

  double margin = 0;  // No piece is further than this from its true place.

 private:
  void cut(const VoronoiEdge& edge, double limit) {
    constexpr double kPiecesPerLength = 32;
    if (3 * edge.least_radius() > limit) return;
    const double reach = std::sqrt(std::max(0.0, limit / 3 - edge.radius));
    const double low = std::clamp(-reach, edge.low, edge.high);
    const double span = std::clamp(reach, edge.low, edge.high) - low;
    const int count = 1 + static_cast<int>(kPiecesPerLength * span / std::sqrt(limit));
    for (int k = 0; k < count; ++k) {
      VoronoiEdge piece = edge;
      piece.low = low + span * k / count;
      piece.high = low + span * (k + 1) / count;
      pieces_.push_back({edge.centre + piece.low * edge.normal,
                         edge.centre + piece.high * edge.normal, piece.least_radius(),
                         limit});
    }
  }

  void build(std::size_t number, Index first, Index last) {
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
    const Point pad{margin, margin, margin};
    part.box = {part.box.low - pad, part.box.high + pad};
    parts_.resize(std::max(parts_.size(), number + 1));
    parts_[number] = part;
    if (part.piece != kNone) return;
    const Point size = part.box.high - part.box.low;
    const double Point::*const along = size.x > std::max(size.y, size.z) ? &Point::x
                                       : size.y > size.z                 ? &Point::y
                                                                         : &Point::z;
    const Index middle = first + (last - first) / 2;
    std::nth_element(
        pieces_.data() + first, pieces_.data() + middle, pieces_.data() + last,
        [&](const Piece& p, const Piece& q) { return p.from.*along < q.from.*along; });
    build(2 * number, first, middle);
    build(2 * number + 1, middle, last);
  }

  Vec<Piece> pieces_;
  Vec<Part> parts_;
};

// Whether a segment comes within the margin of a triangle with a corner at the origin. It
// says no only if some direction parts the two, so rounding can only make it say yes.
bool may_cross(const Point& a, const Point& b, const Point& from, const Point& to,
               double margin) {
  const auto parts = [&](const Point& way) {
    const double room = margin * dot(magnitude(way), {1, 1, 1});
    const auto [low, high] = std::minmax({0.0, dot(way, a), dot(way, b)});
    const auto [first, last] = std::minmax({dot(way, from), dot(way, to)});
    return last < low - room || first > high + room;
  };
  const Point normal = cross(a, b);
  const std::array<Point, 3> sides{a, b, b - a};
  return !parts(normal) &&
         std::none_of(sides.begin(), sides.end(), [&](const Point& side) {
           return parts(cross(side, normal)) || parts(cross(side, to - from));
         });
}

// Invariant: each crossing triangle that has been passed over is in found_, or is later
// than last_, whose squared length, with its margin, is limit_.
class AxisSearch {
 public:
  AxisSearch(const PointTree& tree, const std::vector<Axis>& axes, double start,
             std::size_t wanted, std::atomic<std::int64_t>& steps_left)
      : tree_(tree),
        start_(start),
        shortest_(surely_below(tree.length_at(start))),
        wanted_(wanted),
        steps_left_(steps_left),
        last_(std::min(tree.graph().threshold(),
                       std::max(start, tree.time_at(surely_above(middle_end(axes)))))),
        limit_(tree.length_at(last_) * (1 + kCrossingMargin)),
        pieces_(axes, limit_),
        trim_at_(2 * wanted) {}

  Crossings run() {
    if (!pieces_.empty()) visit(tree_.root(), tree_.root());
    steps_left_ -= steps_;
    trim();
    Crossings result{{}, std::nextafter(last_, kNever)};
    for (const auto& entry : found_) result.edges.push_back(entry.second);
    return result;
  }

 private:
  // Nodes up to the first level are paired point by point, and so are those up to the
  // second if that gives no more than so many sides.
  static constexpr Index kLeaf = 3;
  static constexpr Index kScanned = 6;
  static constexpr std::size_t kFewSides = 12;

  static double middle_end(const std::vector<Axis>& axes) {
    Vec<double> ends;
    for (const Axis& axis : axes) ends.push_back(axis.end);
    std::sort(ends.begin(), ends.end());
    return ends[ends.size() / 2];
  }

  // Keeps the wanted number of edges, and those that tie with the last of them.
  void trim() {
    std::sort(found_.begin(), found_.end());
    found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
    if (found_.size() >= wanted_) {
      last_ = found_[wanted_ - 1].first;
      while (found_.back().first > last_) found_.pop_back();
      limit_ = tree_.length_at(last_) * (1 + kCrossingMargin);
    }
    trim_at_ = 2 * std::max(wanted_, found_.size());
  }

  // Lists the parts, down to a width, from which an edge between the boxes may be wide.
  void list_near(std::size_t number, const Bounds& a, const Bounds& b, double longest,
                 double width) {
    ++steps_;
    const Pieces::Part& part = pieces_.part(number);
    const double first = std::max(part.radius, nearest(a, part.box));
    const double second = std::max(part.radius, nearest(b, part.box));
    // This is the law of cosines at 120 degrees.
    if (first + second + std::sqrt(first) * std::sqrt(second) >
        std::min(longest, part.limit))
      return;
    if (part.piece != kNone || square(part.box.high - part.box.low) <= width)
      return near_.push_back(&part);
    list_near(2 * number, a, b, longest, width);
    list_near(2 * number + 1, a, b, longest, width);
  }

  bool list_near(const Bounds& a, const Bounds& b, double width) {
    near_.clear();
    list_near(1, a, b, std::min(limit_, farthest(a, b) * (1 + kCrossingMargin)), width);
    near_radius_ = kNever;
    near_limit_ = 0;
    for (const Pieces::Part* part : near_) {
      near_radius_ = std::min(near_radius_, part->radius);
      near_limit_ = std::max(near_limit_, std::min(limit_, part->limit));
    }
    return !near_.empty() && nearest(a, b) <= near_limit_;
  }

  // Calls take(node) for the nodes, down to a width, that may hold the third corner for a
  // wide side between the boxes, until it returns true. Returns whether it did.
  template <class Take>
  bool find_corner(const Bounds& a, const Bounds& b, double width, const Take& take) {
    // Any direction would be right. This one leads from the side towards the axis.
    const Point origin = a.low;
    const auto centre = [&](const Bounds& box) {
      return (box.low - origin) + (box.high - origin);
    };
    const Point along = centre(b) - centre(a);
    Point way = centre(near_[near_.size() / 2]->box) - centre(a);
    way = way - (dot(way, along) / surely_above(square(along))) * along;
    way = (1 / std::sqrt(surely_above(square(way)))) * way;
    const double side = std::max(highest(a, origin, way), highest(b, origin, way));
    double gap = kNever;
    for (const Pieces::Part* part : near_)
      gap = std::min(gap, -highest(part->box, origin, -1 * way) - side);
    if (gap <= 0 && width > 0) return true;
    // Take the widest side, with ends up to d from a crossing that has the radius r. As a
    // mean of the corners, the crossing gives the third a weight of at most d / (d + 2r).
    // And d^2 + r^2 + dr is within the limit.
    const double d_over_r = std::sqrt(near_limit_ / near_radius_ - 0.75) - 0.5;
    const double least = gap > 0 ? side + gap * (1 + 2 / d_over_r) : -kNever;
    bool done = false;
    tree_.descend(tree_.root(), [&](Node node) {
      if (done) return false;
      ++steps_;
      const Bounds box = tree_.box(node);
      if (nearest(box, a) > near_limit_ || nearest(box, b) > near_limit_ ||
          highest(box, origin, way) < least)
        return false;
      if (node.level > 0 && square(box.high - box.low) > width) return true;
      done = take(node);
      return false;
    });
    return done;
  }

  void visit(Node a, Node b) {
    if (steps_ > 1 << 14) {
      checkpoint();
      steps_left_ -= std::exchange(steps_, 0);
    }
    if (!tree_.has(a) || !tree_.has(b) || steps_left_ < 0) return;
    const Bounds first = tree_.box(a);
    const Bounds second = tree_.box(b);
    if (nearest(first, second) > limit_) return;
    const double width = surely_above(std::max(tree_.width(a), tree_.width(b)));
    if (!list_near(first, second, width)) return;
    if (std::max(a.level, b.level) <= kScanned) {
      if (list_sides(a, b)) return try_sides();
    } else if (!find_corner(first, second, width, [](Node /*node*/) { return true; })) {
      return;
    }
    if (a == b) {
      visit(a.child(0), a.child(1));
      for (const Index k : {0U, 1U}) visit(a.child(k), a.child(k));
    } else if (b.level <= kLeaf ||
               (a.level > kLeaf && tree_.width(a) >= tree_.width(b))) {
      for (const Index k : {0U, 1U}) visit(a.child(k), b);
    } else {
      for (const Index k : {0U, 1U}) visit(a, b.child(k));
    }
  }

  // Lists the edges between two nodes whose lengths let them be wide. Returns false if
  // there are too many.
  bool list_sides(Node a, Node b) {
    const Point origin = tree_.point(a.first());
    const Bounds first = tree_.box(a);
    const Bounds second = tree_.box(b);
    Point way = (second.low - first.low) + (second.high - first.high);
    way = (1 / std::sqrt(surely_above(square(way)))) * way;
    // An edge is at least as long as its shadow on a line. Unlike boxes, that sees a
    // surface as thin.
    const auto height = [&](Index point) {
      return dot(way, tree_.point(point) - origin);
    };
    const double reach =
        std::sqrt(near_limit_) + kCrossingMargin * std::sqrt(farthest(first, second));
    double top = -kNever;
    for (Index u = a.first(); u < tree_.end(a); ++u) top = std::max(top, height(u));
    double bottom = kNever;
    ends_.clear();
    for (Index v = b.first(); v < tree_.end(b); ++v) {
      bottom = std::min(bottom, height(v));
      if (height(v) <= top + reach) ends_.push_back(v);
    }
    const bool splits = std::max(a.level, b.level) > kLeaf;
    sides_.clear();
    for (Index u = a.first(); u < tree_.end(a); ++u) {
      ++steps_;
      if (height(u) < bottom - reach) continue;
      steps_ += static_cast<std::int64_t>(ends_.size() / 8);
      for (const Index v : ends_) {
        const double side = length(u, v);
        if (std::max(3 * near_radius_ - side, side - near_limit_) <= 0)
          sides_.push_back({u, v});
      }
      if (splits && sides_.size() > kFewSides) return false;
    }
    return true;
  }

  void try_sides() {
    for (const std::array<Index, 2>& side : sides_) {
      const Bounds a = tree_.box({0, side[0]});
      const Bounds b = tree_.box({0, side[1]});
      if (!list_near(a, b, 0)) continue;
      find_corner(a, b, 0, [&](Node x) {
        if (x.first() != side[0] && x.first() != side[1])
          offer(side[0], side[1], x.first());
        return false;
      });
    }
  }

  double length(Index a, Index b) const {
    return square(tree_.point(a) - tree_.point(b));
  }

  void offer(Index u, Index v, Index x) {
    const double longest = std::max({length(u, v), length(u, x), length(v, x)});
    if (longest < shortest_) return;
    const double scale = 1 / std::sqrt(limit_);
    const Point origin = tree_.point(u);
    const auto way_to = [&](const Point& point) { return scale * (point - origin); };
    if (std::none_of(near_.begin(), near_.end(), [&](const Pieces::Part* part) {
          steps_ += 2;
          return longest <= part->limit &&
                 may_cross(way_to(tree_.point(v)), way_to(tree_.point(x)),
                           way_to(pieces_[part->piece].from),
                           way_to(pieces_[part->piece].to), scale * pieces_.margin);
        }))
      return;
    const std::array<Index, 3> corners{u, v, x};
    std::pair<Edge, std::array<Index, 2>> latest{Edge::opening(0), {}};
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(corners[k], corners[(k + 1) % 3]);
      latest = std::max(latest, {tree_.edge(low, high), {low, high}});
    }
    const double time = latest.first.time;
    if (time < start_ || time > last_) return;
    found_.emplace_back(time, latest.second);
    if (found_.size() >= trim_at_) trim();
  }

  const PointTree& tree_;
  double start_;
  double shortest_;
  std::size_t wanted_;
  std::atomic<std::int64_t>& steps_left_;
  std::int64_t steps_ = 0;
  double last_;
  double limit_;
  Pieces pieces_;
  // The parts from the last call of list_near(), their least radius and greatest limit.
  Vec<const Pieces::Part*> near_;
  double near_radius_ = 0;
  double near_limit_ = 0;
  Vec<Index> ends_;
  Vec<std::array<Index, 2>> sides_;
  Vec<std::pair<double, std::array<Index, 2>>> found_;
  std::size_t trim_at_;
};

}  // namespace

Crossings first_crossings(const PointTree& tree, const std::vector<Axis>& axes,
                          double start, std::size_t wanted,
                          std::atomic<std::int64_t>& steps_left) {
  return AxisSearch(tree, axes, start, wanted, steps_left).run();
}

}  // namespace barmatch
