// The search for the chords of a face that have a disconnected link, as plane.h needs it.
//
// The two halves of a lune are cliques, so the link is disconnected exactly if both hold
// a point, and no point of one is joined to a point of the other.
#ifndef BARMATCH_CORE_FLAG_CHORDS_H
#define BARMATCH_CORE_FLAG_CHORDS_H

#include "core/flag/graph/point_graph.h"
#include "core/flag/sweep/cells.h"
#include "core/geometry/delaunay.h"

namespace barmatch {

// The result relies on this share, which widens each comparison of squared lengths by far
// more than their rounding. The graph decides the order of edges that are closer than
// that.
constexpr double kRoom = 1e-9;

struct PlanarCloud {
  const Delaunay<2>& mesh;
  const PointGraph& graph;
  Span<Vertex> name;                // The graph's vertex for each of the triangulation's.
  std::atomic<std::size_t>& steps;  // The work of all threads on large faces.
};

// One for each thread.
class Chords {
 public:
  explicit Chords(const PlanarCloud& cloud) : cloud_(cloud) {}

  // Adds a triangle in each half for the chords that may end the face's bar. `longest` is
  // its longest Delaunay edge. Returns false if the work runs out.
  bool search(Span<Vertex> corners, const std::array<Vertex, 2>& longest, Cells& out);

 private:
  void settle(Span<Vertex> corners, Vertex u, Vertex v, Cells& out);

  PlanarCloud cloud_;
  std::array<Vec<Vertex>, 2> halves_;
};

}  // namespace barmatch

#endif
