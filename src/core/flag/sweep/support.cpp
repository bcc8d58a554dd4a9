#include "core/flag/sweep/support.h"

#include "core/flag/sweep/flow.h"

namespace barmatch {

// Those of the edges that were not seen before, and have a class.
Vec<Edge> Support::not_zero(Span<Index> numbers) {
  seen_.resize(pairing_.flow.size());
  Vec<Edge> edges;
  for (const Index number : numbers) {
    checkpoint(number);
    if (seen_[number]) continue;
    seen_[number] = true;
    value_.clear();
    pairing_.classes.add(number, 1, value_);
    pairing_.classes.quotient.normalize(value_);
    if (!value_.empty()) edges.push_back(pairing_.flow.edge(number));
  }
  return edges;
}

// Once the whole support is found, an edge that was never seen is zero.
bool Support::bounds(Span<Vertex> triangle) {
  value_.clear();
  for (std::size_t k = 0; k < 3; ++k) {
    const std::array<Vertex, 2> side{triangle[k == 0 ? 1 : 0], triangle[k == 2 ? 1 : 2]};
    const Index number = pairing_.flow.find(side.data());
    if (number < seen_.size() && seen_[number])
      pairing_.classes.add(number, pairing_.flow.field().sign(k), value_);
  }
  pairing_.classes.quotient.normalize(value_);
  return value_.empty();
}

// An edge's class is the sum of the two through its waypoint, so the support grows from
// the generators by triangles. Deaths before the close can only shrink it.
std::optional<Cells> Support::triangles(const Edge& start, const Edge& close,
                                        std::size_t limit, const Common& common) {
  constexpr std::size_t kSliceSize = 128;
  constexpr std::size_t kCrowd = 1024;
  if (limit <= 4 * failed_limit_) return std::nullopt;
  seen_.clear();
  Cells met(2);
  std::atomic<std::size_t> total{0};
  for (Vec<Edge> edges = not_zero(identity_order(pairing_.generators.first_from(close)));
       !edges.empty();) {
    std::vector<Cells> found(edges.size() / kSliceSize + 1, Cells(2));
    std::vector<Vec<Vertex>> later(found.size());
    parallel_for(edges.size(), kSliceSize,
                 [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                   Vec<Vertex> corners;
                   for (std::size_t k = first; k < last; ++k) {
                     const Edge& edge = edges[k];
                     corners.clear();
                     common(edge, corners);
                     // So many triangles on one edge are the mark of a large loop.
                     total += corners.size() > kCrowd ? limit + 1 : corners.size();
                     if (total > limit) return;
                     for (const Vertex x : corners) {
                       const Edge top = std::max(
                           {edge, graph_.edge(edge.low, x), graph_.edge(edge.high, x)});
                       if (!(top < close)) continue;
                       const Vertex apex = edge.low ^ edge.high ^ x ^ top.low ^ top.high;
                       if (!(top < start)) found[first / kSliceSize].add(top, &apex);
                       Vec<Vertex>& ends = later[first / kSliceSize];
                       if (edge < top) ends.insert(ends.end(), {top.low, top.high});
                     }
                   }
                 });
    if (total > limit) {
      failed_limit_ = limit;
      return std::nullopt;
    }
    for (const Cells& part : found) met.append(part);
    Vec<Vertex> ends;
    for (const Vec<Vertex>& part : later)
      ends.insert(ends.end(), part.begin(), part.end());
    edges = not_zero(pairing_.flow.follow(ends));
  }
  Cells result(2);
  for (std::size_t k = 0; k < met.size(); ++k) {
    checkpoint(k);
    if (!bounds(met[k])) result.add_copy(met, k);
  }
  result.sort();
  return result;
}

}  // namespace barmatch
