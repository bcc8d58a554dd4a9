#include "core/flag/tree/pair_links.h"

namespace barmatch {
namespace {

// These only tune. Geometry alone is tried on pairs until their squared length is so many
// times that of their nodes, or the smaller number near a death.
constexpr double kFinestScreened = 32;
constexpr double kFinestNearDeath = 6;
// The pairs that are shared out among the threads, and those that one step takes up.
constexpr std::size_t kPairsAtOnce = 1024;

bool later(const NodePair& p, const NodePair& q) { return p.time > q.time; }

}  // namespace

template <class Visit>
void PairLinks::split(const NodePair& pair, const Visit& visit) const {
  const auto offer = [&](Node a, Node b) {
    if (!tree_.has(a) || !tree_.has(b) || !crowds_.in(a) || !crowds_.in(b) ||
        (a == b && a.level == 0))
      return;
    const bool single = a.level + b.level == 0;
    const double first =
        single ? tree_.edge(a.number, b.number).time
               : tree_.time_at(surely_below(nearest(tree_.box(a), tree_.box(b))));
    const double last =
        single ? first
               : tree_.time_at(surely_above(farthest(tree_.box(a), tree_.box(b))));
    if (first >= stretch_.close || last < stretch_.start) return;
    // A part keeps the witnesses and the open nodes, as its edges are among the pair's.
    NodePair part{std::max(first, pair.time), a, b, pair.witnesses, pair.open};
    visit(part);
  };
  const Node a = pair.a;
  const Node b = pair.b;
  if (a == b) {
    offer(a.child(0), a.child(0));
    offer(a.child(0), a.child(1));
    offer(a.child(1), a.child(1));
    return;
  }
  const bool first = b.level == 0 || (a.level > 0 && tree_.width(a) >= tree_.width(b));
  for (const Index k : {0U, 1U}) offer(first ? a.child(k) : a, first ? b : b.child(k));
}

// Fine pairs that geometry leaves open lie across a hole, and wait for homology.
void PairLinks::screen(NodePair& pair, PairTest& test, Vec<NodePair>& left,
                       double limit) {
  if (test.steps > 1 << 16) steps_ += std::exchange(test.steps, 0);
  if (steps() > limit || test.clears(pair)) return;
  const double finest = std::max(tree_.width(pair.a), tree_.width(pair.b));
  if (!(pair.a == pair.b) &&
      (near_death_ ? kFinestNearDeath : kFinestScreened) * finest <=
          tree_.length_at(pair.time))
    return left.push_back(std::move(pair));
  split(pair, [&](NodePair& part) { screen(part, test, left, limit); });
}

bool PairLinks::open(const Stretch& stretch, bool near_death, double limit) {
  near_death_ = near_death;
  stretch_ = stretch;
  queue_.clear();
  searches_.clear();
  paths_.reset();
  if (tree_.size() < 2) return true;
  Vec<NodePair> pairs{{stretch.start, tree_.root(), tree_.root(), {}, {tree_.root()}}};
  for (int round = 0; round < 40 && pairs.size() < kPairsAtOnce; ++round) {
    for (NodePair& pair : std::exchange(pairs, {})) {
      if (pair.a.level + pair.b.level == 0 ||
          3 * std::max(tree_.width(pair.a), tree_.width(pair.b)) <
              tree_.length_at(pair.time)) {
        pairs.push_back(std::move(pair));
      } else {
        split(pair, [&](NodePair& part) { pairs.push_back(std::move(part)); });
      }
    }
  }
  std::vector<Vec<NodePair>> left(pairs.size());
  run_tasks(pairs.size(), [&](std::size_t k, std::size_t /*worker*/) {
    PairTest test(tree_, stretch.close);
    screen(pairs[k], test, left[k], limit);
    steps_ += test.steps;
  });
  for (Vec<NodePair>& part : left) {
    for (NodePair& pair : std::exchange(part, {})) queue_.push_back(std::move(pair));
  }
  std::make_heap(queue_.begin(), queue_.end(), later);
  if (steps() <= limit) return true;
  steps_ =
      static_cast<std::uint64_t>(limit) + 1;  // How far the threads got past it varies.
  return false;
}

void PairLinks::step(const Pairing& pairing, double until, Cells& out) {
  if (!paths_) paths_.emplace(tree_, pairing);
  const Field field = pairing.flow.field();
  std::vector<ClassSearch*> fresh;
  const auto report = [&](const NodeTriple& triple, Column& gap) {
    ClassSearch& search =
        searches_
            .try_emplace(name_of(gap, field),
                         ClassSearch{{Edge::opening(stretch_.close)}, {}})
            .first->second;
    if (search.triples.empty()) fresh.push_back(&search);
    search.triples.push_back(triple);
  };
  PairTest test(tree_, stretch_.close, *paths_, report, out);
  for (std::size_t count = 0;
       count < kPairsAtOnce && !queue_.empty() && settled_until() <= until; ++count) {
    std::pop_heap(queue_.begin(), queue_.end(), later);
    NodePair pair = std::move(queue_.back());
    queue_.pop_back();
    BARMATCH_INVARIANT(pair.time >= stretch_.start && pair.time <= settled_until());
    if (test.clears(pair)) continue;
    // A single edge is always settled, so splitting ends.
    BARMATCH_INVARIANT(pair.a.level + pair.b.level > 0);
    split(pair, [&](NodePair& part) {
      queue_.push_back(std::move(part));
      std::push_heap(queue_.begin(), queue_.end(), later);
    });
  }
  steps_ += test.steps + std::exchange(paths_->steps, 0);
  for (ClassSearch* search : fresh) {
    FirstTriangle& first = search->first;
    const Edge before = first.edge;
    steps_ += search_triangles(tree_, std::exchange(search->triples, {}), first);
    if (first.edge == before) continue;
    BARMATCH_INVARIANT(stretch_.holds(first.edge.time));
    out.add(first.edge, &first.apex);
    out.add(first.edge, &first.witness);
  }
}

}  // namespace barmatch
