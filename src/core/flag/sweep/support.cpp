#include "core/flag/sweep/support.h"

#include "core/flag/persistence/flow.h"

namespace barmatch {
namespace {

// Appends the ends of the last edge of each triangle on the edges, unless that is the
// edge itself. Returns the number of triangles, or some number above the limit.
std::size_t later_edges(const Graph& graph, const BitMatrix& rows, Span<Edge> edges,
                        std::size_t limit, Vec<Vertex>& ends) {
  constexpr std::size_t kGrain = 256;
  std::vector<Vec<Vertex>> found(edges.size() / kGrain + 1);
  std::atomic<std::size_t> total{0};
  parallel_for(edges.size(), kGrain,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 const RowOps ops(graph.size());
                 Vec<Word> common(ops.words());
                 Vec<Vertex>& part = found[first / kGrain];
                 for (std::size_t k = first; k < last && total <= limit; ++k) {
                   const Edge& edge = edges[k];
                   std::size_t count = 0;
                   ops.intersect(common.data(), rows(edge.low), rows(edge.high));
                   ops.for_each(common.data(), [&](Vertex x) {
                     if (x == edge.low || x == edge.high) return;
                     ++count;
                     const Edge later =
                         std::max(graph.edge(edge.low, x), graph.edge(edge.high, x));
                     if (edge < later) part.insert(part.end(), {later.low, later.high});
                   });
                   total += count;
                 }
               });
  for (const Vec<Vertex>& part : found) ends.insert(ends.end(), part.begin(), part.end());
  return total;
}

}  // namespace

// An edge's class is the sum of the two through its waypoint, so the support grows from
// the generators by triangles. Deaths within the window can only shrink it.
bool follow_support(const Graph& graph, const Window& window, const Pairing& pairing,
                    std::size_t limit, Vec<Edge>& suspects) {
  suspects.clear();
  Vec<Index> numbers = identity_order(pairing.generators.first_from(window.close()));
  Vec<bool> seen;
  Column value;
  for (std::size_t spent = 0; !numbers.empty();) {
    seen.resize(pairing.flow.size());
    Vec<Edge> support;
    for (const Index number : numbers) {
      checkpoint(number);
      if (seen[number]) continue;
      seen[number] = true;
      const Edge& edge = pairing.flow.edge(number);
      if (!(edge < window.start())) suspects.push_back(edge);
      value.clear();
      pairing.classes.add(number, 1, value);
      if (!value.empty()) pairing.classes.quotient.normalize(value);
      if (!value.empty()) support.push_back(edge);
    }
    Vec<Vertex> ends;
    spent += later_edges(graph, window.rows_at_close(), support, limit - spent, ends);
    if (spent > limit) return false;
    numbers = pairing.flow.follow(ends);
  }
  return true;
}

}  // namespace barmatch
