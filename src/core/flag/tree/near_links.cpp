#include "core/flag/tree/near_links.h"

namespace barmatch {
namespace {

// Most links are settled in single precision, four points at a time, with a margin that
// covers its rounding. The graph decides all that falls within the margin.
using Four = float __attribute__((vector_size(16)));
constexpr float kMargin = 2e-5F;
constexpr float kTiny = 1e-30F;
constexpr float kFar = 1e9F;

Four all(float x) { return Four{x, x, x, x}; }
Four larger(Four a, Four b) { return a > b ? a : b; }
Four smaller(Four a, Four b) { return a < b ? a : b; }

// One thread's view of the neighbours of one point, in units of the stretch's close.
class Star {
 public:
  Star(const PointTree& tree, const Crowds& crowds, const Stretch& stretch)
      : tree_(tree),
        crowds_(crowds),
        stretch_(stretch),
        reach_(surely_above(tree.length_at(stretch.close))),
        scale_(1 / std::sqrt(reach_)),
        shortest_(static_cast<float>(tree.length_at(stretch.start) / reach_) *
                      (1 - kMargin) -
                  kTiny) {}

  void visit(Node leaf, Cells& out) {
    const Bounds box = tree_.box(leaf);
    around_.clear();
    tree_.descend(tree_.root(), [&](Node node) {
      if (nearest(box, tree_.box(node)) > reach_) return false;
      if (node.level <= 3) around_.push_back(node);
      return node.level > 3;
    });
    for (Index u = leaf.first(); u < tree_.end(leaf); ++u) {
      checkpoint();
      open(u);
      for (Index k = 0; k < size_; ++k) {
        if (at(own_, k) >= shortest_ && (points_[k] > u || crowds_.in({0, points_[k]})))
          settle(k, out);
      }
    }
  }

 private:
  static float at(const Vec<Four>& values, Index k) { return values[k / 4][k % 4]; }
  static void set(Vec<Four>& values, Index k, double value) {
    values[k / 4][k % 4] = static_cast<float>(value);
  }

  void open(Index u) {
    centre_ = u;
    const Bounds origin = tree_.box({0, u});
    points_.resize(8 * around_.size() + 1);
    size_ = 0;
    for (const Node node : around_) {
      if (nearest(origin, tree_.box(node)) > reach_) continue;
      for (Index x = node.first(), end = tree_.end(node); x < end; ++x) {
        points_[size_] = x;
        size_ += static_cast<Index>(square(tree_.point(x) - origin.low) <= reach_) &
                 static_cast<Index>(x != u);
      }
    }
    for (Vec<Four>* values : {&x_, &y_, &z_, &own_, &both_})
      values->resize(size_ / 4 + 1);
    x_.back() = y_.back() = z_.back() = all(0);
    own_.back() = all(kFar);
    for (Index k = 0; k < size_; ++k) {
      const Point way = scale_ * (tree_.point(points_[k]) - origin.low);
      set(x_, k, way.x);
      set(y_, k, way.y);
      set(z_, k, way.z);
      set(own_, k, square(way));
    }
  }

  // Calls visit(group, squared lengths from neighbour k) for each group of four.
  template <class Visit>
  void measure_from(Index k, const Visit& visit) const {
    const Triple<Four> from{all(at(x_, k)), all(at(y_, k)), all(at(z_, k))};
    for (std::size_t i = 0, end = x_.size(); i < end; ++i)
      visit(i, square(Triple<Four>{x_[i], y_[i], z_[i]} - from));
  }

  void settle(Index v, Cells& out) {
    const float length = at(own_, v);
    below_ = length * (1 - kMargin) - kTiny;
    above_ = length * (1 + kMargin) + kTiny;
    set(own_, v, kFar);
    Four least = all(kFar);
    Four place = all(0);
    Four places{0, 1, 2, 3};
    Four* const both = both_.data();
    const Four* const own = own_.data();
    measure_from(v, [&](std::size_t i, Four far) {
      const Four worse = both[i] = larger(own[i], far);
      place = worse < least ? places : place;
      least = smaller(least, worse);
      places += all(4);
    });
    set(own_, v, length);
    int lane = 0;
    for (int k = 1; k < 4; ++k) lane = least[k] < least[lane] ? k : lane;
    if (least[lane] > above_) return;
    const auto middle = static_cast<Index>(place[lane]);
    if (least[lane] < below_) {
      Four widest = all(0);
      const Four above = all(above_);
      measure_from(middle, [&](std::size_t i, Four far) {
        widest = larger(widest, both[i] <= above ? far : all(0));
      });
      if (std::max({widest[0], widest[1], widest[2], widest[3]}) < below_) return;
    }
    edge_ = tree_.edge(centre_, points_[v]);
    if (stretch_.holds(edge_.time)) list_components(v, middle, out);
  }

  bool joined(Index a, Index b) const {
    const float length = square(Triple<float>{
        at(x_, a) - at(x_, b), at(y_, a) - at(y_, b), at(z_, a) - at(z_, b)});
    return length < below_ ||
           (length <= above_ && tree_.edge(points_[a], points_[b]) < edge_);
  }

  void list_components(Index v, Index middle, Cells& out) {
    link_.resize(size_ + 1);
    std::size_t count = 0;
    for (Index k = 0; k < size_; ++k) {
      link_[count] = k;
      count += static_cast<std::size_t>(at(both_, k) <= above_);
    }
    link_.resize(count);
    link_.erase(std::remove_if(link_.begin(), link_.end(),
                               [&](Index k) {
                                 return at(both_, k) >= below_ &&
                                        !(tree_.edge(centre_, points_[k]) < edge_ &&
                                          tree_.edge(points_[v], points_[k]) < edge_);
                               }),
                link_.end());
    const auto start = std::find(link_.begin(), link_.end(), middle);
    if (start != link_.end()) std::iter_swap(link_.begin(), start);
    // Those before `reached` are in the components so far.
    firsts_.clear();
    for (std::size_t next = 0, reached = 0; reached < link_.size(); ++next) {
      if (next == reached) firsts_.push_back(tree_.vertex(points_[link_[reached++]]));
      for (std::size_t k = reached; k < link_.size(); ++k) {
        if (joined(link_[next], link_[k])) std::swap(link_[k], link_[reached++]);
      }
    }
    if (firsts_.size() < 2) return;
    for (const Vertex& x : firsts_) out.add(edge_, &x);
  }

  const PointTree& tree_;
  const Crowds& crowds_;
  Stretch stretch_;
  double reach_;
  double scale_;
  float shortest_;
  Vec<Node> around_;
  Index centre_ = 0;
  Index size_ = 0;
  Vec<Index> points_;
  Vec<Four> x_;
  Vec<Four> y_;
  Vec<Four> z_;
  Vec<Four> own_;   // The squared length from the centre,
  Vec<Four> both_;  // and the larger of that and the one from the edge's other end.
  Edge edge_{};
  float below_ = 0;
  float above_ = 0;
  Vec<Index> link_;
  Vec<Vertex> firsts_;
};

}  // namespace

Crowds::Crowds(const PointTree& tree) : tree_(tree) {
  for (Index level = kLevel; level <= std::max(kLevel, tree.root().level); ++level)
    flags_.emplace_back(tree.nodes(level), 0);
}

void Crowds::advance(double time, std::size_t most) {
  const double reach = tree_.length_at(time);
  // Counted in whole leaves.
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
  parallel_each(flags_[0].size(), 256, [&](Index k) {
    const Node leaf{std::min(kLevel, tree_.root().level), k};
    if (flags_[0][k] == 0 && exceeds(tree_.box(leaf), most) &&
        (exceeds(tree_.box({0, leaf.first()}), most) ||
         exceeds(tree_.box(leaf), 8 * most)))
      flags_[0][k] = 1;
  });
  for (std::size_t level = 1; level < flags_.size(); ++level) {
    for (std::size_t k = 0; k < flags_[level - 1].size(); ++k)
      flags_[level][k / 2] |= flags_[level - 1][k];
  }
}

double Crowds::share() const {
  return std::accumulate(flags_[0].begin(), flags_[0].end(), 0.0) /
         static_cast<double>(flags_[0].size());
}

Cells near_triangles(const PointTree& tree, const Crowds& crowds,
                     const Stretch& stretch) {
  constexpr std::size_t kGrain = 64;
  const Index leaves = tree.nodes(Crowds::kLevel);
  Cells triangles(2);
  std::vector<Cells> found(leaves / kGrain + 1, triangles);
  parallel_for(leaves, kGrain,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 Star star(tree, crowds, stretch);
                 for (auto k = static_cast<Index>(first); k < last; ++k) {
                   const Node leaf{std::min(Crowds::kLevel, tree.root().level), k};
                   if (!crowds.in(leaf)) star.visit(leaf, found[first / kGrain]);
                 }
               });
  for (const Cells& part : found) triangles.append(part);
  triangles.sort();
  return triangles;
}

}  // namespace barmatch
