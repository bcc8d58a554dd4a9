#include "core/flag/graph/spanning.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

class Boruvka {
 public:
  explicit Boruvka(const PointGraph& graph)
      : graph_(graph),
        sets_(graph.size()),
        label_(identity_order(graph.size())),
        nearest_(graph.size(), {0.0, kNone}),
        bound_(graph.size()),
        uniform_(graph.levels()) {}

  Vec<Edge> run() {
    const Stage stage("spanning tree");
    Vec<Edge> edges;
    for (std::size_t before = kNone;
         edges.size() != before && edges.size() + 1 < graph_.size();) {
      before = edges.size();
      stage.report(edges.size(), graph_.size());
      start_round();
      parallel_for(graph_.size(), 1024,
                   [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                     for (auto u = static_cast<Vertex>(first); u < last; ++u) {
                       if (nearest_[u].second == kNone) look_out_from(u);
                     }
                   });
      join(edges);
    }
    return edges;
  }

 private:
  void start_round() {
    for (Vertex u = 0; u < graph_.size(); ++u) {
      label_[u] = sets_.find(u);
      bound_[u].store(graph_.threshold(), std::memory_order_relaxed);
    }
    // A nearest outsider that is still outside is still the nearest.
    for (Vertex u = 0; u < graph_.size(); ++u) {
      if (nearest_[u].second == kNone) continue;
      if (label_[nearest_[u].second] == label_[u]) {
        nearest_[u].second = kNone;
      } else {
        tighten(u);
      }
    }
    for (std::size_t level = 0; level < graph_.levels(); ++level) {
      const Vec<Index>& below = level == 0 ? label_ : uniform_[level - 1];
      const std::size_t shift = level == 0 ? 6 : 1;
      Vec<Index>& labels = uniform_[level];
      labels.resize(graph_.nodes(level));
      for (std::size_t i = 0; i < below.size(); ++i) {
        Index& label = labels[i >> shift];
        label = (i >> shift << shift) == i || label == below[i] ? below[i] : kNone;
      }
    }
  }

  // A lost update only leaves a looser bound, so this needs no lock.
  void tighten(Vertex u) {
    std::atomic<double>& bound = bound_[label_[u]];
    if (nearest_[u].first < bound.load(std::memory_order_relaxed)) {
      bound.store(nearest_[u].first, std::memory_order_relaxed);
    }
  }

  // Finds u's nearest outsider, unless its component already has a nearer one.
  void look_out_from(Vertex u) {
    const Index own = label_[u];
    std::pair<double, Vertex> best{bound_[own].load(std::memory_order_relaxed), kNone};
    if (nearest_[u].first > best.first) return;
    checkpoint();
    const Points& points = graph_.points();
    const LaneOps& ops = graph_.lane_ops();
    Lanes times;
    const auto bound = [&](std::size_t level, std::size_t node) {
      return uniform_[level][node] == own
                 ? kNever
                 : points.nearest(points.box(u), graph_.box(level, node));
    };
    const auto wanted = [&](double lower, Vertex first) {
      return std::pair(lower, first) < best;
    };
    graph_.search(u / kWordBits, bound, wanted, [&](std::size_t block) {
      if (uniform_[0][block] == own) return;
      graph_.blocks().distances(u, block, times.data());
      const Word near = ops.at_most(times.data(), best.first);
      if (near == 0) return;
      for_each_bit(near, block, [&](Vertex v) {
        times[v % kWordBits] = label_[v] == own ? kNever : times[v % kWordBits];
      });
      const double least = ops.least_larger(times.data(), times.data());
      if (least > best.first) return;
      best = std::min(best, {least, lowest_bit(ops.at_most(times.data(), least), block)});
    });
    nearest_[u] = best;
    if (best.second != kNone) tighten(u);
  }

  void join(Vec<Edge>& edges) {
    const auto exit_of = [&](Vertex u) {
      return Edge::between(u, nearest_[u].second, nearest_[u].first);
    };
    Vec<Vertex> chosen(graph_.size(), kNone);
    for (Vertex u = 0; u < graph_.size(); ++u) {
      Vertex& best = chosen[label_[u]];
      if (nearest_[u].second != kNone && (best == kNone || exit_of(u) < exit_of(best)))
        best = u;
    }
    for (const Vertex u : chosen) {
      if (u == kNone) continue;
      const Index a = sets_.find(u);
      const Index b = sets_.find(nearest_[u].second);
      if (a == b) continue;
      sets_.attach(std::max(a, b), std::min(a, b));
      edges.push_back(exit_of(u));
    }
  }

  const PointGraph& graph_;
  DisjointSets sets_;
  Vec<Index> label_;
  // A vertex's nearest outsider; with kNone, only a lower bound on its distance.
  Vec<std::pair<double, Vertex>> nearest_;
  Vec<std::atomic<double>> bound_;   // For each component, the shortest exit known.
  std::vector<Vec<Index>> uniform_;  // For each tree node, its one label or kNone.
};

// The vertices of a range that the tree has not reached, each with its best edge to it.
class Pool {
 public:
  Pool(const PairTimes& times, Vertex first, Vertex last) : times_(times) {
    if (times.points() != nullptr) blocks_.emplace(*times.points(), first, last);
    for (Vertex v = first; v < last; ++v) waiting_.push_back({kNever, kNone, v});
  }

  bool empty() const { return waiting_.empty(); }
  double least() const { return empty() ? kNever : waiting_[best_].time; }

  void offer(Vertex u) {
    Lanes lanes;
    for (std::size_t first = 0; first < waiting_.size(); first += kWordBits) {
      if (blocks_) blocks_->distances(u, first / kWordBits, lanes.data());
      for (std::size_t i = first; i < std::min(waiting_.size(), first + kWordBits); ++i) {
        Waiting& entry = waiting_[i];
        const double time = blocks_ ? lanes[i - first] : times_(u, entry.vertex);
        if (time < entry.time) entry = {time, u, entry.vertex};
      }
    }
    find_best();
  }

  Vertex take(Vec<Edge>& edges) {
    const Waiting taken = waiting_[best_];
    if (taken.time <= times_.cloud().threshold) {
      edges.push_back(Edge::between(taken.via, taken.vertex, taken.time));
    }
    if (blocks_) blocks_->copy_lane(waiting_.size() - 1, best_);
    waiting_[best_] = waiting_.back();
    waiting_.pop_back();
    find_best();
    return taken.vertex;
  }

 private:
  struct Waiting {
    double time;
    Vertex via;
    Vertex vertex;
  };
  void find_best() {
    best_ = 0;
    double least = kNever;
    for (std::size_t i = 0; i < waiting_.size(); ++i) {
      if (waiting_[i].time < least) {
        least = waiting_[i].time;
        best_ = i;
      }
    }
  }

  const PairTimes& times_;
  std::optional<PointBlocks> blocks_;
  Vec<Waiting> waiting_;
  std::size_t best_ = 0;
};

}  // namespace

Vec<Edge> spanning_edges_by_tree(const PointGraph& graph) { return Boruvka(graph).run(); }

// The pairs within and between a few ranges of vertices are independent problems,
// whose forests together contain a minimum one. Short ranges also stay in cache.
Vec<Edge> spanning_edges_by_pairs(const PairTimes& times) {
  const Stage stage("spanning tree");
  const std::size_t size = times.cloud().size;
  const std::size_t ranges = std::clamp<std::size_t>(size / 500, 2, 32);
  const auto start = [&](std::size_t range) {
    return static_cast<Vertex>(size * range / ranges);
  };
  std::vector<Vec<Edge>> found(ranges * ranges);
  run_tasks(found.size(), [&](std::size_t task, std::size_t /*worker*/) {
    const std::size_t a = task / ranges;
    const std::size_t b = task % ranges;
    if (a > b) return;
    stage.report(task, found.size());
    Pool left(times, start(a), start(a + 1));
    Pool right(times, start(b), start(a == b ? b : b + 1));
    while (!left.empty() || !right.empty()) {
      checkpoint();
      const bool from_left = !left.empty() && left.least() <= right.least();
      const Vertex u = (from_left ? left : right).take(found[task]);
      (from_left && a != b ? right : left).offer(u);
    }
  });
  Vec<Edge> edges;
  for (const Vec<Edge>& part : found) edges.insert(edges.end(), part.begin(), part.end());
  return edges;
}

}  // namespace barmatch
