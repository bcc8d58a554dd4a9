// The forward sweep under Rule::connected, for many Euclidean points with up to three
// coordinates. Its memory is linear, and it need not look at most pairs of points.
//
// Time advances in stretches, for as long as a bar is alive. Each edge of a stretch is
// accounted for in exactly one of these ways:
//
// - An end of it has retired, so its link is connected (crowds.h).
// - An end of it is sparse, and tests it among its few neighbours (sparse_links.h).
// - Both ends are crowded. It is then tested by itself (crowded_links.h) or, where such
//   edges are too many, in a pair of nodes (pair_links.h).
//
// There are three shortcuts. While the living cocycles have a small support, only the
// triangles on that are listed. Once most small loops are dead, only the triangles across
// the axes of the others are (axis_links.h). Where the axes cannot be used, the time
// until which a net proves that no bar can die is skipped (net.h).
#ifndef BARMATCH_CORE_FLAG_TREE_TREE_SWEEP_H
#define BARMATCH_CORE_FLAG_TREE_TREE_SWEEP_H

#include "core/flag/sweep/window_sweep.h"
#include "core/flag/tree/axis_links.h"
#include "core/flag/tree/net.h"
#include "core/flag/tree/pair_links.h"
#include "core/flag/tree/tuning.h"

namespace barmatch {

// As a CellSource it gives, in order, triangles among which are all that end a bar.
class TreeSweep final : public CellSource {
 public:
  TreeSweep(const PointGraph& graph, const TreeTuning& tuning, NetSolver solve_net);

  const Cells& critical_edges() const { return edges_; }

  void attach(const Pairing& pairing) override {
    pairing_.emplace(pairing);
    support_.emplace(tree_.graph(), pairing);
  }
  Batch next(const Edge& from) override;
  double progress() const override { return progress_; }

 private:
  double usual_scale() const;
  double densest_scale() const;
  Stretch next_death(double time, Index net_size);
  double close_after(double start, bool jumped) const;
  std::size_t births_in(const Stretch& stretch) const;
  bool open(double from);
  void report_progress(const Stage& stage);
  bool open_by_axes(double start);
  bool open_by_support(double start);
  bool open_by_links(double from, const Stage& stage);
  bool has_finer_net(Index size) const;
  Index net_size_at(double time) const;
  bool open_by_single_edges(bool near_death);
  void hand_over(double time);
  Batch take(double settled_until);

  PointTree tree_;
  TreeTuning tuning_;
  NetSolver solve_net_;
  Cells edges_;
  Crowds crowds_;
  PairLinks pair_links_;
  std::optional<Pairing> pairing_;
  std::optional<Support> support_;
  std::optional<AxisLinks> axis_links_;
  std::optional<Net> net_;
  std::optional<WindowSweep> windows_;  // Once this is there, it does all the rest.
  double step_limit_;                   // On the steps of pair_links_.
  double edges_left_;                   // Those that may still be tested one by one.
  double usual_scale_;
  double first_close_;
  double end_;        // No edge enters from here on.
  Stretch for_axes_;  // The times at which the axes may be used.
  double progress_ = 0;
  Stretch stretch_{0, 0};
  Edge done_ = Edge::opening(0);  // All triangles before it have been handed out.
  Cells listed_{2};  // Those of the stretch that are known when it opens, sorted.
  Cells paired_{2};  // Those that pair_links_ has found, and that are not handed out.
  Cells batch_{2};
};

}  // namespace barmatch

#endif
