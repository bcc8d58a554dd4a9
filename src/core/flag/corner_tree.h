#ifndef BARMATCH_CORE_FLAG_CORNER_TREE_H
#define BARMATCH_CORE_FLAG_CORNER_TREE_H

#include "core/geometry/bounds.h"
#include "core/geometry/delaunay.h"

namespace barmatch {

// A k-d tree of the corners of a face. Node k has the children 2k + 1 and 2k + 2.
class CornerTree {
 public:
  CornerTree(const Delaunay<2>& mesh, Span<Vertex> corners) {
    Vec<Vertex> order(corners.begin(), corners.end());
    nodes_.resize(4 * corners.size());
    build(mesh.points, 0, order.data(), order.data() + order.size());
  }
  const Bounds& box(Index node) const { return nodes_[node].box; }
  // The corner of a leaf, or kNone.
  Vertex corner(Index node) const { return nodes_[node].corner; }

 private:
  void build(Span<Point> points, Index node, Vertex* first, Vertex* last) {
    Bounds box{points[*first], points[*first]};
    std::for_each(first, last, [&](Vertex v) {
      box = enclosing(box, {points[v], points[v]});
    });
    nodes_[node] = {box, last - first == 1 ? *first : kNone};
    if (last - first == 1) return;
    const double Point::*axis =
        box.high.x - box.low.x > box.high.y - box.low.y ? &Point::x : &Point::y;
    Vertex* const middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, [&](Vertex a, Vertex b) {
      return std::pair(points[a].*axis, a) < std::pair(points[b].*axis, b);
    });
    build(points, 2 * node + 1, first, middle);
    build(points, 2 * node + 2, middle, last);
  }

  struct Node {
    Bounds box;
    Vertex corner;
  };
  Vec<Node> nodes_;
};

}  // namespace barmatch

#endif
