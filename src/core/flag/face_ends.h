// The chord that ends the loop of a face, as plane.h needs it.
//
// A chord with a disconnected link fills a quadrilateral: its two ends, and a point of
// each half of its lune. That may bound already. To tell, each side is replaced by
// earlier edges until only walls are left. The chord ends the face's loop exactly if it
// is the first for which those walls wind round the face.
#ifndef BARMATCH_CORE_FLAG_FACE_ENDS_H
#define BARMATCH_CORE_FLAG_FACE_ENDS_H

#include <optional>

#include "core/flag/chords.h"

namespace barmatch {

// One for each thread.
class FaceEnds {
 public:
  explicit FaceEnds(const PlanarCloud& cloud)
      : cloud_(cloud), chords_(cloud), last_face_(cloud.name.size(), kNone) {}

  // For the face made of these Delaunay `cells`. The time is kNever if the loop outlives
  // the threshold. Gives nothing if the work runs out, or rounding leaves it open.
  std::optional<Edge> find(Span<Index> cells);

 private:
  void measure(Span<Index> cells);
  std::optional<int> winding(const SplitChord& chord);

  PlanarCloud cloud_;
  Chords chords_;
  Vec<Index> last_face_;  // For each point, a cell of the last face that had it.
  Vec<Vertex> corners_;
  std::array<Vertex, 2> longest_{};  // The face's longest Delaunay edge.
  // The centre of its largest empty circle is `corner_` + `to_centre_`. That sum could
  // round too coarsely.
  Point corner_{};
  Point to_centre_{};
  double uncovered_ = 0;  // No triangle with lower squared lengths covers that centre.
  Vec<SplitChord> found_;
  Vec<std::pair<Vertex, Vertex>> sides_;
};

}  // namespace barmatch

#endif
