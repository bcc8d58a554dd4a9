#include "core/flag/tree/crowded_links.h"

#include "core/flag/tree/link_test.h"
#include "core/flag/tree/shields.h"

namespace barmatch {
namespace {

// One thread's walk over the edges from a crowded point to those that are more open.
class UnshieldedEdges {
 public:
  UnshieldedEdges(const PointTree& tree, const Crowds& crowds, const Stretch& stretch)
      : tree_(tree),
        crowds_(crowds),
        shortest_(surely_below(tree.length_at(stretch.start))),
        longest_(surely_above(tree.length_at(stretch.close))) {}

  // Calls visit(v, length, tips) for the edges of the stretch, and a few beside it, that
  // the shields of u do not settle in groups. `tips` is null if those of both ends settle
  // the single edge.
  template <class Visit>
  void from(Index u, const Visit& visit) {
    origin_ = tree_.box({0, start_ = u});
    shields_.clear();
    for (const Index w : crowds_.shields_of(u)) {
      const Point way = tree_.point(w) - origin_.low;
      shields_.push_back({way, std::sqrt(square(way)), w});
    }
    const std::uint64_t openness = crowds_.openness({0, u});
    tree_.descend(tree_.root(), [&](Node node) {
      if (crowds_.openness(node) <= openness) return false;
      const Bounds box = tree_.box(node);
      if (nearest(origin_, box) > longest_ || farthest(origin_, box) < shortest_)
        return false;
      if (node.level == 0) {
        take(node.number, visit);
      } else if (node.level > 1 && hides(box)) {
        BARMATCH_INVARIANT(link_is_connected(tree_.graph(), tree_.edge(u, node.first())));
        return false;
      }
      return true;
    });
  }

 private:
  struct Shield {
    Point way;
    double length;
    Index point;
  };

  // A shield that settles one edge moves up, since the next edge runs nearly the same
  // way.
  bool close(OpenTips& tips) {
    for (std::size_t k = 0; k < shields_.size(); ++k) {
      if (!tips.close_with(shields_[k].way, shields_[k].length, shields_[k].point))
        continue;
      std::rotate(shields_.data(), shields_.data() + k, shields_.data() + k + 1);
      return true;
    }
    return false;
  }

  bool hides(const Bounds& box) {
    // Shields seldom hide a box that fills more than this share of its distance, squared.
    constexpr double kWidest = 0.4;
    const Point centre = 0.5 * ((box.low - origin_.low) + (box.high - origin_.low));
    const double width = square(box.high - box.low);
    if (!(width < kWidest * square(centre))) return false;
    OpenTips tips(centre, 0.5 * std::sqrt(width));
    return close(tips);
  }

  template <class Visit>
  void take(Index v, const Visit& visit) {
    const Point edge = tree_.point(v) - origin_.low;
    OpenTips tips(edge, 0);
    const Span<Index> others = crowds_.shields_of(v);
    const bool closed =
        close(tips) || std::any_of(others.begin(), others.end(), [&](Index w) {
          const Point way = tree_.point(w) - origin_.low;
          return dot(way, edge) > square(way) &&
                 tips.close_with(way, std::sqrt(square(way)), w);
        });
    BARMATCH_INVARIANT(!closed ||
                       link_is_connected(tree_.graph(), tree_.edge(start_, v)));
    visit(v, square(edge), closed ? nullptr : &tips);
  }

  const PointTree& tree_;
  const Crowds& crowds_;
  double shortest_;
  double longest_;
  Index start_ = 0;
  Bounds origin_{};
  Vec<Shield> shields_;
};

}  // namespace

EdgeForecast::EdgeForecast(const PointTree& tree, const Crowds& crowds,
                           const Stretch& stretch) {
  // So many edges are settled by their shields in the time of one test.
  constexpr std::size_t kShieldedPerTest = 12;
  const Vec<Index>& points = crowds.crowded();
  const std::size_t step = std::max<std::size_t>(16, points.size() / 256);
  weight_ = static_cast<double>(std::min(step, points.size()));
  std::vector<Vec<double>> found((points.size() + step - 1) / step);
  parallel_each(found.size(), 8, [&](Index k) {
    const std::size_t count = std::min(step, points.size() - k * step);
    std::size_t shielded = k;
    UnshieldedEdges(tree, crowds, stretch)
        .from(points[k * step + scramble(k) % count],
              [&](Index /*v*/, double length, const OpenTips* tips) {
                if (tips != nullptr || ++shielded % kShieldedPerTest == 0)
                  found[k].push_back(std::max(stretch.start, tree.time_at(length)));
              });
  });
  for (const Vec<double>& part : found)
    times_.insert(times_.end(), part.begin(), part.end());
  parallel_sort(times_);
}

double EdgeForecast::before(double time) const {
  return weight_ *
         static_cast<double>(std::lower_bound(times_.begin(), times_.end(), time) -
                             times_.begin());
}

double EdgeForecast::time_of(double count) const {
  if (count >= before(kNever)) return kNever;
  return times_[static_cast<std::size_t>(count / weight_)];
}

Cells crowded_triangles(const PointTree& tree, const Crowds& crowds,
                        const Stretch& stretch) {
  constexpr std::size_t kSliceSize = 64;
  const Vec<Index>& points = crowds.crowded();
  Cells triangles(2);
  std::vector<Cells> found(points.size() / kSliceSize + 1, triangles);
  parallel_for(points.size(), kSliceSize,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 LinkTest test(tree);
                 UnshieldedEdges edges(tree, crowds, stretch);
                 for (std::size_t k = first; k < last; ++k) {
                   const Index u = points[k];
                   checkpoint();
                   edges.from(u, [&](Index v, double /*length*/, const OpenTips* tips) {
                     if (tips != nullptr && stretch.holds(tree.edge(u, v).time))
                       test.settle(u, v, tips->bounding(), found[first / kSliceSize]);
                   });
                 }
               });
  for (const Cells& part : found) triangles.append(part);
  return triangles;
}

}  // namespace barmatch
