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
  take_snapshots();
}

// Each has a quarter of the edges of the next, down to a few at a vertex.
void MatrixGraph::take_snapshots() {
  if (size() < 4 * kWordBits) return;
  Vec<double> sample(4 * std::size_t{size()});
  for (std::size_t k = 0; k < sample.size(); ++k)
    sample[k] = row(static_cast<Vertex>(k / 4))[scramble(k) % size()];
  for (std::size_t rank = sample.size() / 8; rank >= 32; rank /= 4) {
    std::nth_element(sample.data(), sample.data() + rank, sample.data() + sample.size());
    if (sample[rank] < kNever)
      snapshots_.insert(snapshots_.begin(), {sample[rank], BitMatrix(size(), size())});
    sample.resize(rank);
  }
  run_tasks(blocks_for(size()), [&](std::size_t block, std::size_t /*worker*/) {
    for (Snapshot& shot : snapshots_)
      MatrixGraph::fill_rows(block, Edge::closing(shot.time), shot.rows);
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

void MatrixGraph::drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                            Word* set) const {
  const Before before(ops_, moment);
  for (std::size_t block = 0; block < blocks_for(size()); ++block) {
    if (doubtful[block] == 0) continue;
    // Without branches, the reads overlap.
    const double* const times = row(w) + block * kWordBits;
    Word late = 0;
    bool tied = false;
    for_each_bit(doubtful[block], 0, [&](Index i) {
      late |= static_cast<Word>(times[i] > moment.time) << i;
      tied |= times[i] == moment.time;
    });
    set[block] &= ~(tied ? doubtful[block] & ~before(w, block, times) : late);
  }
}

Vertex MatrixGraph::waypoint(const Edge& edge) const {
  for (const Snapshot& shot : snapshots_) {
    std::pair<double, Vertex> best{kNever, kNone};
    for (std::size_t k = 0; k < blocks_for(size()); ++k) {
      for_each_bit(shot.rows(edge.low)[k] & shot.rows(edge.high)[k], k, [&](Vertex x) {
        best = std::min(best, {std::max(row(edge.low)[x], row(edge.high)[x]), x});
      });
    }
    if (best.first < edge.time) return best.second;
    if (best.first == edge.time) return Graph::waypoint(edge);
    if (shot.time >= edge.time) return kNone;
  }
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
    for (std::size_t other = block; other < blocks_for(size()); ++other)
      rows(u)[other] = before(u, other, row(u) + other * kWordBits);
  }
  for (std::size_t other = block + 1; other < blocks_for(size()); ++other)
    rows.mirror(size(), block, other);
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
