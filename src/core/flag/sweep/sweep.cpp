#include "core/flag/sweep/sweep.h"

#include "core/flag/sweep/forecast.h"

namespace barmatch {
namespace {

// One thread's graph at the current moment, over some of the vertices.
class Sweeper {
 public:
  Sweeper(Rule rule, std::size_t top) : rule_(rule), top_(top) {}

  void open(Span<Vertex> vertices) {
    vertices_ = vertices;
    ops_.resize(vertices.size());
    rows_.reset(vertices.size(), vertices.size());
    rows_.add_diagonal(static_cast<Index>(vertices.size()));
    scratch_.reshape(3 * std::min(top_, vertices.size()) + 3, vertices.size());
  }

  // Edges are in the numbering of the open vertices, and come in order.
  void insert(const Edge& edge) { rows_.join(edge.low, edge.high); }

  void examine(const Edge& edge) {
    edge_ = {edge.time, vertices_[edge.low], vertices_[edge.high]};
    first_apex_ = kNone;
    if (!ops_.intersect(scratch_(0), rows_(edge.low), rows_(edge.high))) return emit();
    if (rule_ != Rule::connected) return descend(0);
    find_components(ops_, scratch_(0), rows_, scratch_(1), scratch_(2), firsts_);
    if (firsts_.size() == 1) return;
    for (const Index x : firsts_) emit_with(x);
  }

  // Of the edge that was examined last. An empty link and Rule::connected have no apex.
  const Edge& edge() const { return edge_; }
  Vertex first_apex() const { return first_apex_; }

  CriticalCells found;

 private:
  // The link of edge_ and path_ is row 3 * depth of the scratch, and is not empty.
  void descend(std::size_t depth) {
    checkpoint(++steps_);
    Word* const set = scratch_(3 * depth);
    Word* const outside = scratch_(3 * depth + 1);
    Word* const inside = scratch_(3 * depth + 2);
    const Apex apex = choose_apex(rule_, ops_, set, rows_, outside);
    if (depth == 0) first_apex_ = vertices_[apex.vertex];
    if (apex.dominates) return;
    ops_.subtract(outside, set, rows_(apex.vertex));
    ops_.intersect(inside, set, rows_(apex.vertex));
    const bool last = depth + 2 == top_;
    ops_.for_each(outside, [&](Index w) {
      if (last ? ops_.first_common(inside, rows_(w)) == kNone
               : !ops_.intersect(scratch_(3 * depth + 3), inside, rows_(w))) {
        emit_with(w);
      } else if (!last) {
        path_.push_back(vertices_[w]);
        descend(depth + 1);
        path_.pop_back();
      }
      set_bit(inside, w);
    });
  }

  void emit() {
    while (found.size() <= path_.size()) found.emplace_back(found.size() + 1);
    found[path_.size()].add(edge_, path_.data());
  }

  void emit_with(Index w) {
    path_.push_back(vertices_[w]);
    emit();
    path_.pop_back();
  }

  Rule rule_;
  std::size_t top_;
  Span<Vertex> vertices_;
  RowOps ops_;
  BitMatrix rows_;
  BitMatrix scratch_;
  Edge edge_{};
  Vertex first_apex_ = kNone;
  Vec<Vertex> path_;
  Vec<Index> firsts_;
  std::size_t steps_ = 0;
};

CriticalCells collect(PerWorker<Sweeper>& sweepers) {
  CriticalCells all{Cells(1)};
  sweepers.each([&](Sweeper& sweeper) {
    for (std::size_t k = 0; k < sweeper.found.size(); ++k) {
      if (k == all.size()) all.emplace_back(k + 1);
      all[k].append(sweeper.found[k]);
    }
    sweeper.found.clear();
  });
  for (Cells& cells : all) cells.sort();
  return all;
}

// A run of vertices, with every vertex that the links of their edges can hold.
class Tile {
 public:
  explicit Tile(const SparseGraph& graph) : graph_(graph), local_(graph.size(), kNone) {}

  // Takes vertices from `first` on until the tile is full; returns the next one.
  Vertex gather(Vertex first, Vertex last) {
    for (const Vertex v : vertices) local_[v] = kNone;
    vertices.clear();
    first_ = last_ = first;
    for (std::size_t room = 256; last_ < last && vertices.size() < room; ++last_) {
      room = std::max(room, 8 * std::min<std::size_t>(graph_.degree(last_), 1024));
      add_links_of(last_);
    }
    std::sort(vertices.begin(), vertices.end());
    for (Index i = 0; i < vertices.size(); ++i) local_[vertices[i]] = i;
    list_edges();
    return last_;
  }

  bool owns(const Edge& edge) const {
    const Vertex u = owner(vertices[edge.low], vertices[edge.high]);
    return first_ <= u && u < last_;
  }

  Vec<Vertex> vertices;
  Vec<Edge> edges;

 private:
  static constexpr std::size_t kHub = 256;
  static constexpr Index kFewInBucket = 16;

  // A hub leaves its edges to their other ends, so its neighbourhood is never a tile.
  Vertex owner(Vertex low, Vertex high) const {
    const std::size_t degree = graph_.degree(low);
    return degree > kHub && degree > 2 * graph_.degree(high) ? high : low;
  }

  void add(Vertex v) {
    if (local_[v] != kNone) return;
    local_[v] = 0;
    vertices.push_back(v);
  }

  void add_links_of(Vertex u) {
    const Span<Vertex> near = graph_.neighbours(u);
    add(u);
    const auto owned = [&](Vertex v) {
      return owner(std::min(u, v), std::max(u, v)) == u;
    };
    if (near.size() <= kHub || std::count_if(near.begin(), near.end(), owned) > 32) {
      for (const Vertex v : near) add(v);
      return;
    }
    for (const Vertex v : near) {
      if (!owned(v)) continue;
      add(v);
      for_each_common(near, graph_.neighbours(v),
                      [&](std::size_t i, std::size_t /*j*/) { add(near[i]); });
    }
  }

  void list_edges() {
    edges.clear();
    for (Index i = 0; i < vertices.size(); ++i) {
      const Span<Vertex> near = graph_.neighbours(vertices[i]);
      const Span<double> times = graph_.times(vertices[i]);
      if (near.size() > 16 * vertices.size()) {
        for_each_common(near, vertices, [&](std::size_t k, std::size_t j) {
          if (i < j) edges.push_back({times[k], i, static_cast<Index>(j)});
        });
        continue;
      }
      // Whether a neighbour is in the tile is too irregular for a branch.
      std::size_t count = edges.size();
      const auto above = static_cast<std::size_t>(
          std::upper_bound(near.begin(), near.end(), vertices[i]) - near.begin());
      edges.resize(count + near.size() - above);
      for (std::size_t k = above; k < near.size(); ++k) {
        edges[count] = {times[k], i, local_[near[k]]};
        count += local_[near[k]] != kNone ? 1 : 0;
      }
      edges.resize(count);
    }
    sort_edges();
  }

  // Deals the edges into buckets of equal spans of time, which leaves little to compare.
  void sort_edges() {
    double first = kNever;
    double last = -kNever;
    for (const Edge& edge : edges) {
      first = std::min(first, edge.time);
      last = std::max(last, edge.time);
    }
    const double rate = 2.0 * static_cast<double>(edges.size()) / (last - first);
    if (edges.size() > 1 << 20 || !(rate > 0 && rate < kNever))
      return parallel_sort(edges);
    const auto bucket = [&](const Edge& edge) {
      return static_cast<Index>((edge.time - first) * rate);
    };
    starts_.assign(2 * edges.size() + 2, 0);
    for (const Edge& edge : edges) ++starts_[bucket(edge)];
    const Index fullest = *std::max_element(starts_.begin(), starts_.end());
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    dealt_.resize(edges.size());
    for (const Edge& edge : edges) dealt_[--starts_[bucket(edge)]] = edge;
    edges.swap(dealt_);
    for (std::size_t k = 0; fullest > kFewInBucket && k + 1 < starts_.size(); ++k) {
      if (starts_[k + 1] - starts_[k] > kFewInBucket)
        std::sort(edges.data() + starts_[k], edges.data() + starts_[k + 1]);
    }
    for (std::size_t i = 1; i < edges.size(); ++i) {
      for (std::size_t k = i; k > 0 && edges[k] < edges[k - 1]; --k)
        std::swap(edges[k], edges[k - 1]);
    }
  }

  const SparseGraph& graph_;
  Vec<Index> starts_;
  Vec<Edge> dealt_;
  Vec<Index> local_;
  Vertex first_ = 0;
  Vertex last_ = 0;
};

CriticalCells sweep_sorted(Span<Edge> edges, Vertex size, const Sweeper& fresh,
                           const Stage& stage) {
  const Vec<Vertex> everyone = identity_order(size);
  PerWorker<Sweeper> sweepers;
  PerWorker<std::size_t> inserted;
  // Each thread inserts all the edges, and examines only its own slices.
  parallel_for(edges.size(), 512,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 stage.report(first, edges.size());
                 Sweeper& sweeper = sweepers.get(worker, fresh);
                 std::size_t& next = inserted.get(worker);
                 if (next == 0) sweeper.open(everyone);
                 for (; next < last; ++next) {
                   checkpoint(next);
                   if (next >= first) sweeper.examine(edges[next]);
                   sweeper.insert(edges[next]);
                 }
               });
  return collect(sweepers);
}

}  // namespace

CriticalCells sweep_whole(const Graph& graph, Rule rule, std::size_t top) {
  const Stage stage("collapse");
  Vec<Edge> edges = graph.edges();
  parallel_sort(edges);
  check_sweep(graph, rule, {edges.size(), graph.size(), top},
              [&](std::uint64_t seed) { return edges[scramble(seed) % edges.size()]; });
  const auto sweep = [&](Span<Edge> some, Vertex size) {
    return sweep_sorted(some, size, Sweeper(rule, top), stage);
  };
  check_cohomology(graph.size(), edges, top, sweep);
  return sweep(edges, graph.size());
}

CriticalCells sweep_tiles(SparseGraph& graph, Rule rule, std::size_t top) {
  const Stage stage("collapse");
  check_sweep(graph, rule,
              {graph.edge_count(), 16 * graph.edge_count() / (graph.size() + 1), top},
              [&](std::uint64_t seed) { return graph.random_edge(seed); });
  if (rule != Rule::connected) graph.keep_apexes();
  PerWorker<Sweeper> sweepers;
  PerWorker<Tile> tiles;
  parallel_for(graph.size(), std::clamp<std::size_t>(graph.size() / 16, 256, 2048),
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 Sweeper& sweeper = sweepers.get(worker, rule, top);
                 Tile& tile = tiles.get(worker, graph);
                 for (auto next = static_cast<Vertex>(first); next < last;) {
                   stage.report(next, graph.size());
                   next = tile.gather(next, static_cast<Vertex>(last));
                   sweeper.open(tile.vertices);
                   for (std::size_t k = 0; k < tile.edges.size(); ++k) {
                     checkpoint(k);
                     if (tile.owns(tile.edges[k])) {
                       sweeper.examine(tile.edges[k]);
                       if (sweeper.first_apex() != kNone)
                         graph.note_apex(sweeper.edge(), sweeper.first_apex());
                     }
                     sweeper.insert(tile.edges[k]);
                   }
                 }
               });
  return collect(sweepers);
}

}  // namespace barmatch
