// The graph during a backward pass: the edges not yet reached, and those that were kept.
//
// Both stores number some vertices from 0 and offer the same methods:
//   open(edge)              takes the edge out
//   link(time, link, late)  its link at a time, and the vertices that join it later
//   arrival(y)              the time at which a vertex joins the link
//   time(x, y)              the time of an edge between two of those vertices
//   row(w, time)            a closed neighbourhood from now on, valid until the next call
//   dominator(link, time, scratch)  a vertex that dominates the link, or kNone
//   close(edge)             puts the edge back at its new time
#ifndef BARMATCH_CORE_FLAG_BACKWARD_STORES_H
#define BARMATCH_CORE_FLAG_BACKWARD_STORES_H

#include "core/base/parallel.h"
#include "core/flag/graph/sparse_graph.h"
#include "core/flag/sweep/link.h"

namespace barmatch {

// Bit rows over all the vertices, and a matrix of times.
class BitStore {
 public:
  BitStore(const Vec<Edge>& edges, Vertex size)
      : ops_(size),
        now_(size, size),
        ever_(size, size),
        row_(ops_.words()),
        stride_(blocks_for(size) * kWordBits),
        times_(filled(stride_ * size, kNever)) {
    now_.add_diagonal(size);
    ever_.add_diagonal(size);
    for (std::size_t k = 0; k < edges.size(); ++k) {
      checkpoint(k);
      now_.join(edges[k].low, edges[k].high);
      ever_.join(edges[k].low, edges[k].high);
    }
  }

  const RowOps& ops() const { return ops_; }
  static Vertex vertex(Index i) { return i; }

  void open(const Edge& edge) {
    if (edge.time != edge_.time) {
      for (const Edge& kept : kept_now_) now_.part(kept.low, kept.high);
      kept_now_.clear();
    }
    edge_ = edge;
    now_.part(edge.low, edge.high);
    ever_.part(edge.low, edge.high);
  }

  void link(double time, Word* link, Word* late) {
    ops_.intersect(link, row(edge_.low, time), ever_(edge_.high));
    ops_.intersect(link, link, row(edge_.high, time));
    ops_.intersect(late, ever_(edge_.low), ever_(edge_.high));
    ops_.subtract(late, late, link);
  }

  double arrival(Index y) const {
    return std::max(time(edge_.low, y), time(edge_.high, y));
  }

  // Only kept edges are in the matrix; the others count as present now.
  double time(Index x, Index y) const {
    if (has_bit(now_(x), y)) return edge_.time;
    return has_bit(ever_(x), y) ? times_[x * stride_ + y] : kNever;
  }

  const Word* row(Index w, double time) {
    if (time == edge_.time) return now_(w);
    for (std::size_t k = 0; k < ops_.words(); ++k)
      row_[k] = adjacent(w, k, ~Word{0}, time);
    return row_.data();
  }

  // As find_apex(), but reading times only where the bits leave the answer open.
  Index dominator(const Word* link, double time, Word* candidates) const {
    const bool now = time == edge_.time;
    const BitMatrix& possible = now ? now_ : ever_;
    for (bool any = ops_.intersect(candidates, link, link); any;) {
      const Index x = ops_.first(candidates);
      Index witness = ops_.last_missing(link, possible(x));
      const bool by_bits = now || witness != kNone;
      for (std::size_t k = 0; !now && witness == kNone && k < ops_.words(); ++k) {
        const Word missing = link[k] & ~adjacent(x, k, link[k], time);
        if (missing != 0) witness = lowest_bit(missing, k);
      }
      if (witness == kNone) return x;
      any = ops_.intersect(candidates, candidates, possible(witness));
      if (by_bits) continue;
      for (std::size_t k = 0; k < ops_.words(); ++k)
        candidates[k] = adjacent(witness, k, candidates[k], time);
      any = ops_.first(candidates) != kNone;
    }
    return kNone;
  }

  void close(const Edge& edge) {
    if (edge.time == kNever) return;
    ever_.join(edge.low, edge.high);
    times_[edge.low * stride_ + edge.high] = times_[edge.high * stride_ + edge.low] =
        edge.time;
    if (edge.time > edge_.time) return;
    now_.join(edge.low, edge.high);
    kept_now_.push_back(edge);
  }

 private:
  // Those of some vertices in word k that are adjacent to w at the time.
  Word adjacent(Index w, std::size_t k, Word among, double time) const {
    Word result = among & now_(w)[k];
    const Word later = among & ever_(w)[k] & ~result;
    if (later == 0) return result;
    const double* times = times_.data() + w * stride_ + k * kWordBits;
    Word beyond_four = later;
    for (int i = 0; i < 4; ++i) beyond_four &= beyond_four - 1;
    if (beyond_four != 0) return result | (later & lanes_.at_most(times, time));
    for_each_bit(later, 0,
                 [&](Index i) { result |= static_cast<Word>(times[i] <= time) << i; });
    return result;
  }

  RowOps ops_;
  LaneOps lanes_;
  BitMatrix now_;
  BitMatrix ever_;  // Also the later edges that were kept.
  Vec<Word> row_;
  std::size_t stride_;
  Vec<double> times_;
  Vec<Edge> kept_now_;
  Edge edge_ = Edge::closing(kNever);
};

// Neighbour lists, with rows over the open edge's common neighbours.
class ListStore {
 public:
  ListStore(Vec<Edge> edges, Vertex size) : neighbours_(size), times_(size) {
    parallel_sort(edges, [](const Edge& a, const Edge& b) {
      return std::tie(a.low, a.high) < std::tie(b.low, b.high);
    });
    for (const Edge& edge : edges) {
      checkpoint();
      for (const auto& [u, v] :
           {std::pair(edge.low, edge.high), std::pair(edge.high, edge.low)}) {
        neighbours_[u].push_back(v);
        times_[u].push_back(edge.time);
      }
    }
  }

  const RowOps& ops() const { return ops_; }
  Vertex vertex(Index i) const { return common_[i]; }

  void open(const Edge& edge) {
    common_.clear();
    arrivals_.clear();
    for_each_common(
        neighbours_[edge.low], neighbours_[edge.high], [&](std::size_t i, std::size_t j) {
          const double time = std::max(times_[edge.low][i], times_[edge.high][j]);
          if (time == kNever) return;
          common_.push_back(neighbours_[edge.low][i]);
          arrivals_.push_back(time);
        });
    ops_.resize(common_.size());
  }

  void link(double time, Word* link, Word* late) const {
    std::fill_n(link, ops_.words(), 0);
    std::fill_n(late, ops_.words(), 0);
    for (Index i = 0; i < common_.size(); ++i)
      set_bit(arrivals_[i] <= time ? link : late, i);
  }

  double arrival(Index y) const { return arrivals_[y]; }

  double time(Index x, Index y) const {
    const std::size_t k = place(common_[x], common_[y]);
    const Vec<Vertex>& near = neighbours_[common_[x]];
    return k < near.size() && near[k] == common_[y] ? times_[common_[x]][k] : kNever;
  }

  const Word* row(Index w, double time) {
    row_.assign(ops_.words(), 0);
    set_bit(row_.data(), w);
    for_each_common(common_, neighbours_[common_[w]], [&](std::size_t i, std::size_t j) {
      if (times_[common_[w]][j] <= time) set_bit(row_.data(), static_cast<Index>(i));
    });
    return row_.data();
  }

  Index dominator(const Word* link, double time, Word* scratch) {
    auto rows = [&](Index w) { return row(w, time); };
    const Apex apex = find_apex(ops_, link, rows, scratch);
    return apex.dominates ? apex.vertex : kNone;
  }

  void close(const Edge& edge) {
    times_[edge.low][place(edge.low, edge.high)] =
        times_[edge.high][place(edge.high, edge.low)] = edge.time;
  }

 private:
  std::size_t place(Vertex u, Vertex v) const {
    return static_cast<std::size_t>(
        std::lower_bound(neighbours_[u].begin(), neighbours_[u].end(), v) -
        neighbours_[u].begin());
  }

  RowOps ops_;
  Vec<Vec<Vertex>> neighbours_;
  Vec<Vec<double>> times_;
  Vec<Vertex> common_;
  Vec<double> arrivals_;
  Vec<Word> row_;
};

}  // namespace barmatch

#endif
