#include "core/flag/sweep/window_sweep.h"

namespace barmatch {
namespace {

// Each mark then stands for about size / 16 edges.
constexpr std::size_t kMarksPerVertex = 8;
// So the first window gives a vertex about four neighbours.
constexpr std::size_t kFirstWidth = 32;

}  // namespace

WindowSweep::WindowSweep(const Graph& graph)
    : graph_(graph), window_(graph), width_(kFirstWidth) {
  for (std::uint64_t k = 0; k < kMarksPerVertex * graph.size(); ++k) {
    checkpoint(k);
    const Edge edge = graph.edge(static_cast<Vertex>(scramble(2 * k) % graph.size()),
                                 static_cast<Vertex>(scramble(2 * k + 1) % graph.size()));
    if (edge.time < kNever) marks_.push_back(edge);
  }
  marks_.push_back(Edge::opening(-1));
  marks_.push_back(Edge::closing(std::numeric_limits<double>::max()));
  parallel_sort(marks_);
  marks_.erase(std::unique(marks_.begin(), marks_.end()), marks_.end());
}

// The support is followed for as long as that costs no more than testing links did.
bool WindowSweep::find_by_support() {
  if (!support_) return false;
  const BitMatrix& rows = window_.rows_at_close();
  std::optional<Cells> triangles = support_->triangles(
      marks_[mark_], marks_[mark_ + width_], tests_per_mark_ * width_ / 4,
      [&](const Edge& edge, Vec<Vertex>& out) {
        for (std::size_t k = 0; k < blocks_for(graph_.size()); ++k)
          for_each_bit(rows(edge.low)[k] & rows(edge.high)[k], k,
                       [&](Vertex x) { out.push_back(x); });
      });
  if (!triangles) return false;
  batch_ = std::move(*triangles);
  suspects_.clear();
  return whole_ = true;
}

void WindowSweep::advance(Window::Question question) {
  const bool empty = question == Window::Question::empty;
  // Narrowing pays once the exact tests would cost more than a few more windows.
  const auto limit = static_cast<std::size_t>(
      std::max(2.0 * graph_.size(), (empty ? 16 : 4) * graph_.fill_cost()));
  const std::size_t widest = empty ? 3 * mark_ : mark_ / 2;
  width_ = std::min({width_, widest + kFirstWidth, marks_.size() - 1 - mark_});
  for (;; width_ = (width_ + 2) / 3) {
    window_.open(marks_[mark_], marks_[mark_ + width_]);
    if (!empty && find_by_support()) break;
    if (window_.find_suspects(question, width_ == 1 ? kNone : limit, suspects_)) {
      tests_per_mark_ = window_.tests() / width_;
      break;
    }
  }
  if (!empty) parallel_sort(suspects_);
  mark_ += width_;
  settled_ = 0;
  if (suspects_.size() < limit / 3) width_ *= suspects_.size() < limit / 8 ? 4 : 2;
}

Cells WindowSweep::critical_edges() {
  const Stage stage("collapse");
  Cells edges(1);
  for (mark_ = 0; mark_ + 1 < marks_.size();) {
    stage.report(mark_, marks_.size());
    advance(Window::Question::empty);
    edges.append(window_.settle(Window::Question::empty, suspects_));
    if (window_.closes_on_cone()) break;
  }
  edges.sort();
  mark_ = 0;
  width_ = kFirstWidth;
  suspects_.clear();
  return edges;
}

CellSource::Batch WindowSweep::next(const Edge& from) {
  const Stage stage("collapse");
  const auto skip = [&] {
    const auto first = std::lower_bound(suspects_.begin(), suspects_.end(), from);
    settled_ = std::max(settled_, static_cast<std::size_t>(first - suspects_.begin()));
  };
  for (skip(); settled_ == suspects_.size(); skip()) {
    const std::size_t resumed = mark_;
    while (mark_ + 1 < marks_.size() && !(from < marks_[mark_ + 1])) ++mark_;
    // After a gap a single bar is alive, and most such bars are short.
    if (mark_ > resumed) {
      width_ = kFirstWidth + mark_ / 16;
      if (support_) support_->forget_failures();
    }
    if (mark_ + 1 == marks_.size()) return {nullptr, 0, 0};
    stage.report(mark_, marks_.size());
    advance(Window::Question::disconnected);
    if (std::exchange(whole_, false)) return {&batch_, 0, batch_.size()};
  }
  // Small batches, because the bars alive may all die early in the window.
  const std::size_t count = std::min<std::size_t>(suspects_.size() - settled_, 2048);
  batch_ = window_.settle(Window::Question::disconnected,
                          {suspects_.data() + settled_, count});
  settled_ += count;
  return {&batch_, 0, batch_.size()};
}

}  // namespace barmatch
