#include "core/flag/tree/triangle_search.h"

namespace barmatch {
namespace {

// One thread's search. Invariant: no triangle that it has passed over is earlier than
// `first`, whose squared length, with its margin, is limit_.
class TriangleSearch {
 public:
  TriangleSearch(const PointTree& tree, const FirstTriangle& first)
      : first(first),
        tree_(tree),
        limit_(surely_above(tree.length_at(first.edge.time))) {}

  void follow(const NodeTriple& triple) {
    triple_ = triple;
    start_ = surely_below(tree_.length_at(triple.time));
    const Nodes nodes{triple.a, triple.b, triple.x};
    visit(nodes, bound(nodes));
  }

  FirstTriangle first;
  std::uint64_t steps = 0;

 private:
  // Nodes of this level are searched point by point. They must fit in a Word.
  static constexpr Index kLeaf = 4;
  // The result relies on this covering the rounding of a perimeter.
  static constexpr double kPerimeterMargin = 1 + 4e-9;
  using Nodes = std::array<Node, 3>;

  // A lower bound on the edge between the first two nodes, in a triangle of which it is
  // the longest side; kNever if there can be none.
  double bound(const Nodes& nodes) const {
    const Bounds a = tree_.box(nodes[0]);
    const Bounds b = tree_.box(nodes[1]);
    const Bounds x = tree_.box(nodes[2]);
    const double sides = std::max(nearest(a, x), nearest(b, x));
    return surely_above(farthest(a, b)) < std::max(sides, start_)
               ? kNever
               : std::max(sides, nearest(a, b));
  }

  // A side is at least its projection on any direction, so a perimeter is at least a sum
  // with one term for each corner. Unlike boxes, that sees a surface as thin.
  double perimeter(const Nodes& nodes) {
    std::array<Point, 3> centres{};
    std::array<Point, 3> ways{};
    const Point origin = tree_.point(nodes[0].first());
    for (std::size_t k = 0; k < 3; ++k) {
      const Bounds box = tree_.box(nodes[k]);
      centres[k] = (box.low - origin) + (box.high - origin);
    }
    for (std::size_t k = 0; k < 3; ++k) {
      const Point way = centres[k] - centres[(k + 1) % 3];
      ways[k] = (1 / std::sqrt(surely_above(square(way)))) * way;
    }
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const Point pull = ways[k] - ways[(k + 2) % 3];
      double least = kNever;
      for (Index i = nodes[k].first(), end = tree_.end(nodes[k]); i < end; ++i)
        least = std::min(
            least, terms_[k][i - nodes[k].first()] = dot(pull, tree_.point(i) - origin));
      sum += least_[k] = least;
      steps += (1U << nodes[k].level) / 16;
    }
    return sum;
  }

  void visit(const Nodes& nodes, double lower) {
    if (lower > limit_ || lower == kNever) return;
    checkpoint();
    ++steps;
    if (std::max({nodes[0].level, nodes[1].level, nodes[2].level}) <= kLeaf) {
      const double room = 3 * kPerimeterMargin * std::sqrt(limit_) - perimeter(nodes);
      if (room >= 0) scan(nodes, room);
      return;
    }
    std::size_t widest = 0;
    double width = -1;
    for (std::size_t k = 0; k < 3; ++k) {
      if (nodes[k].level <= kLeaf || tree_.width(nodes[k]) <= width) continue;
      widest = k;
      width = tree_.width(nodes[k]);
    }
    std::array<Nodes, 2> parts{nodes, nodes};
    std::array<double, 2> bounds{};
    for (const Index k : {0U, 1U}) {
      parts[k][widest] = nodes[widest].child(k);
      bounds[k] = tree_.has(parts[k][widest]) ? bound(parts[k]) : kNever;
    }
    const std::size_t better = bounds[1] < bounds[0] ? 1 : 0;
    visit(parts[better], bounds[better]);
    visit(parts[1 - better], bounds[1 - better]);
  }

  // Only corners that leave room in the perimeter are tried.
  void scan(const Nodes& nodes, double room) {
    std::array<Word, 3> corners{};
    for (std::size_t k = 0; k < 3; ++k) {
      for (Index i = 0, count = tree_.end(nodes[k]) - nodes[k].first(); i < count; ++i)
        corners[k] |= static_cast<Word>(terms_[k][i] <= least_[k] + room) << i;
    }
    const auto near = [&](std::size_t k, Index x) {
      Word bits = 0;
      for_each_bit(corners[k], 0, [&](Index i) {
        bits |= static_cast<Word>(
                    square(tree_.point(nodes[k].first() + i) - tree_.point(x)) <= limit_)
                << i;
      });
      return bits;
    };
    for_each_bit(corners[2], 0, [&](Index k) {
      const Index x = nodes[2].first() + k;
      const Word left = near(0, x);
      const Word right = left == 0 ? 0 : near(1, x);
      ++steps;
      for_each_bit(left, 0, [&](Index i) {
        for_each_bit(right, 0, [&](Index j) {
          offer(nodes[0].first() + i, nodes[1].first() + j, x);
        });
      });
    });
  }

  void offer(Index u, Index v, Index x) {
    if (square(tree_.point(u) - tree_.point(v)) > limit_) return;
    const Edge edge = tree_.edge(u, v);
    if (edge.time < triple_.time ||
        !(edge < first.edge && tree_.edge(u, x) < edge && tree_.edge(v, x) < edge))
      return;
    BARMATCH_INVARIANT(tree_.edge(u, triple_.witness) < edge &&
                       tree_.edge(v, triple_.witness) < edge);
    first = {edge, tree_.vertex(x), tree_.vertex(triple_.witness)};
    limit_ = surely_above(tree_.length_at(edge.time));
  }

  const PointTree& tree_;
  NodeTriple triple_{};
  std::array<std::array<double, 1 << kLeaf>, 3> terms_{};
  std::array<double, 3> least_{};
  double start_ = 0;
  double limit_;
};

}  // namespace

// Threads share a bound only between rounds, so that neither the result nor the count
// depends on them.
std::uint64_t search_triangles(const PointTree& tree, Span<NodeTriple> triples,
                               FirstTriangle& first) {
  std::uint64_t steps = 0;
  for (std::size_t done = 0; done < triples.size();) {
    const std::size_t count =
        std::min(triples.size() - done, first.apex == kNone ? 8 + done : 2048);
    constexpr std::size_t kSliceSize = 16;
    std::vector<std::pair<FirstTriangle, std::uint64_t>> results(count / kSliceSize + 1,
                                                                 {first, 0});
    parallel_for(count, kSliceSize,
                 [&](std::size_t begin, std::size_t end, std::size_t /*worker*/) {
                   TriangleSearch search(tree, first);
                   for (std::size_t k = begin; k < end; ++k)
                     search.follow(triples[done + k]);
                   results[begin / kSliceSize] = {search.first, search.steps};
                 });
    for (const auto& [found, visited] : results) {
      steps += visited;
      if (found.edge < first.edge) first = found;
    }
    done += count;
  }
  return steps;
}

}  // namespace barmatch
