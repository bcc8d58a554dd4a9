#include "core/flag/wide_faces.h"

namespace barmatch {

// Fills stretch_ with the triangles of the next stretch. Returns false if the work runs
// out.
bool WideFaces::take_stretch() {
  constexpr double kGrowth = 1.005;  // Only steers the work.
  const Stage stage("collapse");
  const auto time_at = [](const WideFace& face, double length) {
    return face.unit * std::sqrt(length);
  };
  double first = kNever;
  for (const WideFace& face : faces_) {
    if (time_at(face, face.range[1]) >= done_)
      first = std::min(first, time_at(face, face.range[0]));
  }
  const double start = std::max(done_, first);
  const double close =
      start > graph_.threshold() ? kNever : std::nextafter(kGrowth * start, kNever);
  Cells found(2);
  for (const WideFace& face : faces_) {
    const std::array<double, 2> range{
        std::max(face.range[0], (1 - kRoom) * std::pow(done_ / face.unit, 2)),
        std::min(
            face.range[1],
            (1 + kRoom) * std::pow(std::min(close, graph_.threshold()) / face.unit, 2))};
    if (range[0] <= range[1] && !search_wide_face({mesh_, graph_, name_, steps_left_},
                                                  face.corners, range, found))
      return false;
  }
  stretch_ = Cells(2);
  const std::size_t last = listed_.first_from(Edge::opening(close));
  for (std::size_t k = listed_.first_from(Edge::opening(done_)); k < last; ++k)
    stretch_.add_copy(listed_, k);
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (found.edge(k).time >= done_ && found.edge(k).time < close)
      stretch_.add_copy(found, k);
  }
  stretch_.sort();
  progress_ = static_cast<double>(last) / static_cast<double>(listed_.size() + 1);
  done_ = close;
  handed_ = 0;
  return true;
}

CellSource::Batch WideFaces::next(const Edge& from) {
  done_ = std::max(done_, from.time);
  while (!successor_) {
    // Long chords are costly to follow, so few go at once.
    const std::size_t first = std::max(handed_, stretch_.first_from(from));
    handed_ = std::min(stretch_.size(), first + 256 + listed_.size() / 16);
    if (first < handed_) return {&stretch_, first, handed_};
    if (done_ == kNever) return {nullptr, 0, 0};
    if (!take_stretch()) {
      const Stage stage("handing over");
      successor_ = make_successor_();
      successor_->attach(*pairing_);
    }
  }
  return successor_->next(std::max(from, Edge::opening(done_)));
}

}  // namespace barmatch
