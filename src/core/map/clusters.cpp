#include "core/map/clusters.h"

#include <utility>

#include "core/algebra/tree_matching.h"

namespace barmatch {
namespace {

class Merger {
 public:
  Merger(Span<double> births, Span<Edge> edges, Span<Index> ranks)
      : edges_(edges), nodes_(births.size()), by_size_(ranks.empty()) {
    for (Index v = 0; v < nodes_.size(); ++v)
      nodes_[v] = {births[v], v, by_size_ ? kNone - 1 : ranks[v]};
    result_.clusters.owner.assign(births.size(), kNone);
    absorbed_.reserve(births.size());
    result_.forest.reserve(births.size());
  }

  Merges run() && {
    for (std::size_t first = 0, last = 0; first < edges_.size(); first = last) {
      for (; last < edges_.size() && edges_[last].time == edges_[first].time; ++last) {
        constexpr std::size_t kAhead = 12;
        checkpoint(last);
        if (last + kAhead >= edges_.size()) continue;
        __builtin_prefetch(&nodes_[edges_[last + kAhead].low]);
        __builtin_prefetch(&nodes_[edges_[last + kAhead].high]);
      }
      if (last == first + 1) {
        merge_alone(static_cast<Index>(first));
      } else {
        merge_at_once(first, last);
      }
    }
    for (Vertex v = 0; v < nodes_.size(); ++v) {
      if (nodes_[v].up == v) end_cluster(v, kNever, kNone);
    }
    Clusters& clusters = result_.clusters;
    clusters.parent.assign(result_.bars.size(), kNone);
    for (std::size_t k = absorbed_.size(); k-- > 0;) {
      Index& own = clusters.owner[absorbed_[k].first];
      (own == kNone ? own : clusters.parent[own]) = clusters.owner[absorbed_[k].second];
    }
    return std::move(result_);
  }

 private:
  struct Node {
    double birth;
    Vertex up;
    Index rank;
  };
  // An edge between two clusters as they were before its time.
  struct Bridge {
    Vertex a;
    Vertex b;
    Index edge;
    Vertex younger;
  };

  Vertex find(Vertex v) {
    while (nodes_[v].up != v) v = nodes_[v].up = nodes_[nodes_[v].up].up;
    return v;
  }

  // Letting the larger cluster be the elder keeps the tree shallow, so F sparse.
  Vertex unite(Vertex elder, Vertex younger) {
    if (std::tie(nodes_[younger].birth, nodes_[younger].rank, younger) <
        std::tie(nodes_[elder].birth, nodes_[elder].rank, elder))
      std::swap(elder, younger);
    nodes_[younger].up = elder;
    if (by_size_) nodes_[elder].rank -= kNone - nodes_[younger].rank;
    return younger;
  }

  void end_cluster(Vertex seed, double time, Index edge) {
    if (nodes_[seed].birth >= time) return;
    result_.clusters.owner[seed] = static_cast<Index>(result_.bars.size());
    result_.clusters.seed.push_back(seed);
    result_.bars.push_back({nodes_[seed].birth, time});
    result_.ends.push_back(edge);
  }

  // The usual case, of an edge that shares its time with no other.
  void merge_alone(Index edge) {
    const Vertex a = find(edges_[edge].low);
    const Vertex b = find(edges_[edge].high);
    if (a == b) return;
    const Vertex younger = unite(a, b);
    result_.forest.push_back(edge);
    end_cluster(younger, edges_[edge].time, edge);
    absorbed_.emplace_back(younger, nodes_[younger].up);
  }

  void merge_at_once(std::size_t first, std::size_t last) {
    bridges_.clear();
    for (auto k = static_cast<Index>(first); k < last; ++k) {
      const Vertex a = find(edges_[k].low);
      const Vertex b = find(edges_[k].high);
      if (a != b) bridges_.push_back({a, b, k, kNone});
    }
    const double time = edges_[first].time;
    std::size_t kept = 0;
    bool ends_bars = false;
    for (Bridge bridge : bridges_) {
      const Vertex a = find(bridge.a);
      const Vertex b = find(bridge.b);
      if (a == b) continue;
      bridge.younger = unite(a, b);
      ends_bars = ends_bars || nodes_[bridge.younger].birth < time;
      result_.forest.push_back(bridge.edge);
      bridges_[kept++] = bridge;
    }
    bridges_.resize(kept);
    const bool tangled = kept > 1 && ends_bars;
    if (tangled) point_to_survivors();
    for (const Bridge& bridge : bridges_) {
      const Vertex v = bridge.younger;
      end_cluster(
          v, time,
          tangled ? bridges_[std::exchange(stubs_[v], {}).sum].edge : bridge.edge);
      absorbed_.emplace_back(v, find(v));
    }
  }

  // Gives each cluster that ends a bridge that touches it, by peeling off leaves.
  void point_to_survivors() {
    stubs_.resize(nodes_.size());
    const auto count = [&](Vertex v, Index bridge, Index change) {
      if (nodes_[v].up == v) return;
      stubs_[v].count += change;
      stubs_[v].sum ^= bridge;
    };
    for (Index k = 0; k < bridges_.size(); ++k) {
      count(bridges_[k].a, k, 1);
      count(bridges_[k].b, k, 1);
    }
    for (const Bridge& start : bridges_) {
      for (Vertex v = start.younger; stubs_[v].count == 1;) {
        const Index k = stubs_[v].sum;
        stubs_[v].count = 0;
        v = bridges_[k].a == v ? bridges_[k].b : bridges_[k].a;
        count(v, k, kNone);
      }
    }
  }

  struct Stub {
    Index count = 0;
    Index sum = 0;  // The exclusive or of the bridges' numbers.
  };
  Span<Edge> edges_;
  Vec<Node> nodes_;
  bool by_size_;
  Vec<Bridge> bridges_;
  Vec<Stub> stubs_;
  Vec<std::pair<Vertex, Vertex>> absorbed_;
  Merges result_;
};

// For each bar its place in `kept` or, if it is left out, that of its nearest ancestor.
Vec<Index> renumbering(const Clusters& clusters, Span<Index> kept, Vec<Index>& parents) {
  Vec<Index> number = positions_in(kept, clusters.parent.size());
  parents.assign(kept.size(), kNone);
  for (std::size_t bar = number.size(); bar-- > 0;) {
    const Index parent = clusters.parent[bar];
    if (parent != kNone)
      (number[bar] == kNone ? number[bar] : parents[number[bar]]) = number[parent];
  }
  return number;
}

Index through(const Vec<Index>& table, Index i) { return i == kNone ? kNone : table[i]; }

}  // namespace

Merges merge_clusters(Span<double> births, Span<Edge> edges, Span<Index> ranks) {
  const Stage stage("clusters");
  return Merger(births, edges, ranks).run();
}

void reorder_like(Merges& merges, const Merges& model) {
  const std::size_t count = merges.bars.size();
  // For each bar, the last bar of the model whose seed lies in its cluster. That one
  // holds the model's eldest vertex of the cluster.
  Vec<Index> eldest(count, 0);
  for (Index bar = 0; bar < count; ++bar)
    eldest[merges.clusters.owner[model.clusters.seed[bar]]] = bar;
  Vec<Index> order(count, kNone);
  Vec<Index> displaced;
  for (Index bar = 0; bar < count; ++bar) {
    const Index like = eldest[bar];
    if (model.bars[like] == merges.bars[bar] && order[like] == kNone) {
      order[like] = bar;
    } else {
      displaced.push_back(bar);
    }
    const Index parent = merges.clusters.parent[bar];
    if (parent != kNone) eldest[parent] = std::max(eldest[parent], like);
  }
  // The other clusters have the intervals of the positions that are still free.
  Vec<Index> free;
  for (Index bar = 0; bar < count; ++bar) {
    if (order[bar] == kNone) free.push_back(bar);
  }
  free = gather(free, column_order(gather(model.bars, free)));
  displaced = gather(displaced, column_order(gather(merges.bars, displaced)));
  for (std::size_t k = 0; k < free.size(); ++k) order[free[k]] = displaced[k];
  merges.bars = gather(merges.bars, order);
  merges.ends = gather(merges.ends, order);
  merges.clusters = renumbered(merges.clusters, order);
}

Barcode cluster_barcode(const Merges& merges, Span<Edge> edges) {
  Barcode barcode{merges.bars, {}, Vec<EndEdges>(merges.bars.size()), {}};
  for (std::size_t k = 0; k < merges.bars.size(); ++k) {
    const Vertex seed = merges.clusters.seed[k];
    barcode.end_edges[k] = {{seed, seed}, kNowhere};
    if (merges.ends[k] != kNone)
      barcode.end_edges[k].death = {edges[merges.ends[k]].low,
                                    edges[merges.ends[k]].high};
  }
  return barcode;
}

Clusters renumbered(const Clusters& clusters, Span<Index> kept) {
  Clusters result{clusters.owner, {}, gather(clusters.seed, kept)};
  const Vec<Index> number = renumbering(clusters, kept, result.parent);
  for (Index& bar : result.owner) bar = through(number, bar);
  return result;
}

Chains cluster_cycles(const Clusters& clusters, Span<Index> bars, Field field) {
  Chains cycles(1);
  for (const Index bar : bars) {
    cycles.vertices.push_back(clusters.seed[bar]);
    cycles.coefficients.push_back(1);
    if (clusters.parent[bar] != kNone) {
      cycles.vertices.push_back(clusters.seed[clusters.parent[bar]]);
      cycles.coefficients.push_back(field.sign(1));
    }
    cycles.close_chain();
  }
  return cycles;
}

void append_path(const Clusters& tree, Index plus, Index minus, Field field,
                 Column& out) {
  // The two ways to the root cancel from where they meet.
  while (plus != minus) {
    Index& lower = plus < minus ? plus : minus;
    out.push_back({lower, field.sign(plus < minus ? 0 : 1)});
    lower = tree.parent[lower];
  }
}

SparseMatrix TreeMap::matrix(Field field) const {
  SparseMatrix result;
  for (Index j = 0; j < places.size(); ++j) {
    checkpoint(j);
    append_path(to, places[j], through(places, from.parent[j]), field, result.entries);
    result.close_column();
  }
  return result;
}

Partners TreeMap::pivots(Span<Index> columns, Span<Index> rows) const {
  Vec<Index> parents;
  const Vec<Index> number = renumbering(to, rows, parents);
  Vec<std::pair<Index, Index>> ends(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    ends[k] = {through(number, places[columns[k]]),
               through(number, through(places, from.parent[columns[k]]))};
  }
  return tree_matching(parents, ends);
}

}  // namespace barmatch
