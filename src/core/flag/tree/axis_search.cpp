#include "core/flag/tree/axis_search.h"

#include "core/flag/tree/pieces.h"
#include "core/flag/tree/tuning.h"

namespace barmatch {
namespace {

// The least squared length of a wide side whose ends are so far from the crossing, not
// squared. This is the law of cosines at 120 degrees.
double wide_length(double first, double second) {
  return first * first + second * (first + second);
}

// Invariant: each crossing triangle of this half that has been passed over is in found_,
// or is later than last_, whose squared length, with its margin, is limit_.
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

  // Searches one half, 0 or 1, of the pairs of small nodes.
  void run(Index half) {
    half_ = half;
    if (!pieces_.empty()) visit(tree_.root(), tree_.root(), false);
    steps_left_ -= steps_;
  }

  // Adds what the search of the other half has found.
  void absorb(const AxisSearch& other) {
    last_ = std::min(last_, other.last_);
    found_.insert(found_.end(), other.found_.begin(), other.found_.end());
  }

  Crossings result() {
    trim();
    Crossings result{{}, std::nextafter(last_, kNever)};
    for (const auto& entry : found_) result.edges.push_back(entry.second);
    return result;
  }

 private:
  // A point that may be an end of a wide side.
  struct End {
    Index point;
    double height;  // Along the line from the one node to the other.
    double gap;     // No crossing is nearer. It is not squared.
  };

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
    if (found_.size() >= wanted_) last_ = std::min(last_, found_[wanted_ - 1].first);
    while (!found_.empty() && found_.back().first > last_) found_.pop_back();
    limit_ = tree_.length_at(last_) * (1 + kCrossingMargin);
    trim_at_ = 2 * std::max(wanted_, found_.size());
  }

  // Lists the parts, down to a width, from which an edge between the boxes may be wide.
  void list_near(std::size_t number, const Bounds& a, const Bounds& b, double longest,
                 double width) {
    ++steps_;
    const Pieces::Part& part = pieces_.part(number);
    const double first = std::max(part.radius, nearest(a, part.box));
    const double second = std::max(part.radius, nearest(b, part.box));
    if (wide_length(std::sqrt(first), std::sqrt(second)) > std::min(longest, part.limit))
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

  // A half-space that holds the third corner of every triangle which has a wide side
  // between two boxes: dot(way, corner - origin) >= least.
  struct HalfSpace {
    Point origin;
    Point way;
    double least;  // -kNever if the axis is not clear of the boxes.
  };

  HalfSpace beyond_axis(const Bounds& a, const Bounds& b) const {
    // Any direction would be right. This one leads from the side towards the axis.
    const auto centre = [&](const Bounds& box) {
      return (box.low - a.low) + (box.high - a.low);
    };
    const Point along = centre(b) - centre(a);
    Point way{kNever, 0, 0};
    const Pieces::Part* closest = near_[0];
    for (const Pieces::Part* part : near_) {
      Point across = centre(part->box) - centre(a);
      across = across - (dot(across, along) / surely_above(square(along))) * along;
      if (square(across) < square(way)) std::tie(way, closest) = std::pair(across, part);
    }
    const HalfSpace half = half_space(a, b, way);
    if (half.least > -kNever || closest->piece == kNone) return half;
    // A side that passes close to a piece is parted from it only by their common normal.
    const Point normal = cross(unit(along), unit(pieces_.direction(*closest)));
    return half_space(a, b, (dot(normal, way) < 0 ? -1 : 1) * normal);
  }

  static Point unit(const Point& way) {
    return (1 / std::sqrt(surely_above(square(way)))) * way;
  }

  HalfSpace half_space(const Bounds& a, const Bounds& b, const Point& towards) const {
    const Point origin = a.low;
    const Point way = unit(towards);
    const double side = std::max(highest(a, origin, way), highest(b, origin, way));
    double gap = kNever;
    for (const Pieces::Part* part : near_)
      gap = std::min(gap, pieces_.lowest(*part, origin, way) - side);
    // Take the widest side, with ends up to d from a crossing that has the radius r. As a
    // mean of the corners, the crossing gives the third a weight of at most d / (d + 2r).
    // And d^2 + r^2 + dr is within the limit.
    const double d_over_r = std::sqrt(near_limit_ / near_radius_ - 0.75) - 0.5;
    return {origin, way, gap > 0 ? side + gap * (1 + 2 / d_over_r) : -kNever};
  }

  // Calls enter(node) on the nodes that may hold such a corner, as PointTree::descend().
  template <class Enter>
  void descend_to_corners(const Bounds& a, const Bounds& b, const HalfSpace& half,
                          const Enter& enter) {
    tree_.descend(tree_.root(), [&](Node node) {
      ++steps_;
      const Bounds box = tree_.box(node);
      return highest(box, half.origin, half.way) >= half.least &&
             nearest(box, a) <= near_limit_ && nearest(box, b) <= near_limit_ &&
             enter(node);
    });
  }

  // Whether some point of a node is within the limit of a box.
  bool reaches(Node node, const Bounds& box) {
    ++steps_;
    if (!tree_.has(node) || nearest(tree_.box(node), box) > near_limit_) return false;
    return node.level == 0 || reaches(node.child(0), box) || reaches(node.child(1), box);
  }

  // False only if there is no such corner. Large nodes are judged by boxes of their own
  // size. Boxes leave too much open where two walls face each other at nearly the limit,
  // so small nodes are judged by their points.
  bool may_have_corner(Node a, Node b) {
    const Bounds first = tree_.box(a);
    const Bounds second = tree_.box(b);
    const HalfSpace half = beyond_axis(first, second);
    if (half.least == -kNever) return true;
    const bool by_boxes = std::max(a.level, b.level) > tuned::kAxisScanLevel;
    const double width = std::max(tree_.width(a), tree_.width(b));
    bool found = false;
    descend_to_corners(first, second, half, [&](Node node) {
      found = found || (by_boxes ? tree_.width(node) <= width
                                 : node.level == 0 && reaches(a, tree_.box(node)) &&
                                       reaches(b, tree_.box(node)));
      return !found;
    });
    return found;
  }

  // The first pair of small nodes on each way down belongs to one half, by its hash; the
  // pairs below it are `owned`. How large nodes are split depends on the tree alone, so
  // the two halves together miss no pair.
  void visit(Node a, Node b, bool owned) {
    if (steps_ > 1 << 14) {
      checkpoint();
      steps_left_ -= std::exchange(steps_, 0);
    }
    if (!tree_.has(a) || !tree_.has(b) || steps_left_ < 0) return;
    const Index level = std::max(a.level, b.level);
    const bool are_small = level <= tuned::kAxisScanLevel;
    if (are_small && !owned &&
        scramble(std::uint64_t{a.first()} << 32 | b.first()) % 2 != half_)
      return;
    const Bounds first = tree_.box(a);
    const Bounds second = tree_.box(b);
    if (nearest(first, second) > limit_) return;
    const double width = surely_above(std::max(tree_.width(a), tree_.width(b)));
    if (!list_near(first, second, std::max(width, tuned::kAxisFinestPart * limit_)))
      return;
    if (are_small) {
      if ((level <= tuned::kAxisLeaf || width < tuned::kAxisScanWidth * limit_) &&
          list_sides(a, b)) {
        if (sides_.size() < tuned::kAxisSidesAtOnce || may_have_corner(a, b)) try_sides();
        return;
      }
    } else if (!may_have_corner(a, b)) {
      return;
    }
    if (a == b) {
      visit(a.child(0), a.child(1), are_small);
      for (const Index k : {0U, 1U}) visit(a.child(k), a.child(k), are_small);
    } else if (b.level <= tuned::kAxisLeaf ||
               (a.level > tuned::kAxisLeaf && tree_.width(a) >= tree_.width(b))) {
      for (const Index k : {0U, 1U}) visit(a.child(k), b, are_small);
    } else {
      for (const Index k : {0U, 1U}) visit(a, b.child(k), are_small);
    }
  }

  // Lists the edges between two nodes whose lengths let them be wide. Returns false if
  // there are too many.
  bool list_sides(Node a, Node b) {
    const Point origin = tree_.point(a.first());
    const Bounds first = tree_.box(a);
    const Bounds second = tree_.box(b);
    const Point way = unit((second.low - first.low) + (second.high - first.high));
    const double radius = std::sqrt(near_radius_);
    const double reach =
        std::sqrt(near_limit_) + kCrossingMargin * std::sqrt(farthest(first, second));
    Bounds around = near_[0]->box;
    for (const Pieces::Part* part : near_) around = enclosing(around, part->box);
    const auto list_ends = [&](Node node, Vec<End>& ends) {
      ends.clear();
      for (Index point = node.first(); point < tree_.end(node); ++point) {
        const double gap =
            std::sqrt(std::max(near_radius_, nearest(tree_.box({0, point}), around)));
        if (wide_length(gap, radius) <= near_limit_)
          ends.push_back({point, dot(way, tree_.point(point) - origin), gap});
      }
    };
    list_ends(a, starts_);
    list_ends(b, ends_);
    // An edge is at least as long as its shadow on a line. Unlike boxes, that sees a
    // surface as thin.
    double top = -kNever;
    for (const End& u : starts_) top = std::max(top, u.height + reach);
    ends_.erase(std::remove_if(ends_.begin(), ends_.end(),
                               [&](const End& v) { return v.height > top; }),
                ends_.end());
    double bottom = kNever;
    for (const End& v : ends_) bottom = std::min(bottom, v.height - reach);
    const bool splits = std::max(a.level, b.level) > tuned::kAxisLeaf;
    sides_.clear();
    for (const End& u : starts_) {
      ++steps_;
      if (u.height < bottom) continue;
      steps_ += static_cast<std::int64_t>(ends_.size() / 8);
      for (const End& v : ends_) {
        const double side = tree_.squared_length(u.point, v.point);
        if (std::max(wide_length(u.gap, v.gap) - side, side - near_limit_) <=
            kCrossingMargin * side)
          sides_.push_back({u.point, v.point});
      }
      if (splits && sides_.size() > tuned::kAxisFewSides) return false;
    }
    return true;
  }

  void try_sides() {
    for (const std::array<Index, 2>& side : sides_) {
      const Bounds a = tree_.box({0, side[0]});
      const Bounds b = tree_.box({0, side[1]});
      if (!list_near(a, b, tuned::kAxisFinestPart * limit_)) continue;
      HalfSpace half = beyond_axis(a, b);
      if (half.least == -kNever) {
        // Single pieces are thinner than their boxes.
        if (!list_near(a, b, 0)) continue;
        half = beyond_axis(a, b);
      }
      descend_to_corners(a, b, half, [&](Node x) {
        if (x.level == 0 && x.first() != side[0] && x.first() != side[1])
          offer(side[0], side[1], x.first());
        return true;
      });
    }
  }

  void offer(Index u, Index v, Index x) {
    const std::array<Index, 3> corners{u, v, x};
    const std::array<double, 3> lengths{tree_.squared_length(u, v),
                                        tree_.squared_length(v, x),
                                        tree_.squared_length(x, u)};
    const double longest = std::max({lengths[0], lengths[1], lengths[2]});
    if (longest < shortest_) return;
    std::pair<Edge, std::array<Index, 2>> latest{Edge::opening(0), {}};
    for (std::size_t k = 0; k < 3; ++k) {
      if (lengths[k] < surely_below(longest)) continue;
      const auto [low, high] = std::minmax(corners[k], corners[(k + 1) % 3]);
      latest = std::max(latest, {tree_.edge(low, high), {low, high}});
    }
    const double time = latest.first.time;
    if (time < start_ || time > last_ ||
        (!found_.empty() && found_.back().second == latest.second) ||
        !pieces_.may_cross({tree_.point(u), tree_.point(v), tree_.point(x)}, steps_))
      return;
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
  std::vector<const Pieces::Part*> near_;
  double near_radius_ = 0;
  double near_limit_ = 0;
  Vec<End> starts_;
  Vec<End> ends_;
  Vec<std::array<Index, 2>> sides_;
  Vec<std::pair<double, std::array<Index, 2>>> found_;
  std::size_t trim_at_;
  Index half_ = 0;
};

}  // namespace

Crossings first_crossings(const PointTree& tree, const std::vector<Axis>& axes,
                          double start, std::size_t wanted,
                          std::atomic<std::int64_t>& steps_left) {
  // Often only one search is due at a time. Its two halves then keep two threads busy.
  std::vector<AxisSearch> halves(2, AxisSearch(tree, axes, start, wanted, steps_left));
  parallel_each(2, 1, [&](Index half) { halves[half].run(half); });
  halves[0].absorb(halves[1]);
  return halves[0].result();
}

}  // namespace barmatch
