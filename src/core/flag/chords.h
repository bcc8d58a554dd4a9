// The search for the chords of a face that have a disconnected link, as plane.h needs it.
//
// The two halves of a lune are cliques, so the link is disconnected exactly if both hold
// a point, and no point of one is joined to a point of the other.
#ifndef BARMATCH_CORE_FLAG_CHORDS_H
#define BARMATCH_CORE_FLAG_CHORDS_H

#include "core/flag/corner_tree.h"
#include "core/flag/graph/point_graph.h"

namespace barmatch {

// The result relies on this share, which widens each comparison of squared lengths by far
// more than their rounding. The graph decides the order of edges that are closer than
// that.
constexpr double kRoom = 1e-9;

// The steps that the searches in all large faces of `size` points may take together. A
// step looks at one box. Where a test has `forced` the plane's sweep, one size in seven
// gets so few that the tree sweep takes over.
inline std::int64_t chord_budget(std::int64_t size, bool forced) {
  return forced && size % 7 == 0 ? 100 * size : 20000000 + 200000 * size;
}

// The graph and the triangulation number the points alike.
struct PlanarCloud {
  const Delaunay<2>& mesh;
  const PointGraph& graph;
  Span<Vertex> name;  // For each corner of the triangulation, its point's first copy.
  std::atomic<std::int64_t>& steps_left;  // Of chord_budget(), for all threads.
};

// A chord whose link is disconnected.
struct SplitChord {
  Edge edge;
  double length;  // Squared, in the frame of the triangulation.
  // Its two ends, each followed by a point of another half of its lune.
  std::array<Vertex, 4> quadrilateral;
};

// One for each thread. Both searches append the chords up to the threshold whose squared
// lengths are in the `range`.
class Chords {
 public:
  static constexpr std::size_t kFewCorners = 48;

  explicit Chords(const PlanarCloud& cloud) : cloud_(cloud) {}

  // Tries all pairs of up to kFewCorners corners.
  void search(Span<Vertex> corners, const std::array<double, 2>& range,
              Vec<SplitChord>& out);
  // Leaves out some chords if the work runs out. `in_parallel` needs over 256 corners.
  void search(const CornerTree& tree, const std::array<double, 2>& range,
              bool in_parallel, Vec<SplitChord>& out) const;

 private:
  void settle(Span<Vertex> corners, Vertex u, Vertex v, Vec<SplitChord>& out);

  PlanarCloud cloud_;
  std::array<std::array<double, kFewCorners>, kFewCorners> lengths_{};  // Squared.
  std::array<std::array<Index, 2>, kFewCorners * kFewCorners / 2> in_range_{};
  std::array<Vertex, kFewCorners> near_{};
  std::array<Vertex, kFewCorners> halves_{};
};

}  // namespace barmatch

#endif
