// The forward sweep under Rule::connected, for many points with up to three coordinates.
// Its memory is linear, and it need not look at most pairs of points.
#ifndef BARMATCH_CORE_FLAG_TREE_TREE_SWEEP_H
#define BARMATCH_CORE_FLAG_TREE_TREE_SWEEP_H

#include "core/flag/sweep/window_sweep.h"
#include "core/flag/tree/far_links.h"
#include "core/flag/tree/outline.h"

namespace barmatch {

// As a CellSource it gives the triangles that may end a bar, one stretch at a time.
class TreeSweep final : public CellSource {
 public:
  // With `eager`, small inputs take the ways that only pay on large ones.
  TreeSweep(const PointGraph& graph, bool eager);

  const Cells& critical_edges() const { return edges_; }

  void attach(const Pairing& pairing) override {
    pairing_.emplace(pairing);
    support_.emplace(tree_.graph(), pairing);
  }
  Batch next(const Edge& from) override;
  double progress() const override { return progress_; }

 private:
  double first_close() const;
  Stretch reprieve(double time, Index size);
  bool open(double start);
  bool open_by_support(double start);
  bool give_up(double time);
  Batch take(double horizon);

  PointTree tree_;
  bool eager_;
  Cells edges_;
  Crowds crowds_;
  FarLinks far_links_;
  std::optional<Pairing> pairing_;
  std::optional<Support> support_;
  std::optional<Outline> outline_;
  std::optional<WindowSweep> windows_;
  double limit_;  // On the steps of far_links_.
  double first_close_;
  double end_;
  double progress_ = 0;
  Stretch stretch_{0, 0};
  Edge done_ = Edge::opening(0);  // All before it has been handed out.
  Cells near_{2};
  Cells far_{2};
  Cells batch_{2};
};

}  // namespace barmatch

#endif
