// The chain map into an alpha complex: a point goes to the vertex whose power cell holds
// it, and a segment to the edges between the cells that it passes.
#ifndef BARMATCH_CORE_ALPHA_HOSTS_H
#define BARMATCH_CORE_ALPHA_HOSTS_H

#include "core/algebra/column.h"
#include "core/alpha/radii.h"

namespace barmatch {

// The ball whose power cell holds the centre of a point's own. Without radii, that is the
// point itself. Of several it is the last by coordinates, as if the centre were moved a
// little along the axes.
struct Host {
  Vertex vertex;
  Shift shift;  // In a box, which copy of the vertex.
};

// One for each vertex, or none without radii.
template <std::size_t D>
Vec<Host> find_hosts(const Delaunay<D>& mesh, const Frame& frame);

class SegmentWalk {
 public:
  SegmentWalk(const Delaunay<3>& mesh, const Frame& frame, const Skeleton& skeleton,
              Span<Host> hosts, Field field)
      : mesh_(mesh),
        frame_(frame),
        skeleton_(skeleton),
        hosts_(hosts),
        field_(field),
        predicates_(mesh.lattice_unit) {}

  // Appends the edges for the segment from the vertex a to b, or to its copy by a
  // `shift`. The segment lies in the balls of this `time`.
  void append(Vertex a, Vertex b, const Shift& shift, double time, Column& out) const;

 private:
  const Skeleton::Arc* next_arc(Vertex v, const Point& start, const Point& end) const;

  const Delaunay<3>& mesh_;
  const Frame& frame_;
  const Skeleton& skeleton_;
  Span<Host> hosts_;
  Field field_;
  Predicates predicates_;
};

}  // namespace barmatch

#endif
