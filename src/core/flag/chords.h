// The search for the chords of a face that have a disconnected link, as plane.h needs it.
//
// The two halves of a lune are cliques, so the link is disconnected exactly if both hold
// a point, and no point of one is joined to a point of the other.
#ifndef BARMATCH_CORE_FLAG_CHORDS_H
#define BARMATCH_CORE_FLAG_CHORDS_H

#include "core/flag/corner_tree.h"
#include "core/flag/graph/point_graph.h"
#include "core/flag/sweep/cells.h"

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

struct PlanarCloud {
  const Delaunay<2>& mesh;
  const PointGraph& graph;
  Span<Vertex> name;  // The graph's vertex for each of the triangulation's.
  std::atomic<std::int64_t>& steps_left;  // Of chord_budget(), for all threads.
};

// A face with so many corners that its chords are searched only as they are needed.
struct WideFace {
  CornerTree corners;
  std::array<double, 2> range;  // The squared lengths of the chords that may end its bar.
  double unit;                  // The time of an edge of length 1.
};

// As Chords::search(), for the chords with squared lengths in the `range`, on all
// threads.
bool search_wide_face(const PlanarCloud& cloud, const CornerTree& tree,
                      const std::array<double, 2>& range, Cells& out);

// One for each thread.
class Chords {
 public:
  explicit Chords(const PlanarCloud& cloud) : cloud_(cloud) {}

  // Adds a triangle in each half for the chords that may end the face's bar, or adds the
  // face to `wide`. `longest` is its longest Delaunay edge. Returns false if the work
  // runs out.
  bool search(Span<Vertex> corners, const std::array<Vertex, 2>& longest, Cells& out,
              std::vector<WideFace>& wide);

 private:
  void settle(Span<Vertex> corners, Vertex u, Vertex v, Cells& out);

  PlanarCloud cloud_;
  std::array<Vec<Vertex>, 2> halves_;
};

}  // namespace barmatch

#endif
