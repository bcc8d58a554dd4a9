#include "core/flag/tree/crowds.h"

namespace barmatch {
namespace {

constexpr double kDegree = 0.017453292519943295;
// The proof below holds for 30 degrees. The result relies on the further degree, and on
// neighbours being PointTree::least_step() away, to cover all rounding.
constexpr double kHalfWedge = 31 * kDegree;

// Cuts the directions into cells: a grid of Cells x Cells on each face of a cube.
template <int Cells>
struct DirectionGrid {
  static constexpr std::size_t kSize = 6 * Cells * Cells;

  static std::size_t cell_of(const Point& way) {
    const std::array<double, 3> v{way.x, way.y, way.z};
    std::size_t axis = std::abs(v[1]) > std::abs(v[0]) ? 1 : 0;
    axis = std::abs(v[2]) > std::abs(v[axis]) ? 2 : axis;
    const double scale = 0.5 * Cells / std::abs(v[axis]);
    const auto step = [&](std::size_t k) {
      return std::min<std::size_t>(
          Cells - 1, static_cast<std::size_t>(v[k % 3] * scale + 0.5 * Cells));
    };
    return ((2 * axis + (v[axis] < 0 ? 1 : 0)) * Cells + step(axis + 1)) * Cells +
           step(axis + 2);
  }

  // The direction at (i, j) within a cell, where both run from 0 to 1.
  static Point direction(std::size_t cell, double i = 0.5, double j = 0.5) {
    const std::size_t face = cell / Cells / Cells;
    std::array<double, 3> v{};
    v[face / 2] = face % 2 == 0 ? 1 : -1;
    v[(face / 2 + 1) % 3] =
        2 * (static_cast<double>(cell / Cells % Cells) + i) / Cells - 1;
    v[(face / 2 + 2) % 3] = 2 * (static_cast<double>(cell % Cells) + j) / Cells - 1;
    const Point way{v[0], v[1], v[2]};
    return (1 / std::sqrt(square(way))) * way;
  }

  // A cell is convex, so it lies as near to its centre as its corners do.
  static double radius(std::size_t cell) {
    double least = 1;
    for (const double i : {0, 1}) {
      for (const double j : {0, 1})
        least = std::min(least, dot(direction(cell), direction(cell, i, j)));
    }
    return std::acos(least);
  }
};

// A neighbour w of v *covers* the directions within acos(|w - v| / 2t) - 30 degrees of
// its own. If the neighbours within t / 2 cover every direction, then every edge (u, v)
// of length r >= t has a connected link, and v can retire. The proof holds in space:
//
// 1. Take any x of the link, and a plane through u, v and x. In it, x lies in a half lune
//    with the corners u, v and a tip. Seen from v, the tip is 60 degrees from u.
// 2. Some w covers the direction midway between those two. Angles obey the triangle
//    inequality, so w is within acos(|w - v| / 2r) of both. By the law of cosines it is
//    then nearer than r to all three corners, whether or not it lies in the plane.
// 3. The ball of radius r round w cuts the plane in a disc of radius at most r. With two
//    corners, that disc holds the arc of radius r between them, and so the half lune.
// 4. So w is in the link and is joined to x. All such w are within t of each other.
class Coverage {
 public:
  using Wanted = DirectionGrid<8>;
  static_assert(Wanted::kSize == Crowds::Directions().size());

  static const Coverage& table() {
    static const Coverage coverage;
    return coverage;
  }

  // The cells that a neighbour leaves open. `share` is its squared length over that of t.
  const Crowds::Directions& left_open(const Point& way, double share) const {
    const std::size_t ring = (share > kRings[0] ? 1 : 0) + (share > kRings[1] ? 1 : 0);
    return open_[kRings.size() * Offered::cell_of(way) + ring];
  }

  // In the plane, only the directions in the plane need covering.
  Crowds::Directions at_first(bool in_plane) const {
    Crowds::Directions open;
    for (std::size_t cell = 0; cell < Wanted::kSize; ++cell)
      open[cell] =
          !in_plane || std::abs(Wanted::direction(cell).z) <= Wanted::radius(cell);
    return open;
  }

  static constexpr std::array<double, 3> kRings{1.0 / 256, 1.0 / 25, 0.249};

 private:
  using Offered = DirectionGrid<18>;

  Coverage() : open_(kRings.size() * Offered::kSize) {
    std::vector<std::pair<Point, double>> wanted;
    for (std::size_t cell = 0; cell < Wanted::kSize; ++cell)
      wanted.emplace_back(Wanted::direction(cell), Wanted::radius(cell));
    for (std::size_t from = 0; from < Offered::kSize; ++from) {
      const Point way = Offered::direction(from);
      const double radius = Offered::radius(from);
      for (std::size_t cell = 0; cell < Wanted::kSize; ++cell) {
        const double cosine = dot(way, wanted[cell].first);
        const double needed = cosine < 0.5
                                  ? 1
                                  : std::cos(std::acos(std::min(cosine, 1.0)) + radius +
                                             wanted[cell].second + kHalfWedge);
        for (std::size_t ring = 0; ring < kRings.size(); ++ring)
          open_[kRings.size() * from + ring][cell] =
              cosine < 0.5 || needed <= std::sqrt(kRings[ring]) / 2;
      }
    }
  }

  std::vector<Crowds::Directions> open_;
};

// One thread's look at the neighbours that a point has gained since its last look.
class Review {
 public:
  Review(const PointTree& tree, double time)
      : tree_(tree), coverage_(Coverage::table()), length_(tree.length_at(time)) {}

  // Narrows the `open` directions, and renews the shields: the nearest neighbour in each
  // cell of a coarse grid of directions. What was covered at the time of the last look
  // stays covered.
  void run(Index point, double last_time, Crowds::Directions& open, Vec<Index>& shields) {
    origin_ = tree_.box({0, point});
    seen_ = Coverage::kRings.back() * tree_.length_at(last_time) / 4;
    open_ = &open;
    nearest_.fill({kNever, kNone});
    for (const Index shield : shields) take(shield);
    for (Node node{0, point}; !(node == tree_.root()) && open.any();
         node = node.parent()) {
      const Node sibling{node.level, node.number ^ 1};
      if (tree_.has(sibling))
        tree_.descend(sibling, [&](Node part) { return enter(part); });
    }
    shields = Vec<Index>();
    if (open.none()) return;
    auto* const end =
        std::partition(nearest_.begin(), nearest_.end(),
                       [](const auto& entry) { return entry.second != kNone; });
    std::sort(nearest_.begin(), end);
    shields.reserve(static_cast<std::size_t>(end - nearest_.begin()));
    std::for_each(nearest_.begin(), end,
                  [&](const auto& entry) { shields.push_back(entry.second); });
  }

 private:
  using Coarse = DirectionGrid<3>;

  // One point stands for a node that is small beside its distance.
  bool enter(Node node) {
    const Bounds box = tree_.box(node);
    const double gap = nearest(origin_, box);
    if (gap > Coverage::kRings.back() * length_ || farthest(origin_, box) < seen_)
      return false;
    if (tree_.width(node) <= 0.5 * gap) {
      take(node.first());
    } else if (node.level <= 2) {
      for (Index x = node.first(); x < tree_.end(node); ++x) take(x);
    } else {
      return true;
    }
    return false;
  }

  void take(Index neighbour) {
    const Point way = tree_.point(neighbour) - origin_.low;
    const double length = square(way);
    if (length > Coverage::kRings.back() * length_ ||
        length <= tree_.least_step() * tree_.least_step())
      return;
    *open_ &= coverage_.left_open(way, length / length_);
    auto& entry = nearest_[Coarse::cell_of(way)];
    entry = std::min(entry, {length, neighbour});
  }

  const PointTree& tree_;
  const Coverage& coverage_;
  double length_;
  double seen_ = 0;  // Neighbours within this squared length were taken before.
  Bounds origin_{};
  Crowds::Directions* open_ = nullptr;
  std::array<std::pair<double, Index>, Coarse::kSize> nearest_{};
};

}  // namespace

Crowds::Crowds(const PointTree& tree)
    : tree_(tree),
      states_(tree.size(), State::sparse),
      open_count_(tree.size(), Directions().size()) {
  for (Index level = 0; level <= tree.root().level; ++level)
    openness_.emplace_back(tree.nodes(level), 0);
}

void Crowds::find_crowded_leaves(double time, std::size_t most) {
  const double reach = tree_.length_at(time);
  // The count is rough: it takes small nodes whole.
  const auto exceeds = [&](const Bounds& from, std::size_t limit) {
    std::size_t count = 0;
    tree_.descend(tree_.root(), [&](Node node) {
      if (count > limit || nearest(from, tree_.box(node)) > reach) return false;
      const bool whole = node.level <= 3 || farthest(from, tree_.box(node)) <= reach;
      if (whole) count += tree_.end(node) - node.first();
      return !whole;
    });
    return count > limit;
  };
  parallel_each(tree_.nodes(kLeafLevel), 256, [&](Index k) {
    const Node leaf{std::min(kLeafLevel, tree_.root().level), k};
    if (states_[leaf.first()] == State::sparse && exceeds(tree_.box(leaf), most) &&
        (exceeds(tree_.box({0, leaf.first()}), most) ||
         exceeds(tree_.box(leaf), 8 * most)))
      std::fill_n(&states_[leaf.first()], tree_.end(leaf) - leaf.first(), State::crowded);
  });
}

void Crowds::summarise() {
  crowded_.clear();
  std::size_t sparse = 0;
  for (Index point = 0; point < tree_.size(); ++point) {
    sparse += states_[point] == State::sparse ? 1 : 0;
    const bool crowded = states_[point] == State::crowded;
    openness_[0][point] = crowded ? std::uint64_t{open_count_[point]} << 32 | point : 0;
    if (crowded) crowded_.push_back(point);
  }
  for (std::size_t level = 1; level < openness_.size(); ++level) {
    const Vec<std::uint64_t>& below = openness_[level - 1];
    for (std::size_t k = 0; k < openness_[level].size(); ++k)
      openness_[level][k] =
          std::max(below[2 * k], below[std::min(2 * k + 1, below.size() - 1)]);
  }
  sparse_share_ = static_cast<double>(sparse) / tree_.size();
}

void Crowds::advance(const Stretch& stretch, std::size_t most) {
  // A point looks again once its neighbourhood has grown by this factor.
  constexpr double kGrowth = 1.35;
  find_crowded_leaves(stretch.close, most);
  summarise();
  if (crowded_.empty()) return;
  reviewed_.resize(tree_.size(), 0);
  shields_.resize(tree_.size());
  open_.resize(tree_.size(),
               Coverage::table().at_first(tree_.graph().points().dimensions() < 3));
  if (tree_.length_at(stretch.start) == 0) return;
  parallel_for(
      crowded_.size(), 256,
      [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
        Review review(tree_, stretch.start);
        for (std::size_t k = first; k < last; ++k) {
          const Index point = crowded_[k];
          if (stretch.start < kGrowth * reviewed_[point]) continue;
          review.run(point, std::exchange(reviewed_[point], stretch.start), open_[point],
                     shields_[point]);
          open_count_[point] = static_cast<std::uint16_t>(open_[point].count());
          if (open_count_[point] > 0) continue;
          states_[point] = State::retired;
          BARMATCH_INVARIANT(later_links_are_connected(tree_, point, stretch.start));
        }
      });
  summarise();
}

}  // namespace barmatch
