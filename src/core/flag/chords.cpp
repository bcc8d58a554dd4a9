#include "core/flag/chords.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// This only steers the work.
constexpr std::size_t kRunOfStrays = 64;

// A chord, and what is joined before it.
struct Chord {
  Chord(const PlanarCloud& whole, Vertex a, Vertex b)
      : cloud(whole), u(a), v(b), length(square(at(a) - at(b))) {}

  const Point& at(Vertex x) const { return cloud.mesh.points[x]; }
  Edge edge(Vertex a, Vertex b) const {
    return cloud.graph.edge(cloud.name[a], cloud.name[b]);
  }
  bool joined(Vertex a, Vertex b) const {
    const double own = square(at(a) - at(b));
    return own < (1 - kRoom) * length ||
           (own <= (1 + kRoom) * length && is_earlier(a, b));
  }
  [[gnu::noinline]] bool is_earlier(Vertex a, Vertex b) const {
    return edge(a, b) < edge(u, v);
  }
  bool in_link(Vertex x) const {
    return x != u && x != v && joined(x, u) && joined(x, v);
  }
  // 1 to the left, -1 to the right, and 0 where rounding leaves it in doubt.
  int side(Vertex x) const {
    const double turn = cross(at(v) - at(u), at(x) - at(u)).z;
    return turn > kRoom * length ? 1 : turn < -kRoom * length ? -1 : 0;
  }
  bool has_bridge(Vertex a, Vertex b) const {
    return a != kNone && side(a) * side(b) < 0 && in_link(a) && in_link(b) &&
           joined(a, b);
  }
  void report(Vertex a, Vertex b, Vec<SplitChord>& out) const {
    const Edge own = edge(u, v);
    if (own.time < kNever) out.push_back({own, length, {u, a, v, b}});
  }

  const PlanarCloud& cloud;
  Vertex u;
  Vertex v;
  double length;
};

// The least and the greatest cross product of a vector in one box with a vector in
// another.
std::array<double, 2> cross_range(const Bounds& a, const Bounds& b) {
  const auto first = std::minmax(
      {a.low.x * b.low.y, a.low.x * b.high.y, a.high.x * b.low.y, a.high.x * b.high.y});
  const auto second = std::minmax(
      {a.low.y * b.low.x, a.low.y * b.high.x, a.high.y * b.low.x, a.high.y * b.high.x});
  return {first.first - second.second, first.second - second.first};
}

// Takes the chords between two nodes together. Their links are all connected if they have
// a *bridge*: two joined corners, one in each half of every lune. So they are if one
// corner is in every link, and is joined to all that may be in one. Otherwise the wider
// node is split.
class ChordPairs {
 public:
  // Only the chords with squared lengths in this `range` matter.
  ChordPairs(const PlanarCloud& cloud, const CornerTree& tree,
             const std::array<double, 2>& range, Vec<SplitChord>& out)
      : cloud_(cloud), tree_(tree), range_(range), out_(out) {}

  // Calls visit(a, b) for the halves of a pair of nodes, unless no chord between them
  // matters.
  template <class Visit>
  void split(Index a, Index b, const Visit& visit) const {
    const auto offer = [&](Index p, Index q) {
      if (nearest(tree_.box(p), tree_.box(q)) <= range_[1] &&
          farthest(tree_.box(p), tree_.box(q)) >= range_[0])
        visit(p, q);
    };
    if (width(a) < width(b)) std::swap(a, b);
    offer(2 * a + 1, a == b ? 2 * a + 1 : b);
    offer(2 * a + 2, a == b ? 2 * a + 2 : b);
    if (a == b) offer(2 * a + 1, 2 * a + 2);
  }

  bool is_single(Index a, Index b) const {
    return tree_.corner(a) != kNone && tree_.corner(b) != kNone;
  }

  void search(Index a, Index b) {
    if (steps_ > 1 << 14 && !can_pay()) return;
    ends_ = {tree_.box(a), tree_.box(b)};
    sure_ = (1 - kRoom) * std::max(range_[0], nearest(ends_[0], ends_[1]));
    possible_ = (1 + 2 * kRoom) * std::min(range_[1], farthest(ends_[0], ends_[1]));
    if (is_bridge(bridge_)) return;
    if (is_single(a, b)) return settle({cloud_, tree_.corner(a), tree_.corner(b)});
    if (16 * std::max(width(a), width(b)) < sure_ && are_connected()) return;
    split(a, b, [&](Index p, Index q) { search(p, q); });
  }

  bool can_pay() {
    checkpoint();
    const bool paid = (cloud_.steps_left -= static_cast<std::int64_t>(steps_)) >= 0;
    // Once the work has run out, every search asks again and stops.
    steps_ = paid ? 0 : 1 << 15;
    return paid;
  }

 private:
  double width(Index node) const { return farthest(tree_.box(node), tree_.box(node)); }
  Bounds spot(Vertex x) const { return {cloud_.mesh.points[x], cloud_.mesh.points[x]}; }
  double from_ends(const Bounds& box) const {
    return std::max(least_farthest(box, ends_[0]), least_farthest(box, ends_[1]));
  }
  bool may_be_in_link(const Bounds& box) const {
    return nearest(box, ends_[0]) <= possible_ && nearest(box, ends_[1]) <= possible_;
  }

  bool is_bridge(const std::array<Vertex, 2>& corners) const {
    if (corners[0] == kNone || nearest(spot(corners[0]), spot(corners[1])) >= sure_)
      return false;
    int turns = 1;
    for (const Vertex x : corners) {
      if (from_ends(spot(x)) >= sure_) return false;
      const Point& p = cloud_.mesh.points[x];
      const auto [least, most] = cross_range({ends_[0].low - p, ends_[0].high - p},
                                             {ends_[1].low - p, ends_[1].high - p});
      turns *= least > kRoom * sure_ ? 1 : most < -kRoom * sure_ ? -1 : 0;
    }
    return turns < 0;
  }

  // Whether visit(corner) is true for some corner in the nodes that enter(box) lets in.
  template <class Enter, class Visit>
  bool any_corner(Index node, const Enter& enter, const Visit& visit) {
    ++steps_;
    if (!enter(tree_.box(node))) return false;
    if (tree_.corner(node) != kNone) return visit(tree_.corner(node));
    return any_corner(2 * node + 1, enter, visit) ||
           any_corner(2 * node + 2, enter, visit);
  }

  // A corner that is in every link and surely joined to `other`, with nearly the most
  // room to spare; or kNone. It lies to the left of the chords for a `side` of 1, to the
  // right for -1.
  Vertex deep_corner(double side, Vertex other) {
    const Point start = 0.5 * (ends_[0].low + ends_[0].high);
    const Point way = side * (0.5 * (ends_[1].low + ends_[1].high) - start);
    const auto cost = [&](Index node) {
      ++steps_;
      const Bounds& box = tree_.box(node);
      const double left = way.x * ((way.x > 0 ? box.high.y : box.low.y) - start.y) -
                          way.y * ((way.y > 0 ? box.low.x : box.high.x) - start.x);
      if (side != 0 && left <= kRoom * sure_) return kNever;
      return std::max(from_ends(box), other == kNone ? 0 : nearest(box, spot(other)));
    };
    std::pair<double, Vertex> best{sure_, kNone};
    improve(0, cost(0), cost, best);
    return best.second;
  }

  template <class Cost>
  void improve(Index node, double lower, const Cost& cost,
               std::pair<double, Vertex>& best) {
    if (lower >= best.first) return;
    if (tree_.corner(node) != kNone) {
      best = {lower - (sure_ - lower) / 2, tree_.corner(node)};
      return;
    }
    const std::array<double, 2> costs{cost(2 * node + 1), cost(2 * node + 2)};
    const Index first = costs[1] < costs[0] ? 1 : 0;
    improve(2 * node + 1 + first, costs.at(first), cost, best);
    improve(2 * node + 2 - first, costs.at(1 - first), cost, best);
  }

  bool are_connected() {
    if (hub_ == kNone || from_ends(spot(hub_)) > 0.5 * sure_)
      hub_ = deep_corner(0, kNone);
    if (hub_ == kNone) return false;
    const Bounds hub = spot(hub_);
    Vertex stray = kNone;
    const bool has_stray = any_corner(
        0,
        [&](const Bounds& box) {
          return may_be_in_link(box) && farthest(hub, box) >= sure_;
        },
        [&](Vertex x) { return (stray = x) != kNone; });
    if (!has_stray) return true;
    const Point& start = ends_[0].low;
    const double side =
        cross(ends_[1].low - start, spot(stray).low - start).z > 0 ? 1 : -1;
    const Vertex first = deep_corner(side, kNone);
    const Vertex second = first == kNone ? kNone : deep_corner(-side, first);
    if (second == kNone || !is_bridge({first, second})) return false;
    bridge_ = {first, second};
    return true;
  }

  Vertex joined_stray(const Chord& chord, Vertex x) {
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (nearest(runs_[run], spot(x)) > possible_) continue;
      steps_ += kRunOfStrays;
      const std::size_t last = std::min((run + 1) * kRunOfStrays, strays_.size());
      for (std::size_t k = run * kRunOfStrays; k < last; ++k) {
        if (chord.joined(x, strays_[k])) return strays_[k];
      }
    }
    return kNone;
  }

  // The corners of the link that are not joined to one `hub` all lie in the other half.
  // So the link is connected exactly if there are none, or one is joined to a neighbour
  // of the hub.
  void settle(const Chord& chord) {
    if (chord.has_bridge(bridge_[0], bridge_[1])) return;
    const auto in_lune = [&](const Bounds& box) { return may_be_in_link(box); };
    Vertex hub = deep_corner(0, kNone);
    if (hub == kNone &&
        !any_corner(0, in_lune, [&](Vertex x) { return chord.in_link(hub = x); }))
      return;
    strays_.clear();
    runs_.clear();
    any_corner(
        0,
        [&](const Bounds& box) {
          return in_lune(box) && farthest(spot(hub), box) >= sure_;
        },
        [&](Vertex x) {
          if (!chord.in_link(x) || chord.joined(x, hub)) return false;
          if (strays_.size() % kRunOfStrays == 0) runs_.push_back(spot(x));
          runs_.back() = enclosing(runs_.back(), spot(x));
          strays_.push_back(x);
          return false;
        });
    const auto may_bridge = [&](const Bounds& box) {
      steps_ += runs_.size();
      return in_lune(box) &&
             std::any_of(runs_.begin(), runs_.end(), [&](const Bounds& run) {
               return nearest(run, box) <= possible_;
             });
    };
    const auto bridges = [&](Vertex x) {
      if (!chord.in_link(x) || !chord.joined(x, hub)) return false;
      const Vertex stray = joined_stray(chord, x);
      if (stray != kNone) bridge_ = {x, chord.side(x) == chord.side(hub) ? stray : hub};
      return stray != kNone;
    };
    if (strays_.empty() || any_corner(0, may_bridge, bridges)) return;
    chord.report(hub, strays_[0], out_);
  }

  const PlanarCloud& cloud_;
  const CornerTree& tree_;
  std::array<double, 2> range_;
  Vec<SplitChord>& out_;
  std::size_t steps_ = 0;  // Those that the cloud does not have yet.
  std::array<Bounds, 2> ends_{};
  double sure_ = 0;      // Lower squared lengths come before all the chords at hand,
  double possible_ = 0;  // and higher ones after them.
  // The last ones that served, as the next chords are mostly alike.
  std::array<Vertex, 2> bridge_{kNone, kNone};
  Vertex hub_ = kNone;
  Vec<Vertex> strays_;
  Vec<Bounds>
      runs_;  // The strays come in the order of the tree, so each run has a small box.
};

}  // namespace

void Chords::search(const CornerTree& tree, const std::array<double, 2>& range,
                    bool in_parallel, Vec<SplitChord>& out) const {
  ChordPairs whole(cloud_, tree, range, out);
  std::vector<std::array<Index, 2>> pairs{{0, 0}};
  for (int round = 0; in_parallel && round < 8; ++round) {
    for (const auto& [a, b] : std::exchange(pairs, {}))
      whole.split(a, b, [&](Index p, Index q) { pairs.push_back({p, q}); });
  }
  std::vector<Vec<SplitChord>> found(pairs.size());
  run_tasks(pairs.size(), [&](std::size_t k, std::size_t /*worker*/) {
    ChordPairs part(cloud_, tree, range, found[k]);
    part.search(pairs[k][0], pairs[k][1]);
    part.can_pay();
  });
  for (const Vec<SplitChord>& part : found)
    out.insert(out.end(), part.begin(), part.end());
}

// Few pairs are in the range, and few corners in a lune. Both are sieved without a
// branch.
void Chords::search(Span<Vertex> corners, const std::array<double, 2>& range,
                    Vec<SplitChord>& out) {
  const auto count = static_cast<Index>(corners.size());
  std::size_t chords = 0;
  for (Index u = 0; u < count; ++u) {
    const Point& start = cloud_.mesh.points[corners[u]];
    lengths_[u][u] = kNever;
    for (Index v = 0; v < u; ++v) {
      const double length = square(start - cloud_.mesh.points[corners[v]]);
      lengths_[u][v] = lengths_[v][u] = length;
      in_range_[chords] = {u, v};
      chords += (length >= range[0] ? 1 : 0) & (length <= range[1] ? 1 : 0);
    }
  }
  for (std::size_t k = 0; k < chords; ++k) {
    const auto [u, v] = in_range_[k];
    const double bound = (1 + 2 * kRoom) * lengths_[u][v];
    std::size_t near = 0;
    for (Index x = 0; x < count; ++x) {
      near_[near] = corners[x];
      near += std::max(lengths_[u][x], lengths_[v][x]) <= bound ? 1 : 0;
    }
    if (near >= 2) settle({near_.data(), near}, corners[u], corners[v], out);
  }
}

// `corners` hold the link. A corner on the chord, of which rounding may choose the half,
// is joined to both.
void Chords::settle(Span<Vertex> corners, Vertex u, Vertex v, Vec<SplitChord>& out) {
  const Chord chord(cloud_, u, v);
  // One half is filled from the front, and the other from the back.
  std::size_t left = 0;
  std::size_t right = halves_.size();
  for (const Vertex x : corners) {
    if (!chord.in_link(x)) continue;
    const std::size_t is_left =
        cross(chord.at(v) - chord.at(u), chord.at(x) - chord.at(u)).z > 0 ? 1 : 0;
    halves_[left] = halves_[right - 1] = x;
    left += is_left;
    right -= 1 - is_left;
  }
  if (left == 0 || right == halves_.size()) return;
  for (std::size_t a = 0; a < left; ++a) {
    for (std::size_t b = right; b < halves_.size(); ++b) {
      if (chord.joined(halves_[a], halves_[b])) return;
    }
  }
  chord.report(halves_[0], halves_.back(), out);
}

}  // namespace barmatch
