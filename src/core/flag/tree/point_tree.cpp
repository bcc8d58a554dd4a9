#include "core/flag/tree/point_tree.h"

#include "core/geometry/order.h"

namespace barmatch {

Cloud PointTree::as_cloud(Span<Index> some, double factor,
                          Vec<double>& coordinates) const {
  for (const double Point::*axis : {&Point::x, &Point::y, &Point::z}) {
    for (const Index i : some) coordinates.push_back(points_[i].*axis * factor);
  }
  Cloud cloud;
  cloud.size = static_cast<Vertex>(some.size());
  cloud.dimensions = 3;
  cloud.values = coordinates;
  return cloud;
}

PointTree::PointTree(const PointGraph& graph)
    : graph_(graph), unit_(graph.points().unit()) {
  const Points& all = graph.points();
  const Vec<Vertex> sorted = order_by(all.size(), [&](Vertex v) {
    return std::pair(point_of(v).x, std::pair(point_of(v).y, point_of(v).z));
  });
  Vec<std::uint8_t> repeated(all.size(), 0);
  for (std::size_t k = 1, first = 0; k < sorted.size(); ++k) {
    if (!(point_of(sorted[k]) == point_of(sorted[first]))) first = k;
    if (first == k) continue;
    repeats_.push_back(graph.edge(sorted[first], sorted[k]));
    repeated[sorted[k]] = 1;
  }
  for (Vertex v = 0; v < all.size(); ++v) {
    if (repeated[v] == 0) vertices_.push_back(v);
  }
  if (!repeats_.empty())
    vertices_ = gather(vertices_, coordinate_order(Points(all, vertices_), 1));
  points_.reserve(vertices_.size());
  for (const Vertex v : vertices_) points_.push_back(point_of(v));
  for (Index level = 1; nodes(level - 1) > 1; ++level) {
    Vec<Bounds> boxes(nodes(level));
    parallel_each(boxes.size(), 1 << 16, [&](Index k) {
      const Node node{level, k};
      const Bounds a = box(node.child(0));
      const Bounds b = box(node.child(has(node.child(1)) ? 1 : 0));
      boxes[k] = enclosing(a, b);
    });
    boxes_.push_back(std::move(boxes));
  }
  least_step_ = 1e-10 * std::sqrt(width(root()));
}

bool link_is_connected(const Graph& graph, const Edge& edge) {
  if (edge.time == kNever) return true;
  Vec<Vertex> link;
  graph.link(edge, link);
  std::size_t reached = std::min<std::size_t>(1, link.size());
  for (std::size_t next = 0; next < reached && reached < link.size(); ++next) {
    for (std::size_t k = reached; k < link.size(); ++k) {
      if (graph.edge(link[next], link[k]) < edge) std::swap(link[k], link[reached++]);
    }
  }
  return reached > 0 && reached == link.size();
}

bool later_links_are_connected(const PointTree& tree, Index point, double time) {
  for (Index other = point % 8; other < tree.size(); other += 8) {
    const Edge edge = tree.edge(point, other);
    if (edge.time >= time && !link_is_connected(tree.graph(), edge)) return false;
  }
  return true;
}

}  // namespace barmatch
