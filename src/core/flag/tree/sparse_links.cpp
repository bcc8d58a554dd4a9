#include "core/flag/tree/sparse_links.h"

namespace barmatch {
namespace {

// Most links are settled in single precision, four points at a time, in units in which
// the stretch closes at 1. The result relies on kMargin and kTiny: they must cover the
// rounding of such a squared length, and its underflow. The graph decides all that falls
// within them.
using Four = float __attribute__((vector_size(16)));
constexpr float kMargin = 2e-5F;
constexpr float kTiny = 1e-30F;
constexpr float kFar = 1e9F;  // Further than any neighbour.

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

  // Settles the edges of the stretch that belong to the points of a leaf.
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
        if (at(own_, k) >= shortest_ && is_own_edge(u, points_[k])) settle(k, out);
      }
    }
  }

 private:
  // An edge between two sparse points belongs to the first.
  bool is_own_edge(Index u, Index v) const {
    const Crowds::State state = crowds_.state(v);
    return state == Crowds::State::sparse ? v > u : state == Crowds::State::crowded;
  }

  static float at(const Vec<Four>& values, Index k) { return values[k / 4][k % 4]; }
  static void set(Vec<Four>& values, Index k, double value) {
    values[k / 4][k % 4] = static_cast<float>(value);
  }

  // Lists all points that are joined to u by the close.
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

  // Takes the edge to neighbour v. Its link is empty if no point is near both ends, and
  // is connected if the one nearest to both is joined to all that may be in it.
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

  // The exact link, searched breadth first from its `middle`.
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
    BARMATCH_INVARIANT((firsts_.size() == 1) == link_is_connected(tree_.graph(), edge_));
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

Cells sparse_triangles(const PointTree& tree, const Crowds& crowds,
                       const Stretch& stretch) {
  constexpr std::size_t kSliceSize = 64;
  const Index leaves = tree.nodes(Crowds::kLeafLevel);
  Cells triangles(2);
  std::vector<Cells> found(leaves / kSliceSize + 1, triangles);
  parallel_for(leaves, kSliceSize,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 Star star(tree, crowds, stretch);
                 for (auto k = static_cast<Index>(first); k < last; ++k) {
                   const Node leaf{std::min(Crowds::kLeafLevel, tree.root().level), k};
                   if (crowds.state(leaf.first()) == Crowds::State::sparse)
                     star.visit(leaf, found[first / kSliceSize]);
                 }
               });
  for (const Cells& part : found) triangles.append(part);
  return triangles;
}

}  // namespace barmatch
