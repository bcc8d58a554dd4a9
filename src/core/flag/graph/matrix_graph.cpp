#include "core/flag/graph/matrix_graph.h"

#include "core/base/parallel.h"

namespace barmatch {

MatrixGraph::MatrixGraph(const PairTimes& times, Span<Vertex> order)
    : Graph(static_cast<Vertex>(order.size())),
      stride_(blocks_for(size()) * kWordBits),
      times_(stride_ * size()) {
  const double threshold = times.cloud().threshold;
  std::optional<Points> points;
  std::optional<PointBlocks> blocks;
  if (times.points() != nullptr) blocks.emplace(points.emplace(*times.points(), order));
  double* const cells = times_.data();

  // Each task measures the tiles right of the diagonal and mirrors them below it.
  run_tasks(blocks_for(size()), [&](std::size_t block, std::size_t /*worker*/) {
    const auto first = static_cast<Vertex>(block * kWordBits);
    Vec<Lanes> tile(kWordBits);
    for (Lanes& lanes : tile) lanes.fill(kNever);
    for (std::size_t other = block; other < blocks_for(size()); ++other) {
      checkpoint();
      const auto start = static_cast<Vertex>(other * kWordBits);
      for (Vertex u = first; u < block_end(block); ++u) {
        Lanes& lanes = tile[u - first];
        if (blocks) {
          blocks->distances(u, other, lanes.data());
        } else {
          lanes.fill(kNever);
          for (Vertex v = start; v < block_end(other); ++v)
            lanes[v - start] = times(order[u], order[v]);
        }
        for_each_bit(~ops_.at_most(lanes.data(), threshold), 0,
                     [&](Index i) { lanes[i] = kNever; });
        if (other == block) lanes[u - first] = kNever;
        std::copy(lanes.begin(), lanes.end(), cells + u * stride_ + start);
      }
      if (other == block) continue;
      for (Vertex v = start; v < block_end(other); ++v) {
        for (Index i = 0; i < kWordBits; ++i)
          cells[v * stride_ + first + i] = tile[i][v - start];
      }
    }
  });
}

void MatrixGraph::link(const Edge& edge, Vec<Vertex>& out) const {
  const Before before(ops_, edge);
  out.clear();
  for (std::size_t block = 0; block < blocks_for(size()); ++block) {
    const Word common = before(edge.low, block, row(edge.low) + block * kWordBits) &
                        before(edge.high, block, row(edge.high) + block * kWordBits);
    for_each_bit(common, block, [&](Vertex x) { out.push_back(x); });
  }
}

void MatrixGraph::adjacent(Vertex w, Span<Vertex> among, const Edge& moment,
                           Word* out) const {
  const double* times = row(w);
  for (std::size_t first = 0; first < among.size(); first += kWordBits) {
    Word word = 0;
    for (std::size_t i = std::min(among.size(), first + kWordBits); i-- > first;) {
      const double time = times[among[i]];
      bool joined = time < moment.time;
      if (time == moment.time) joined = Edge::between(w, among[i], time) < moment;
      word = 2 * word + static_cast<Word>(joined);
    }
    out[first / kWordBits] = word;
  }
}

Vertex MatrixGraph::waypoint(const Edge& edge) const {
  double least = kNever;
  std::size_t where = 0;
  for (std::size_t first = 0; first < stride_; first += kWordBits) {
    const double here = ops_.least_larger(row(edge.low) + first, row(edge.high) + first);
    if (here < least) {
      least = here;
      where = first;
    }
  }
  if (least > edge.time) return kNone;
  if (least == edge.time) return Graph::waypoint(edge);
  return lowest_bit(ops_.at_most(row(edge.low) + where, least) &
                        ops_.at_most(row(edge.high) + where, least),
                    where / kWordBits);
}

void MatrixGraph::fill_rows(std::size_t block, const Edge& moment,
                            BitMatrix& rows) const {
  const Before before(ops_, moment);
  for (auto u = static_cast<Vertex>(block * kWordBits); u < block_end(block); ++u) {
    for (std::size_t other = 0; other < blocks_for(size()); ++other) {
      rows(u)[other] = before(u, other, row(u) + other * kWordBits);
    }
  }
}

Vec<Edge> MatrixGraph::edges() const {
  // Once some vertex is joined to all the others, the complex is a cone for good.
  Edge cone = Edge::closing(std::numeric_limits<double>::max());
  for (Vertex u = 0; u < size(); ++u) {
    checkpoint();
    Edge last = Edge::opening(-kNever);
    for (Vertex v = 0; v < size(); ++v) {
      if (v != u && row(u)[v] >= last.time) last = edge(u, v);
    }
    cone = std::min(cone, last);
  }
  Vec<Edge> result;
  for (Vertex u = 0; u < size(); ++u) {
    checkpoint();
    for (Vertex v = u + 1; v < size(); ++v) {
      if (!(cone < edge(u, v))) result.push_back(edge(u, v));
    }
  }
  return result;
}

}  // namespace barmatch
