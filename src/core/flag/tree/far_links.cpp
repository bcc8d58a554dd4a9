#include "core/flag/tree/far_links.h"

#include <optional>

namespace barmatch {

class FarLinks::Trial {
 public:
  // Without a flow, only joined witnesses are known to have one class.
  Trial(const PointTree& tree, const Stretch& stretch, Flow* flow, Classes* classes)
      : tree_(tree), stretch_(stretch), flow_(flow), classes_(classes) {}

  // A single edge is always settled if there is a flow, and `apexes` are then its result.
  bool clears(const Pair& pair) {
    a_ = pair.a;
    b_ = pair.b;
    box_a_ = tree_.box(a_);
    box_b_ = tree_.box(b_);
    sure_ = surely_below(tree_.length_at(pair.time));
    possible_ =
        surely_above(std::min(farthest(box_a_, box_b_), tree_.length_at(stretch_.close)));
    finest_ = std::max(tree_.width(a_), tree_.width(b_));
    exact_ = flow_ != nullptr && a_.level + b_.level == 0;
    apexes.clear();
    witnesses_.clear();
    first_class_.reset();
    if (!exact_ && 3 * finest_ >= sure_) return false;
    if (exact_) edge_ = tree_.edge(a_.number, b_.number);
    if (exact_ && !stretch_.holds(edge_.time)) return true;
    const Index middle =
        tree_.cheap_point(sure_, [&](const Bounds& box) { return from_ends(box); });
    if (middle != kNone) witnesses_.push_back(middle);
    cleared_ = exact_ || middle != kNone;
    tree_.descend(tree_.root(),
                  [&](Node node) { return cleared_ && !accounts_for(node); });
    if (!apexes.empty()) apexes.push_back(tree_.vertex(witnesses_[0]));
    return cleared_;
  }

  Vec<Vertex> apexes;
  std::uint64_t steps = 0;

 private:
  double from_ends(const Bounds& box) {
    ++steps;
    return std::max(least_farthest(box, box_a_), least_farthest(box, box_b_));
  }

  bool covered(const Bounds& box) const {
    return std::any_of(witnesses_.begin(), witnesses_.end(), [&](Index w) {
      return farthest(tree_.box({0, w}), box) < sure_;
    });
  }

  // False asks for the node's children.
  bool accounts_for(Node node) {
    checkpoint(++steps);
    const Bounds box = tree_.box(node);
    if (nearest(box, box_a_) > possible_ || nearest(box, box_b_) > possible_ ||
        covered(box))
      return true;
    if (exact_ && node.level == 0) {
      take_point(node.number);
      return true;
    }
    const double width = farthest(box, box);
    if (8 * width >= sure_ && node.level > 0) return false;
    if (!witnesses_.empty() && (find_witness(box) || agrees(node))) return true;
    if (!exact_ && (node.level == 0 || width <= finest_)) cleared_ = false;
    return false;
  }

  bool find_witness(const Bounds& near) {
    const Index w = tree_.cheap_point(sure_, [&](const Bounds& box) {
      return from_ends(box) < sure_ ? least_farthest(box, near) : kNever;
    });
    if (w == kNone || !(covered(tree_.box({0, w})) || agrees({0, w}))) return false;
    witnesses_.push_back(w);
    return true;
  }

  // For a single edge, a point of another class gets a triangle, which makes it agree.
  void take_point(Index x) {
    if (x == a_.number || x == b_.number || !(tree_.edge(a_.number, x) < edge_) ||
        !(tree_.edge(b_.number, x) < edge_))
      return;
    witnesses_.push_back(x);
    if (witnesses_.size() > 1 && !agrees({0, x})) apexes.push_back(tree_.vertex(x));
  }

  // Whether the paths through the node are known to have the class of the first witness.
  bool agrees(Node node) {
    if (flow_ == nullptr) return false;
    if (!first_class_) first_class_ = class_through({0, witnesses_[0]});
    std::optional<Column> sum = class_through(node);
    if (!sum || !first_class_) return false;
    for (const Entry& entry : *first_class_)
      sum->push_back({entry.index, flow_->field().negate(entry.value)});
    classes_->quotient.normalize(*sum);
    return sum->empty();
  }

  // Paths run between the first points of coarse nodes, whose few edges the flow
  // remembers.
  Node coarse(Node node) const {
    while (!(node == tree_.root()) && 64 * tree_.width(node.parent()) < sure_)
      node = node.parent();
    return node;
  }

  std::optional<Column> class_through(Node node) {
    Column sum;
    if (add_leg(a_, node, sum) && add_leg(node, b_, sum)) return sum;
    return std::nullopt;
  }

  // The edges between two nodes that come before the pair's all have the class of one
  // path, up to the short ways within the nodes, if a triangle before the pair says so.
  bool add_leg(Node from, Node to, Column& sum) {
    const Node start = coarse(from);
    const Node end = coarse(to);
    if (stands_for(start, end, from, to)) {
      add_edge(start.first(), end.first(), sum);
      return true;
    }
    if (!stands_for(from, to, from, to)) return false;
    add_edge(start.first(), from.first(), sum);
    add_edge(from.first(), to.first(), sum);
    add_edge(to.first(), end.first(), sum);
    return true;
  }

  // The flow takes an edge through its waypoint, which must be joined to all four nodes.
  bool stands_for(Node start, Node end, Node from, Node to) {
    if (farthest(tree_.box(start), tree_.box(end)) < sure_) return true;
    const Edge edge = tree_.edge(start.first(), end.first());
    if (edge.time == kNever) return false;
    const Vertex apex = flow_->apex(number(edge));
    if (apex == kNone) return false;
    const Bounds middle{tree_.point_of(apex), tree_.point_of(apex)};
    return std::max({farthest(middle, tree_.box(from)), farthest(middle, tree_.box(to)),
                     farthest(middle, tree_.box({0, start.first()})),
                     farthest(middle, tree_.box({0, end.first()}))}) < sure_;
  }

  Index number(const Edge& edge) {
    const std::array<Vertex, 2> ends{edge.low, edge.high};
    const Index known = flow_->size();
    const Index result = flow_->follow({ends.data(), 2})[0];
    steps += 10 + 50 * std::uint64_t{flow_->size() - known};
    return result;
  }

  void add_edge(Index from, Index to, Column& sum) {
    if (from != to)
      classes_->add(number(tree_.edge(from, to)),
                    flow_->field().sign(tree_.vertex(from) < tree_.vertex(to) ? 0 : 1),
                    sum);
  }

  const PointTree& tree_;
  const Stretch& stretch_;
  Flow* flow_;
  Classes* classes_;
  Node a_{};
  Node b_{};
  Bounds box_a_{};
  Bounds box_b_{};
  double sure_ = 0;      // Shorter edges come before all of the pair's,
  double possible_ = 0;  // and longer ones after.
  double finest_ = 0;
  bool exact_ = false;
  bool cleared_ = false;
  Edge edge_{};
  Vec<Index> witnesses_;
  std::optional<Column> first_class_;
};

template <class Visit>
void FarLinks::split(const Pair& pair, const Visit& visit) const {
  const auto offer = [&](Node a, Node b) {
    if (!tree_.has(a) || !tree_.has(b) || !crowds_.in(a) || !crowds_.in(b) ||
        (a == b && a.level == 0))
      return;
    const double time = std::max(
        stretch_.start, tree_.time_at(surely_below(nearest(tree_.box(a), tree_.box(b)))));
    if (time < stretch_.close && tree_.time_at(surely_above(farthest(
                                     tree_.box(a), tree_.box(b)))) >= stretch_.start)
      visit(Pair{time, a, b});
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
void FarLinks::screen(const Pair& pair, Trial& trial, Vec<Pair>& left, double limit) {
  if (trial.steps > 1 << 16) steps_ += std::exchange(trial.steps, 0);
  if (steps() > limit || trial.clears(pair)) return;
  const double finest = std::max(tree_.width(pair.a), tree_.width(pair.b));
  if (!(pair.a == pair.b) && 64 * finest <= tree_.length_at(pair.time))
    return left.push_back(pair);
  split(pair, [&](const Pair& part) { screen(part, trial, left, limit); });
}

bool FarLinks::open(const Stretch& stretch, double limit) {
  stretch_ = stretch;
  queue_.clear();
  if (tree_.size() < 2) return true;
  Vec<Pair> pairs{{stretch.start, tree_.root(), tree_.root()}};
  for (int round = 0; round < 40 && pairs.size() < 1024; ++round) {
    for (const Pair& pair : std::exchange(pairs, {})) {
      if (pair.a.level + pair.b.level == 0 ||
          3 * std::max(tree_.width(pair.a), tree_.width(pair.b)) <
              tree_.length_at(pair.time)) {
        pairs.push_back(pair);
      } else {
        split(pair, [&](const Pair& part) { pairs.push_back(part); });
      }
    }
  }
  std::vector<Vec<Pair>> left(pairs.size());
  run_tasks(pairs.size(), [&](std::size_t k, std::size_t /*worker*/) {
    Trial trial(tree_, stretch_, nullptr, nullptr);
    screen(pairs[k], trial, left[k], limit);
    steps_ += trial.steps;
  });
  for (const Vec<Pair>& part : left)
    queue_.insert(queue_.end(), part.begin(), part.end());
  std::make_heap(queue_.begin(), queue_.end());
  return steps() <= limit;
}

void FarLinks::step(Flow& flow, Classes& classes, Cells& out) {
  std::pop_heap(queue_.begin(), queue_.end());
  const Pair pair = queue_.back();
  queue_.pop_back();
  Trial trial(tree_, stretch_, &flow, &classes);
  if (!trial.clears(pair)) {
    split(pair, [&](const Pair& part) {
      queue_.push_back(part);
      std::push_heap(queue_.begin(), queue_.end());
    });
  }
  for (const Vertex& x : trial.apexes)
    out.add(tree_.edge(pair.a.number, pair.b.number), &x);
  steps_ += trial.steps;
}

}  // namespace barmatch
