#include "core/flag/tree/tree_sweep.h"

#include "core/cells/loops.h"

namespace barmatch {
namespace {

bool windows_fit(const Graph& graph) {
  return Window::bytes_for(graph.size()) < Context::current().limits().bytes / 2;
}

}  // namespace

TreeSweep::TreeSweep(const PointGraph& graph, bool eager)
    : tree_(graph),
      eager_(eager),
      edges_(empty_links(tree_)),
      crowds_(tree_),
      far_links_(tree_, crowds_),
      // The windows take over where they would soon be quicker.
      limit_(windows_fit(graph) && !eager
                 ? std::min(0.2, 2e-6 * graph.size()) * graph.size() * graph.size()
                 : 4 * Context::current().limits().steps),
      first_close_(first_close()),
      end_(std::min(std::nextafter(graph.threshold(), kNever),
                    2 * tree_.time_at(tree_.width(tree_.root())))) {}

// Where a typical point has some thirty neighbours, by which time most small loops are
// dead.
double TreeSweep::first_close() const {
  const std::size_t count = std::min<std::size_t>(eager_ ? 3 : 32, tree_.size() - 1);
  Vec<double> reaches;
  Vec<double> lengths;
  for (std::uint64_t k = 0; k < 63; ++k) {
    const auto u = static_cast<Index>(scramble(k) % tree_.size());
    const Index level = std::min<Index>(10, tree_.root().level);
    const Node home{
        level,
        std::min(u, tree_.size() - std::min(tree_.size(), Index{1} << level)) >> level};
    lengths.clear();
    for (Index x = home.first(); x < tree_.end(home); ++x)
      lengths.push_back(square(tree_.point(x) - tree_.point(u)));
    std::sort(lengths.begin(), lengths.end());
    reaches.push_back(lengths[count]);
  }
  std::sort(reaches.begin(), reaches.end());
  return std::max(tree_.time_at(reaches[31]), tree_.time_at(1e-290));
}

// None of the bars that are alive, or about to be born, can die before this stretch.
Stretch TreeSweep::reprieve(double time, Index size) {
  constexpr std::size_t kMostLoops = 64;
  const Module& module = pairing_->module;
  const Cells& generators = pairing_->generators;
  Vec<Edge> loops;
  Vec<double> times;
  double last = kNever;
  for (Index g = 0; g < module.size() && last == kNever; ++g) {
    if (module.death[g] < kNever) continue;
    if (loops.size() == kMostLoops) {
      last = module.birth[g];
    } else {
      loops.push_back(generators.edge(g));
      times.push_back(std::max(time, module.birth[g]));
    }
  }
  if (last <= time || loops.empty()) return {time, kNever};
  // The class of a generator is that of its cycle through the spanning forest.
  Vec<Index> forest;
  for (Index k = 0, g = 0; k < edges_.size(); ++k) {
    if (g < generators.size() && generators.edge(g) == edges_.edge(k)) {
      ++g;
    } else {
      forest.push_back(k);
    }
  }
  const Field field = pairing_->flow.field();
  if (!outline_ || outline_->size() < size) outline_.emplace(tree_, field, size);
  const Stretch death = outline_->first_death(
      close_loops(loops, edges_.edges(), forest, tree_.graph().size(), field, false),
      times);
  return {std::clamp(death.start, time, last), death.close};
}

bool TreeSweep::open_by_support(double start) {
  const Stretch stretch{start, std::min(end_, 1.25 * start)};
  const double reach = surely_above(tree_.length_at(stretch.close));
  // Testing links grows dearer with time. In the plane a cocycle runs from its hole to
  // the rim, so the support is seldom small early on.
  const double share =
      std::min(16.0, (tree_.graph().points().dimensions() == 3 ? 8 : 0.2) *
                         std::pow(start / first_close_, 4));
  if (crowds_.share() > 0) support_->forget_failures();
  std::optional<Cells> triangles = support_->triangles(
      Edge::opening(start), Edge::opening(stretch.close),
      static_cast<std::size_t>(share * tree_.size()),
      [&](const Edge& edge, Vec<Vertex>& out) {
        const Bounds a{tree_.point_of(edge.low), tree_.point_of(edge.low)};
        const Bounds b{tree_.point_of(edge.high), tree_.point_of(edge.high)};
        tree_.descend(tree_.root(), [&](Node node) {
          const Bounds box = tree_.box(node);
          if (nearest(a, box) > reach || nearest(b, box) > reach) return false;
          if (node.level == 0) out.push_back(tree_.vertex(node.number));
          return true;
        });
      });
  if (!triangles) return false;
  stretch_ = stretch;
  near_ = std::move(*triangles);
  far_ = Cells(2);
  far_links_.close();
  return true;
}

// Returns false if no edge is left.
bool TreeSweep::open(double from) {
  const Stage stage("collapse");
  if (from >= first_close_ && from < end_ && open_by_support(from)) return true;
  // A finer outline is made as the stretches grow dearer, and whenever the pairs that the
  // last one leaves cost more than it would.
  const auto has_finer = [&](Index size) {
    return size < 4000 && 12 * size < tree_.size();
  };
  Index size = outline_ ? outline_->size() : eager_ ? 20 + tree_.size() / 3 : 400;
  while (has_finer(size) && from > first_close_ * std::sqrt(1 + size / 250.0)) size *= 4;
  for (;; size *= 4) {
    const Stretch death = from >= first_close_ * 1.1 && from < end_
                              ? reprieve(from, size)
                              : Stretch{from, kNever};
    const double start = death.start;
    if (start >= end_) return false;
    // Each stretch measures all neighbours again, in vain once the bars are dead.
    const double growth = crowds_.share() > 0.5 || start > 2 * from ? 1.4 : 1.16;
    stretch_ = {start, std::min({end_, std::max(first_close_, start * growth),
                                 std::max(death.close, start * 1.001)})};
    done_ = Edge::opening(start);
    far_ = Cells(2);
    progress_ = std::max(
        0.0, std::log(stretch_.close / first_close_) / std::log(2 + end_ / first_close_));
    stage.report(static_cast<std::size_t>(1000 * progress_), 1000);
    crowds_.advance(stretch_.close, eager_ ? 24 : 512);
    const bool can_refine = start > from && has_finer(size);
    const double limit = can_refine ? far_links_.steps() + 2.0 * size * size : limit_;
    if (far_links_.open(stretch_, start > 2 * from, limit)) break;
    if (!can_refine) return give_up(start);
  }
  near_ = near_triangles(tree_, crowds_, stretch_);
  return true;
}

bool TreeSweep::give_up(double time) {
  if (!windows_fit(tree_.graph())) {
    throw TooLarge("These " + std::to_string(tree_.graph().size()) +
                   " points vary so much in density that their loops need more work than "
                   "the limit allows.\nUse `threshold = " +
                   brief(time * 0.9) + "`, `landmarks = 2000`, or `alpha_filtration()`.");
  }
  windows_.emplace(tree_.graph());
  windows_->attach(*pairing_);
  return true;
}

// Merges the triangles from done_ on that come before the horizon.
CellSource::Batch TreeSweep::take(double horizon) {
  constexpr std::size_t kBatch = 1 << 16;
  const std::size_t first = near_.first_from(done_);
  Edge close = Edge::opening(horizon);
  const std::size_t most = first + kBatch;
  if (most < near_.size() && near_.edge(first) < near_.edge(most))
    close = std::min(close, near_.edge(most));
  const std::size_t last = std::max(first, near_.first_from(close));
  Batch batch{&near_, first, last};
  if (far_.size() > 0) {
    batch_ = Cells(2);
    for (std::size_t k = first; k < last; ++k) batch_.add_copy(near_, k);
    const Cells far = std::exchange(far_, Cells(2));
    for (std::size_t k = 0; k < far.size(); ++k) {
      if (!(far.edge(k) < done_)) (far.edge(k) < close ? batch_ : far_).add_copy(far, k);
    }
    batch_.sort();
    batch = {&batch_, 0, batch_.size()};
  }
  done_ = std::max(done_, close);
  return batch;
}

CellSource::Batch TreeSweep::next(const Edge& from) {
  done_ = std::max(done_, from);
  while (!windows_) {
    if (done_.time >= stretch_.close) {
      if (!open(done_.time)) return {nullptr, 0, 0};
      continue;
    }
    const Batch batch = take(std::min(stretch_.close, far_links_.horizon()));
    if (batch.first < batch.last) return batch;
    // Goes on until a triangle is due, since the bar that it ends may clear many pairs.
    const Stage stage("collapse");
    const std::size_t next = near_.first_from(done_);
    double due = next < near_.size() ? near_.edge(next).time : kNever;
    for (std::size_t seen = 0; far_links_.horizon() < kNever;) {
      for (; seen < far_.size(); ++seen) due = std::min(due, far_.edge(seen).time);
      if (far_links_.horizon() > due ||
          (far_links_.steps() > limit_ && give_up(done_.time)))
        break;
      checkpoint();
      far_links_.step(*pairing_, due, far_);
    }
  }
  return windows_->next(done_);
}

}  // namespace barmatch
