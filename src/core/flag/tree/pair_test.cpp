#include "core/flag/tree/pair_test.h"

namespace barmatch {

namespace {

// These only tune, as shares of the pair's squared length: how coarsely witnesses are
// sought, how far apart they are to lie, and how wide an open node may be at first.
constexpr double kWitnessResolution = 1.0 / 64;
constexpr double kWitnessSpacing = 1.0 / 8;
constexpr double kFirstWidth = 1.0 / 16;

}  // namespace

bool PairTest::clears(NodePair& pair) {
  pair_ = &pair;
  box_a_ = tree_.box(pair.a);
  box_b_ = tree_.box(pair.b);
  sure_ = surely_below(tree_.length_at(pair.time));
  possible_ = surely_above(std::min(farthest(box_a_, box_b_), close_));
  const double finest = std::max(farthest(box_a_, box_a_), farthest(box_b_, box_b_));
  const bool single = paths_ != nullptr && pair.a.level + pair.b.level == 0;
  // Nodes that are wide beside their distance have no witness in common.
  if (!single && 3 * finest >= sure_) return false;
  if (pair.witnesses.empty()) {
    const auto cost = [&](const Bounds& box) {
      ++steps;
      return from_ends(box);
    };
    const Index middle = tree_.cheap_point(sure_, cost, kWitnessResolution * sure_);
    if (middle == kNone && !single) return false;
    if (middle != kNone) pair.witnesses.push_back(middle);
  }
  BARMATCH_INVARIANT(
      std::all_of(pair.witnesses.begin(), pair.witnesses.end(), [&](Index w) {
        return from_ends(tree_.box({0, w})) < sure_;
      }));
  first_class_.reset();
  if (paths_ != nullptr) {
    paths_->set_limit(sure_);
    stop_a_ = paths_->stop_at(pair.a);
    stop_b_ = paths_->stop_at(pair.b);
  }
  // Open nodes shrink in rounds, since one witness may save looking into many.
  for (double widest = std::max(finest, kFirstWidth * sure_);;
       widest = std::max(finest, widest / 4)) {
    nodes_.swap(pair.open);
    pair.open.clear();
    for (const Node node : nodes_) sift(node, widest);
    double left = 0;
    int misses = 0;
    pair.open.erase(std::remove_if(pair.open.begin(), pair.open.end(),
                                   [&](Node node) {
                                     if (covered(tree_.box(node), sure_) ||
                                         (paths_ != nullptr && classify(node)))
                                       return true;
                                     if (misses < 2 && find_witness(tree_.box(node)))
                                       return true;
                                     ++misses;
                                     left = std::max(left, tree_.width(node));
                                     return false;
                                   }),
                    pair.open.end());
    if (pair.open.empty() || (left <= finest && !single)) return pair.open.empty();
    widest = std::min(widest, left);
  }
}

// Whether one witness has all of the box within a squared length.
bool PairTest::covered(const Bounds& box, double reach) const {
  return std::any_of(pair_->witnesses.begin(), pair_->witnesses.end(), [&](Index w) {
    return farthest(tree_.box({0, w}), box) < reach;
  });
}

// Keeps the parts of a node that may meet a link and are joined to no witness. On the way
// it takes up further witnesses, each joined to an earlier one and so of the same class.
void PairTest::sift(Node node, double widest) {
  checkpoint(++steps);
  const Bounds box = tree_.box(node);
  if (nearest(box, box_a_) > possible_ || nearest(box, box_b_) > possible_) return;
  const Bounds first = tree_.box({0, node.first()});
  if (from_ends(first) < sure_ && !covered(first, kWitnessSpacing * sure_) &&
      covered(first, sure_))
    pair_->witnesses.push_back(node.first());
  if (covered(box, sure_)) return;
  if (node.level == 0 || farthest(box, box) < widest) return pair_->open.push_back(node);
  sift(node.child(0), widest);
  if (tree_.has(node.child(1))) sift(node.child(1), widest);
}

// Steps for a witness that is joined to the others, and to all of a box.
bool PairTest::find_witness(const Bounds& near) {
  const auto cost = [&](const Bounds& box) {
    ++steps;
    return from_ends(box) < sure_ ? least_farthest(box, near) : kNever;
  };
  const Index w = tree_.cheap_point(sure_, cost, kWitnessResolution * sure_);
  if (w == kNone || !covered(tree_.box({0, w}), sure_)) return false;
  pair_->witnesses.push_back(w);
  return true;
}

// Whether homology accounts for the node: all paths through it have the class of the
// witnesses, or all have one other class, which is then reported.
bool PairTest::classify(Node node) {
  if (node.level + pair_->a.level + pair_->b.level == 0) {
    take_point(node.number);
    return true;
  }
  std::optional<Column> gap = difference(node);
  if (gap && !gap->empty())
    report_({pair_->a, pair_->b, node, pair_->time, pair_->witnesses[0]}, *gap);
  return gap.has_value();
}

// A point of another class gets a triangle, after which it has that of the witnesses.
void PairTest::take_point(Index x) {
  const Index u = pair_->a.number;
  const Index v = pair_->b.number;
  const Edge edge = tree_.edge(u, v);
  if (!(tree_.edge(u, x) < edge && tree_.edge(v, x) < edge)) return;
  pair_->witnesses.push_back(x);
  if (pair_->witnesses.size() == 1) return;
  const std::optional<Column> gap = difference({0, x});
  if (gap && gap->empty()) return;
  for (const Vertex apex : {tree_.vertex(x), tree_.vertex(pair_->witnesses[0])})
    out_->add(edge, &apex);
}

// The class of the paths through a node less that through the witnesses, if it is one.
std::optional<Column> PairTest::difference(Node node) {
  if (pair_->witnesses.empty()) return std::nullopt;
  if (!first_class_) first_class_ = class_through({0, pair_->witnesses[0]});
  std::optional<Column> sum = first_class_ ? class_through(node) : std::nullopt;
  if (!sum) return sum;
  for (const Entry& entry : *first_class_)
    sum->push_back({entry.index, paths_->pairing().flow.field().negate(entry.value)});
  paths_->pairing().classes.quotient.normalize(*sum);
  return sum;
}

std::optional<Column> PairTest::class_through(Node node) {
  Column sum;
  const Paths::Stop middle = paths_->stop_at(node);
  if (paths_->add_leg(stop_a_, middle, sum) && paths_->add_leg(middle, stop_b_, sum))
    return sum;
  return std::nullopt;
}

}  // namespace barmatch
