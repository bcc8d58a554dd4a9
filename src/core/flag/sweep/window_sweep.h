// The forward sweep under Rule::connected, for dense Rips graphs. It moves a Window
// through time, so the edges that collapse are never listed, sorted or stored.
#ifndef BARMATCH_CORE_FLAG_SWEEP_WINDOW_SWEEP_H
#define BARMATCH_CORE_FLAG_SWEEP_WINDOW_SWEEP_H

#include "core/flag/sweep/support.h"
#include "core/flag/sweep/window.h"

namespace barmatch {

// As a CellSource it gives the triangles, and looks only at the times asked for.
class WindowSweep final : public CellSource {
 public:
  explicit WindowSweep(const Graph& graph);

  // The edges with an empty link, sorted. All bars are born, and all clusters
  // merge, at these.
  Cells critical_edges();

  void attach(const Pairing& pairing) override { support_.emplace(graph_, pairing); }
  Batch next(const Edge& from) override;
  double progress() const override {
    return static_cast<double>(mark_) / static_cast<double>(marks_.size());
  }

 private:
  // Opens the widest window from the current mark that leaves few suspects.
  void advance(Window::Question question);
  bool find_by_support();

  const Graph& graph_;
  Window window_;
  // Random edges in order, between a first and a last moment. Windows run from one
  // mark to another, so their widths count edges whatever the scale.
  Vec<Edge> marks_;
  std::size_t mark_ = 0;
  std::size_t width_;
  Vec<Edge> suspects_;
  std::size_t settled_ = 0;
  Cells batch_{2};
  bool whole_ = false;  // Whether batch_ is waiting, with all that a window holds.
  std::optional<Support> support_;
  std::size_t tests_per_mark_ = 0;  // In the last window whose links were tested.
};

}  // namespace barmatch

#endif
