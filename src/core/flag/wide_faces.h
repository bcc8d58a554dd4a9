// The triangles of a planar cloud that has faces with very many corners, such as
// outlines.
//
// Once such a face's bar has ended, millions of its longer chords have a disconnected
// link, and none of them matters. So the chords are searched in short stretches of time,
// and the cohomology stops asking when the last bar has ended.
#ifndef BARMATCH_CORE_FLAG_WIDE_FACES_H
#define BARMATCH_CORE_FLAG_WIDE_FACES_H

#include "core/flag/chords.h"

namespace barmatch {

// Makes the source that goes on if the search for chords runs out of work.
using Successor = std::function<std::unique_ptr<CellSource>()>;

class WideFaces final : public CellSource {
 public:
  // `listed` holds the sorted triangles of all other faces. The rest is as in
  // PlanarCloud.
  WideFaces(Delaunay<2> mesh, const PointGraph& graph, Vec<Vertex> name, Cells listed,
            std::vector<WideFace> faces, std::int64_t steps_left,
            Successor make_successor)
      : mesh_(std::move(mesh)),
        graph_(graph),
        name_(std::move(name)),
        listed_(std::move(listed)),
        faces_(std::move(faces)),
        make_successor_(std::move(make_successor)),
        steps_left_(steps_left) {}

  void attach(const Pairing& pairing) override { pairing_.emplace(pairing); }
  Batch next(const Edge& from) override;
  double progress() const override { return progress_; }

 private:
  bool take_stretch();

  Delaunay<2> mesh_;
  const PointGraph& graph_;
  Vec<Vertex> name_;
  Cells listed_;
  std::vector<WideFace> faces_;
  Successor make_successor_;
  std::unique_ptr<CellSource> successor_;
  std::optional<Pairing> pairing_;
  std::atomic<std::int64_t> steps_left_;
  double done_ = 0;  // All triangles before this time are handed out, or are in stretch_.
  double progress_ = 0;
  Cells stretch_{2};
  std::size_t handed_ = 0;  // The count of those that are handed out.
};

}  // namespace barmatch

#endif
