#include "core/alpha/hosts.h"

#include "core/base/parallel.h"
#include "core/geometry/ball_tree.h"

namespace barmatch {

template <std::size_t D>
Vec<Host> find_hosts(const Delaunay<D>& mesh, const Frame& frame) {
  if (mesh.radii.empty()) return {};
  const std::size_t size = mesh.order.size();
  const BallTree tree({mesh.points.data(), size}, {mesh.radii.data(), size}, frame);
  const Predicates predicates(mesh.lattice_unit);
  const double largest = *std::max_element(mesh.radii.begin(), mesh.radii.end());
  // Powers that are this near are compared exactly.
  const double doubt = 1e-9 * largest * largest + 1e-14 * largest;
  Vec<Host> hosts(size);
  parallel_each(size, 4096, [&](Vertex v) {
    const Point& centre = mesh.points[v];
    Vertex host = v;
    Point at = centre;
    double limit = doubt - mesh.radii[v] * mesh.radii[v];
    tree.search(centre, limit, [&](Vertex w, const Point& place, double power) {
      if (place == at && mesh.radii[w] <= mesh.radii[host]) return;
      const int gain =
          predicates.power_gap(centre, at, place, {mesh.radii[host], mesh.radii[w]});
      if (gain < 0 || (gain == 0 && !comes_before(at, place))) return;
      host = w;
      at = place;
      limit = std::min(limit, power + doubt);
    });
    hosts[v] = {mesh.inner[mesh.order[host]],
                frame.nearest_shift(at - mesh.points[host])};
  });
  return hosts;
}

template Vec<Host> find_hosts(const Delaunay<2>&, const Frame&);
template Vec<Host> find_hosts(const Delaunay<3>&, const Frame&);

// The walk stays at originals. When it steps to a copy, the segment is moved back
// instead.
void SegmentWalk::append(Vertex a, Vertex b, const Shift& shift, double time,
                         Column& out) const {
  const Vec<Point>& p = mesh_.points;
  const Host first = hosts_.empty() ? Host{a, {0, 0, 0}} : hosts_[a];
  const Host last = hosts_.empty() ? Host{b, {0, 0, 0}} : hosts_[b];
  Point start = p[a] - frame_.translation(first.shift);
  Point end = p[b] + frame_.translation(shift - first.shift);
  const auto add = [&](Vertex from, const Skeleton::Arc& arc) {
    out.push_back({arc.edge, field_.sign(mesh_.is_lower(from, arc.to) ? 0 : 1)});
  };
  // An edge that is there by now is kept, since the segment lies in its two balls.
  if (first.vertex == a && last.vertex == b) {
    for (const Skeleton::Arc& arc : skeleton_.around(a)) {
      if (mesh_.original(arc.to) == b && p[arc.to] == end &&
          skeleton_.times[arc.edge] <= time)
        return add(a, arc);
    }
  }
  const Point goal = p[b] - frame_.translation(last.shift);
  for (Vertex v = first.vertex; v != last.vertex || !(end == goal);) {
    const Skeleton::Arc* const arc = next_arc(v, start, end);
    if (arc == nullptr) throw std::logic_error("a walk has lost its segment");
    add(v, *arc);
    v = mesh_.original(arc->to);
    start = start - (p[arc->to] - p[v]);
    end = end - (p[arc->to] - p[v]);
  }
}

// The arc across the first wall of the cell of v that the segment meets. At a corner of
// several cells, any that lies further ahead will do.
const Skeleton::Arc* SegmentWalk::next_arc(Vertex v, const Point& start,
                                           const Point& end) const {
  const Vec<Point>& p = mesh_.points;
  const Skeleton::Arc* best = nullptr;
  for (const Skeleton::Arc& arc : skeleton_.around(v)) {
    if (predicates_.alignment(start, end, p[v], p[arc.to]) > 0 &&
        (best == nullptr ||
         predicates_.crosses_sooner(start, end, p[v], p[arc.to], p[best->to],
                                    mesh_.radii_of<3>({v, arc.to, best->to}))))
      best = &arc;
  }
  const auto gain = [&](const Skeleton::Arc& arc) {
    return predicates_.power_gap(end, p[v], p[arc.to], mesh_.radii_of<2>({v, arc.to}));
  };
  if (hosts_.empty() || (best != nullptr && gain(*best) > 0)) return best;
  // The end lies on a wall of this cell, and its host is among the cells that meet there.
  for (const Skeleton::Arc& arc : skeleton_.around(v)) {
    if (comes_before(p[v], p[arc.to]) && gain(arc) == 0) return &arc;
  }
  return nullptr;
}

}  // namespace barmatch
