#include "core/flag/tree/tree_sweep.h"

#include "core/cells/loops.h"
#include "core/flag/tree/axis_doubts.h"
#include "core/flag/tree/crowded_links.h"
#include "core/flag/tree/empty_links.h"
#include "core/flag/tree/sparse_links.h"

namespace barmatch {
namespace {

// The first stretch must close after time 0, even if a sampled length underflows.
constexpr double kLeastLength = 1e-290;

bool windows_fit(const Graph& graph) {
  return Window::bytes_for(graph.size()) < Context::current().limits().bytes / 2;
}

// The steps on pairs of nodes after which the windows would have been quicker.
double steps_worth_windows(double size) {
  return std::min(tuned::kMostStepsPerPair, tuned::kStepsPerTriple * size) * size * size;
}

}  // namespace

TreeSweep::TreeSweep(const PointGraph& graph, const TreeTuning& tuning,
                     NetSolver solve_net)
    : tree_(graph),
      tuning_(tuning),
      solve_net_(solve_net),
      edges_(empty_links(tree_)),
      crowds_(tree_),
      pair_links_(tree_, crowds_),
      step_limit_(std::min(tuned::kPairStepsPerWork * Context::current().limits().steps,
                           windows_fit(graph) && tuning.hands_over
                               ? steps_worth_windows(graph.size())
                               : kNever)),
      edges_left_(std::min(tuning.edges_in_all * graph.size(),
                           Context::current().limits().steps / tuned::kWorkPerEdge)),
      usual_scale_(usual_scale()),
      first_close_(std::min(usual_scale_, densest_scale())),
      // No edge is longer than the diagonal of the whole cloud, so twice that is past
      // all.
      end_(std::min(std::nextafter(graph.threshold(), kNever),
                    2 * tree_.time_at(tree_.width(tree_.root())))),
      for_axes_(graph.points().dimensions() >= tuning.axes_dimensions
                    ? stretch_for_axes(tree_, edges_, tuning.axes_from * usual_scale_,
                                       usual_scale_, end_)
                    : Stretch{0, 0}) {}

// About where the points of the densest part of the cloud become crowded.
double TreeSweep::densest_scale() const {
  Index level = 0;
  while (level < tree_.root().level && std::size_t{2} << level <= tuning_.crowd) ++level;
  double width = kNever;
  for (Index k = 0; k < tree_.size() >> level; ++k)
    width = std::min(width, tree_.width({level, k}));
  return tree_.time_at(std::max(width / tuned::kFirstStretchDivisor, kLeastLength));
}

// The median time at which a point has the usual number of neighbours, from a sample.
double TreeSweep::usual_scale() const {
  const std::size_t count =
      std::min<std::size_t>(tuning_.usual_neighbours, tree_.size() - 1);
  Vec<double> reaches;
  Vec<double> lengths;
  for (std::uint64_t k = 0; k < tuned::kScaleSample; ++k) {
    const auto u = static_cast<Index>(scramble(k) % tree_.size());
    const Index level = std::min<Index>(tuned::kScaleLevel, tree_.root().level);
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
  return std::max(tree_.time_at(reaches[tuned::kScaleSample / 2]),
                  tree_.time_at(kLeastLength));
}

// No bar can die from `time` until the start of the stretch that this returns. If its
// close is finite, one of them does die before that.
Stretch TreeSweep::next_death(double time, Index size) {
  // The net is asked about the oldest loops. The birth of the next one bounds what it can
  // promise.
  const Module& module = pairing_->module;
  const Cells& generators = pairing_->generators;
  Vec<Edge> loops;
  Vec<double> times;
  double last = kNever;
  for (Index g = 0; g < module.size() && last == kNever; ++g) {
    if (module.death[g] < kNever) continue;
    if (loops.size() == tuned::kMostLoops) {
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
  if (!net_ || net_->size() < size) net_.emplace(tree_, field, size, solve_net_);
  const Stretch death = net_->first_death(
      close_loops(loops, edges_.edges(), forest, tree_.graph().size(), field, false),
      times);
  return {std::clamp(death.start, time, last), death.close};
}

std::size_t TreeSweep::births_in(const Stretch& stretch) const {
  return edges_.first_from(Edge::opening(stretch.close)) -
         edges_.first_from(Edge::opening(stretch.start));
}

// Returns false if the axes are not due yet, or are given up.
bool TreeSweep::open_by_axes(double start) {
  if (start >= end_ || !for_axes_.holds(start)) return false;
  if (!axis_links_) {
    if (static_cast<double>(births_in({start, tuned::kLongGrowth * start})) >
        tuning_.axes_births * tree_.size())
      return false;
    const Limits& limits = Context::current().limits();
    Axes::Mesh mesh;
    if (for_axes_.close >= std::min(end_, tuned::kLeastAxesSpan * start))
      mesh = Axes::triangulate(
          tree_, {std::min(std::max(tuned::kMostCellsPerPoint,
                                    tuned::kMostCellsPerPair * tree_.size()),
                           limits.bytes / tuned::kBytesPerCell / tree_.size()),
                  tuning_.mesh_work});
    if (!mesh.empty())
      axis_links_.emplace(tree_, *pairing_, std::move(mesh), start,
                          std::min(tuning_.axis_steps * tree_.size(), limits.steps));
    listed_ = paired_ = Cells(2);
    pair_links_.close();
  }
  Cells triangles(2);
  const std::optional<double> close =
      axis_links_ ? axis_links_->advance(start, triangles) : std::nullopt;
  if (!close) {
    for_axes_.close = 0;
    return false;
  }
  stretch_ = {start, std::min({*close, end_, for_axes_.close})};
  if (triangles.size() == 0) return true;
  // A search may have listed triangles that are later than the stretch.
  for (std::size_t k = listed_.first_from(done_); k < listed_.size(); ++k)
    triangles.add_copy(listed_, k);
  listed_ = std::move(triangles);
  listed_.sort();
  return true;
}

// Returns false if the support is too large to list. It is not tried while small loops
// still abound, nor once the axes have taken over.
bool TreeSweep::open_by_support(double start) {
  if (axis_links_ || start < usual_scale_ || start >= end_) return false;
  const Stretch stretch{start, std::min(end_, tuned::kSupportGrowth * start)};
  const double reach = surely_above(tree_.length_at(stretch.close));
  const double share =
      std::min(tuned::kMostSupport,
               (tree_.graph().points().dimensions() == 3 ? tuned::kSupportInSpace
                                                         : tuned::kSupportInPlane) *
                   std::pow(start / usual_scale_, 4));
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
  listed_ = std::move(*triangles);
  paired_ = Cells(2);
  pair_links_.close();
  return true;
}

// Each stretch measures the neighbours of the sparse points again, in vain once the bars
// are dead. So stretches are short only while that is most of the work, and deaths are
// due.
double TreeSweep::close_after(double start, bool jumped) const {
  const double growth =
      start < usual_scale_ || jumped || crowds_.sparse_share() < tuned::kMostlySparse
          ? tuned::kLongGrowth
          : tuned::kShortGrowth;
  const double close = std::max(first_close_, growth * start);
  return std::min(end_, start < usual_scale_ ? std::min(close, usual_scale_) : close);
}

// Shortens the stretch to the edges that it can afford. Returns false if they are better
// left to pairs of nodes, as when a large loop is about to die among very many of them.
bool TreeSweep::open_by_single_edges(bool near_death) {
  const EdgeForecast forecast(tree_, crowds_, stretch_);
  const double allowed = tuning_.edges_per_stretch * tree_.size();
  // Where two sheets of points come to touch, many small loops are born and die at once.
  if (near_death && births_in(stretch_) < tuning_.many_births &&
      forecast.before(stretch_.close) > allowed)
    return false;
  // Edges of one length cannot be parted.
  const double close =
      std::min(stretch_.close, std::nextafter(forecast.time_of(allowed), kNever));
  if (forecast.before(close) >= edges_left_ && !crowds_.crowded().empty()) return false;
  edges_left_ -= forecast.before(close);
  stretch_.close = close;
  pair_links_.close();
  listed_ = crowded_triangles(tree_, crowds_, stretch_);
  return true;
}

void TreeSweep::report_progress(const Stage& stage) {
  progress_ = std::max(
      0.0, std::log(stretch_.close / first_close_) / std::log(2 + end_ / first_close_));
  stage.report(static_cast<std::size_t>(1000 * progress_), 1000);
}

// Opens the next stretch in which a bar can die, in the first way that applies. Each way
// sets stretch_, and sees to it that listed_ and pair_links_ together give every triangle
// in it that ends a bar. Returns false if no edge is left.
bool TreeSweep::open(double from) {
  const Stage stage("collapse");
  if (open_by_support(from)) return true;
  if (open_by_axes(from)) {
    report_progress(stage);
    return true;
  }
  axis_links_.reset();
  return open_by_links(from, stage);
}

bool TreeSweep::has_finer_net(Index size) const {
  return size < tuning_.finest_net && tuned::kPointsPerNetPoint * size < tree_.size();
}

// The size of the first net to ask at this time. While most points are sparse, a stretch
// is costly, so a finer net pays at once.
Index TreeSweep::net_size_at(double time) const {
  Index size = net_ ? net_->size() : tuning_.first_net;
  while (has_finer_net(size) && crowds_.sparse_share() > tuned::kMostlySparse &&
         time > usual_scale_ * std::sqrt(1 + size / tuned::kNetSizeScale))
    size *= tuned::kNetGrowth;
  return size;
}

// The way that always applies, in which the link of every edge is accounted for.
bool TreeSweep::open_by_links(double from, const Stage& stage) {
  const bool axes_are_due =
      from < for_axes_.close && tuned::kLongGrowth * from >= for_axes_.start;
  const bool skips =
      from >= tuned::kSkipFrom * usual_scale_ && from < end_ && !axes_are_due;
  for (Index size = net_size_at(from);; size *= tuned::kNetGrowth) {
    // 1. Skip the time in which, by a net of this size, no bar can die.
    const Stretch death = skips ? next_death(from, size) : Stretch{from, kNever};
    const double start = death.start;
    BARMATCH_INVARIANT(start >= from);
    if (start >= end_) return false;
    const bool near_death = start > tuned::kFarSkip * from;
    stretch_ = {start, std::min(close_after(start, near_death),
                                std::max(death.close, start * tuned::kLeastGrowth))};
    done_ = Edge::opening(start);
    listed_ = paired_ = Cells(2);
    report_progress(stage);
    // 2. Tell the points apart: sparse, crowded or retired.
    crowds_.advance(stretch_, tuning_.crowd);
    // 3. Take the edges between crowded points one by one, or else by pairs of nodes.
    if (open_by_single_edges(near_death ||
                             (start > from && death.close < tuned::kLongGrowth * start)))
      break;
    const bool can_refine = start > from && has_finer_net(size);
    const double limit = can_refine
                             ? pair_links_.steps() + tuned::kNetStepsPerPair * size * size
                             : step_limit_;
    if (pair_links_.open(stretch_, near_death, limit)) break;
    // Both cost too much. A finer net may skip further; without one, the windows go on.
    if (can_refine) continue;
    hand_over(start);
    return true;
  }
  // 4. Add the edges that have a sparse end.
  listed_.append(sparse_triangles(tree_, crowds_, stretch_));
  listed_.sort();
  BARMATCH_INVARIANT(stretch_.start < stretch_.close);
  BARMATCH_INVARIANT(listed_.size() == 0 ||
                     (stretch_.holds(listed_.edge(0).time) &&
                      stretch_.holds(listed_.edges().back().time)));
  return true;
}

// Leaves all from `time` on to the windows, or refuses if they would not fit.
void TreeSweep::hand_over(double time) {
  if (!windows_fit(tree_.graph())) {
    throw TooLarge("The loops of these " + std::to_string(tree_.graph().size()) +
                   " points need more work than the limit allows.\nUse `threshold = " +
                   brief(time * 0.9) + "`, `landmarks = 2000`, or `alpha_filtration()`.");
  }
  const Stage stage("handing over");
  windows_.emplace(tree_.graph());
  windows_->attach(*pairing_);
}

// Hands out the triangles from done_ on that come before `settled_until`. Every edge
// before that must have been settled.
CellSource::Batch TreeSweep::take(double settled_until) {
  BARMATCH_INVARIANT(settled_until <=
                     std::min(stretch_.close, pair_links_.settled_until()));
  const std::size_t first = listed_.first_from(done_);
  Edge close = Edge::opening(settled_until);
  const std::size_t most = first + tuned::kBatch;
  if (most < listed_.size() && listed_.edge(first) < listed_.edge(most))
    close = std::min(close, listed_.edge(most));
  const std::size_t last = std::max(first, listed_.first_from(close));
  Batch batch{&listed_, first, last};
  if (paired_.size() > 0) {
    batch_ = Cells(2);
    for (std::size_t k = first; k < last; ++k) batch_.add_copy(listed_, k);
    const Cells far = std::exchange(paired_, Cells(2));
    for (std::size_t k = 0; k < far.size(); ++k) {
      if (!(far.edge(k) < done_))
        (far.edge(k) < close ? batch_ : paired_).add_copy(far, k);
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
    const Batch batch = take(std::min(stretch_.close, pair_links_.settled_until()));
    if (batch.first < batch.last) return batch;
    // Goes on until a triangle is due, since the bar that it ends may clear many pairs.
    const Stage stage("collapse");
    const std::size_t next = listed_.first_from(done_);
    double due = next < listed_.size() ? listed_.edge(next).time : kNever;
    for (std::size_t seen = 0; pair_links_.settled_until() < kNever;) {
      for (; seen < paired_.size(); ++seen) due = std::min(due, paired_.edge(seen).time);
      if (pair_links_.settled_until() > due) break;
      if (pair_links_.steps() > step_limit_) {
        hand_over(done_.time);
        break;
      }
      checkpoint();
      pair_links_.step(*pairing_, due, paired_);
    }
  }
  return windows_->next(done_);
}

}  // namespace barmatch
