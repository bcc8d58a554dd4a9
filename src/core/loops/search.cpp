#include "core/loops/search.h"

#include <queue>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

class Search {
 public:
  Search(std::unique_ptr<LoopGraph> graph, const Barcode& barcode, Field field,
         bool apart)
      : graph_(std::move(graph)),
        barcode_(barcode),
        field_(field),
        apart_(apart),
        node_of_(graph_->size(), kNone) {}

  Loop find(const LoopTask& task) {
    task_ = task;
    if (classes_.size() > kMostCached) {
      classes_.clear();
      known_.clear();
    }
    // Later on, the short ways round the hole may all enclose a younger bar too.
    Loop loop = find_at(task.scale);
    const double birth = barcode_.bars[task.bar].birth;
    return loop.empty() && birth < task.scale ? find_at(birth) : loop;
  }

 private:
  using Arc = LoopGraph::Arc;
  static constexpr std::size_t kMostCached = 1 << 22;
  static constexpr std::size_t kPage = 512;
  // How many roots are tried before a loop is found, and after the last better one.
  static constexpr std::size_t kMostRoots = 48;
  static constexpr std::size_t kFurtherRoots = 2;

  struct Node {
    Vertex vertex;
    Index parent;
    Arc arc;  // From the parent.
    double distance;
    Coefficient winding = 0;  // The bar's cocycle on the path from the root.
    bool settled = false;
  };
  struct Move {
    Vertex from;
    Arc arc;
  };
  // Where the class of an edge stands in `classes_`.
  struct Known {
    Index first = kNone;
    Index size = 0;
  };

  Loop find_at(double scale) {
    best_.clear();
    best_length_ = kNever;
    roots_.clear();
    const EndEdges& ends = barcode_.end_edges[task_.bar];
    for (const Vertex v : {ends.birth[0], ends.death[0], ends.death[1]}) {
      if (v != kNone) add_root(graph_->inner(v));
    }
    for (std::size_t k = 0, last = kMostRoots; k < std::min(last, roots_.size()); ++k) {
      const double before = best_length_;
      grow_from(roots_[k], scale);
      if (!(best_length_ < before)) continue;
      // The far side of a loop is the best place from which to shorten it.
      const Vertex far = best_[best_.size() / 2].from;
      if (std::find(roots_.begin(), roots_.end(), far) == roots_.end())
        roots_.insert(roots_.begin() + static_cast<std::ptrdiff_t>(k + 1), far);
      last = std::min(kMostRoots, k + 1 + kFurtherRoots);
    }
    Loop loop;
    for (const Move& move : best_) graph_->append_step(move.from, move.arc, loop);
    return loop;
  }

  void add_root(Vertex v) {
    if (roots_.size() < kMostRoots &&
        std::find(roots_.begin(), roots_.end(), v) == roots_.end())
      roots_.push_back(v);
  }

  // Dijkstra's algorithm, until no closing edge can give a shorter loop.
  void grow_from(Vertex root, double scale) {
    for (const Node& node : nodes_) node_of_[node.vertex] = kNone;
    nodes_.assign(1, {root, kNone, {root, kNone, true, 0}, 0});
    node_of_[root] = 0;
    using Queued = std::pair<double, Index>;
    std::priority_queue<Queued, Vec<Queued>, std::greater<>> queue;
    queue.emplace(0, 0);
    // Well beyond the first loop round the cocycle, another root is the better bet.
    for (double reach = kNever; !queue.empty();) {
      const auto [distance, u] = queue.top();
      queue.pop();
      if (nodes_[u].settled) continue;
      if (2 * distance >= std::min(best_length_, reach)) break;
      checkpoint();
      nodes_[u].settled = true;
      if (u != 0)
        nodes_[u].winding =
            field_.add(nodes_[nodes_[u].parent].winding, cocycle(nodes_[u].arc));
      arcs_.clear();
      graph_->arcs(nodes_[u].vertex, scale, arcs_);
      for (const Arc& arc : arcs_) {
        const double further = distance + arc.length;
        Index& w = node_of_[arc.to];
        if (w == kNone) {
          w = to_index(nodes_.size());
          nodes_.push_back({arc.to, u, arc, kNever});
        }
        if (!nodes_[w].settled) {
          if (further >= nodes_[w].distance) continue;
          nodes_[w] = {arc.to, u, arc, further};
          queue.emplace(further, w);
        } else if (arc.edge != nodes_[u].arc.edge &&
                   further + nodes_[w].distance < best_length_ &&
                   field_.add(nodes_[u].winding, cocycle(arc)) != nodes_[w].winding) {
          reach = std::min(reach, 2 * (further + nodes_[w].distance));
          consider(u, arc, w);
        }
      }
    }
  }

  // The loop from u over an arc to w, and back through the tree.
  void consider(Index u, const Arc& closing, Index w) {
    path_.assign(1, {nodes_[u].vertex, closing});
    Vec<Move> back;
    while (u != w) {
      const bool rises =
          std::pair(nodes_[w].distance, w) > std::pair(nodes_[u].distance, u);
      const Node& node = nodes_[rises ? w : u];
      const Vertex parent = nodes_[node.parent].vertex;
      if (rises) {
        back.push_back(
            {node.vertex, {parent, node.arc.edge, !node.arc.forwards, node.arc.length}});
      } else {
        path_.push_back({parent, node.arc});
      }
      (rises ? w : u) = node.parent;
    }
    std::reverse(path_.begin(), path_.end());
    path_.insert(path_.end(), back.begin(), back.end());
    double length = 0;
    sum_.clear();
    for (const Move& move : path_) {
      length += move.arc.length;
      for (const Entry& entry : class_of(move.arc.edge)) {
        if (entry.index == task_.bar) add_root(move.from);
        if (is_later(entry.index))
          sum_.push_back({entry.index,
                          move.arc.forwards ? entry.value : field_.negate(entry.value)});
      }
    }
    collect(sum_, field_);
    if (!sum_.empty()) return;
    // Rounding must not pass for progress.
    best_length_ = length * (1 - 1e-9);
    best_ = path_;
  }

  bool is_later(Index other) const {
    const Bar& a = barcode_.bars[other];
    const Bar& b = barcode_.bars[task_.bar];
    if (a.death != b.death) return a.death > b.death;
    const Vec<Index>& ranks = barcode_.death_ranks;
    if (b.death < kNever && ranks[other] != ranks[task_.bar])
      return ranks[other] > ranks[task_.bar];
    return other != task_.bar &&
           ((apart_ && b.death == kNever) ||
            std::pair(a.birth, other) > std::pair(b.birth, task_.bar));
  }

  Span<Entry> class_of(Index edge) {
    if (edge / kPage >= known_.size()) known_.resize(edge / kPage + 1);
    Vec<Known>& page = known_[edge / kPage];
    if (page.empty()) page.resize(kPage);
    Known& known = page[edge % kPage];
    if (known.first == kNone) {
      column_.clear();
      graph_->classify(edge, task_.scale, column_);
      known = {to_index(classes_.size()), to_index(column_.size())};
      classes_.insert(classes_.end(), column_.begin(), column_.end());
    }
    return {classes_.data() + known.first, known.size};
  }

  Coefficient cocycle(const Arc& arc) {
    const Span<Entry> values = class_of(arc.edge);
    const Entry* const entry =
        std::partition_point(values.begin(), values.end(),
                             [&](const Entry& e) { return e.index < task_.bar; });
    if (entry == values.end() || entry->index != task_.bar) return 0;
    return arc.forwards ? entry->value : field_.negate(entry->value);
  }

  std::unique_ptr<LoopGraph> graph_;
  const Barcode& barcode_;
  Field field_;
  bool apart_;
  LoopTask task_{};
  Vec<Vertex> roots_;
  Vec<Node> nodes_;
  Vec<Index> node_of_;
  Vec<Arc> arcs_;
  Vec<Move> path_;
  Vec<Move> best_;
  double best_length_ = kNever;
  // A class from an earlier scale still holds. It only has some dead bars too.
  // By edge, in pages that are made when a search first reaches them.
  Vec<Vec<Known>> known_;
  Column classes_;
  Column column_;
  Column sum_;
};

}  // namespace

std::vector<Loop> search_loops(const Barcode& barcode, Span<LoopTask> tasks, Field field,
                               bool apart,
                               const std::function<std::unique_ptr<LoopGraph>()>& make) {
  const Vec<Index> order =
      order_by(tasks.size(), [&](Index k) { return tasks[k].scale; });
  std::vector<Loop> loops(tasks.size());
  PerWorker<std::unique_ptr<Search>> searches;
  parallel_for(order.size(), 1 + order.size() / 256,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 std::unique_ptr<Search>& search = searches.get(worker);
                 if (!search)
                   search = std::make_unique<Search>(make(), barcode, field, apart);
                 for (; first < last; ++first)
                   loops[order[first]] = search->find(tasks[order[first]]);
               });
  return loops;
}

}  // namespace barmatch
