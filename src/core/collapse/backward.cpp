#include "core/collapse/backward.h"

#include "core/base/parallel.h"
#include "core/graph/sparse_graph.h"

namespace barmatch {
namespace {

// A vertex, and the time at which it joins a link or a neighbourhood.
using Arrival = std::pair<double, Index>;

// Both stores hold the graph without the open edge. open() gives its link now and the
// later arrivals, row() a neighbourhood at any time from now on, and close() puts the
// edge back at its new time.

class BitStore {
 public:
  BitStore(const Vec<Edge>& edges, Vertex size)
      : ops_(size), now_(size, size), ever_(size, size), scratch_(2, size), later_(size), times_(size) {
    now_.add_diagonal(size);
    for (std::size_t k = 0; k < edges.size(); ++k) {
      checkpoint(k);
      now_.join(edges[k].low, edges[k].high);
      ever_.join(edges[k].low, edges[k].high);
    }
  }

  const RowOps& ops() const { return ops_; }
  static Vertex vertex(Index i) { return i; }

  void open(const Edge& edge, Vec<Word>& link, Vec<Arrival>& arrivals) {
    if (edge.time != time_) {
      for (const Edge& kept : kept_now_) postpone(kept);
      kept_now_.clear();
      time_ = edge.time;
    }
    now_.part(edge.low, edge.high);
    ever_.part(edge.low, edge.high);
    link.resize(ops_.words());
    ops_.intersect(link.data(), now_(edge.low), now_(edge.high));
    Word* const late = scratch_(0);
    ops_.intersect(late, ever_(edge.low), ever_(edge.high));
    if (!ops_.subtract(late, late, link.data())) return;
    ops_.for_each(late, [&](Index y) { times_[y] = time_; });
    for (const Vertex end : {edge.low, edge.high}) {
      for (const auto& [time, y] : later_[end]) times_[y] = std::max(times_[y], time);
    }
    ops_.for_each(late, [&](Index y) { arrivals.emplace_back(times_[y], y); });
  }

  // Valid until the next call.
  const Word* row(Index w, double time) {
    if (time == time_) return now_(w);
    std::copy_n(now_(w), ops_.words(), scratch_(1));
    for (const auto& [when, y] : later_[w]) {
      if (when <= time) set_bit(scratch_(1), y);
    }
    return scratch_(1);
  }

  bool joined(Index x, Index y, double time) {
    return has_bit(now_(x), y) || (has_bit(ever_(x), y) && has_bit(row(x, time), y));
  }

  void close(const Edge& edge) {
    if (edge.time == kNever) return;
    ever_.join(edge.low, edge.high);
    if (edge.time > time_) return postpone(edge);
    now_.join(edge.low, edge.high);
    kept_now_.push_back(edge);
  }

 private:
  void postpone(const Edge& edge) {
    now_.part(edge.low, edge.high);
    later_[edge.low].emplace_back(edge.time, edge.high);
    later_[edge.high].emplace_back(edge.time, edge.low);
  }

  RowOps ops_;
  BitMatrix now_;
  BitMatrix ever_;  // Also the later edges that were kept.
  BitMatrix scratch_;
  Vec<Vec<Arrival>> later_;
  Vec<Edge> kept_now_;
  Vec<double> times_;
  double time_ = kNever;
};

// Its rows are over the open edge's common neighbours.
class ListStore {
 public:
  ListStore(Vec<Edge> edges, Vertex size) : neighbours_(size), times_(size) {
    parallel_sort(edges, [](const Edge& a, const Edge& b) { return std::tie(a.low, a.high) < std::tie(b.low, b.high); });
    for (const Edge& edge : edges) {
      checkpoint();
      for (const auto& [u, v] : {std::pair(edge.low, edge.high), std::pair(edge.high, edge.low)}) {
        neighbours_[u].push_back(v);
        times_[u].push_back(edge.time);
      }
    }
  }

  const RowOps& ops() const { return ops_; }
  Vertex vertex(Index i) const { return common_[i]; }

  void open(const Edge& edge, Vec<Word>& link, Vec<Arrival>& arrivals) {
    common_.clear();
    link.assign(words_for(std::min(neighbours_[edge.low].size(), neighbours_[edge.high].size())), 0);
    for_each_common(neighbours_[edge.low], neighbours_[edge.high], [&](std::size_t i, std::size_t j) {
      const double time = std::max(times_[edge.low][i], times_[edge.high][j]);
      if (time == kNever) return;
      const auto local = static_cast<Index>(common_.size());
      common_.push_back(neighbours_[edge.low][i]);
      if (time <= edge.time) return set_bit(link.data(), local);
      arrivals.emplace_back(time, local);
    });
    ops_.resize(common_.size());
  }

  const Word* row(Index w, double time) {
    row_.assign(ops_.words(), 0);
    set_bit(row_.data(), w);
    for_each_common(common_, neighbours_[common_[w]], [&](std::size_t i, std::size_t j) {
      if (times_[common_[w]][j] <= time) set_bit(row_.data(), static_cast<Index>(i));
    });
    return row_.data();
  }

  bool joined(Index x, Index y, double time) { return has_bit(row(x, time), y); }

  void close(const Edge& edge) {
    for (const auto& [u, v] : {std::pair(edge.low, edge.high), std::pair(edge.high, edge.low)}) {
      const auto place = std::lower_bound(neighbours_[u].begin(), neighbours_[u].end(), v);
      times_[u][static_cast<std::size_t>(place - neighbours_[u].begin())] = edge.time;
    }
  }

 private:
  RowOps ops_;
  Vec<Vec<Vertex>> neighbours_;
  Vec<Vec<double>> times_;
  Vec<Vertex> common_;
  Vec<Word> row_;
};

template <class Store>
class Delayer {
 public:
  Delayer(Store store, Rule rule, CollapseLog& log) : store_(std::move(store)), rule_(rule), log_(log) {}

  // Moves the edge to the first time at which it is not removable, and returns that.
  double operator()(const Edge& edge) {
    arrivals_.clear();
    store_.open(edge, link_, arrivals_);
    scratch_.resize(2 * store_.ops().words());
    std::sort(arrivals_.begin(), arrivals_.end());
    double time = edge.time;
    next_ = 0;
    for (Index apex = find(time); apex != kNone; apex = find(time)) {
      const double from = time;
      time = admit_while_served(apex);
      log_.push_back({edge.low, edge.high, store_.vertex(apex), from, time});
      if (time == kNever) break;
    }
    store_.close({time, edge.low, edge.high});
    return time;
  }

 private:
  // A vertex to collapse towards, or kNone if the rule does not hold.
  Index find(double time) {
    const RowOps& ops = store_.ops();
    if (ops.first(link_.data()) == kNone) return kNone;
    auto rows = [&](Index w) { return store_.row(w, time); };
    if (rule_ == Rule::dominated) {
      const Apex apex = find_apex(ops, link_.data(), rows, scratch_.data());
      return apex.dominates ? apex.vertex : kNone;
    }
    find_components(ops, link_.data(), rows, scratch_.data(), scratch_.data() + ops.words(), firsts_);
    return firsts_.size() == 1 ? firsts_[0] : kNone;
  }

  // Lets the arrivals into the link, up to the first time that casts doubt on the rule.
  double admit_while_served(Index apex) {
    while (next_ < arrivals_.size()) {
      const double time = arrivals_[next_].first;
      bool served = true;
      for (; next_ < arrivals_.size() && arrivals_[next_].first == time; ++next_) {
        const Index y = arrivals_[next_].second;
        served = served && (store_.joined(apex, y, time) ||
                            (rule_ == Rule::connected &&
                             store_.ops().first_common(link_.data(), store_.row(y, time)) != kNone));
        set_bit(link_.data(), y);
      }
      if (!served) return time;
    }
    return kNever;
  }

  Store store_;
  Rule rule_;
  CollapseLog& log_;
  Vec<Word> link_;
  Vec<Word> scratch_;
  Vec<Arrival> arrivals_;
  std::size_t next_ = 0;
  Vec<Index> firsts_;
};

template <class Store>
Pass run_pass(Collapsed& result, Vertex size, Rule rule) {
  const Stage stage("collapse, pass " + std::to_string(result.passes.size() + 1));
  Vec<Edge>& edges = result.edges;
  Delayer<Store> delay(Store(edges, size), rule, result.log);
  Pass pass{edges.size(), 0, 0};
  for (std::size_t k = edges.size(); k-- > 0;) {
    if (k % 64 == 0) stage.report(edges.size() - k, edges.size());
    const double time = delay(edges[k]);
    if (time > edges[k].time) ++(time == kNever ? pass.removed : pass.delayed);
    edges[k].time = time;
  }
  edges.erase(std::remove_if(edges.begin(), edges.end(), [](const Edge& edge) { return edge.time == kNever; }),
              edges.end());
  parallel_sort(edges);
  return pass;
}

}  // namespace

Collapsed collapse_backward(Vec<Edge> edges, Vertex size, Rule rule, std::size_t passes, bool on_bits) {
  Collapsed result{std::move(edges), {}, {}};
  parallel_sort(result.edges);
  result.log.reserve(result.edges.size() + result.edges.size() / 8);
  while (true) {
    const Pass pass = on_bits ? run_pass<BitStore>(result, size, rule) : run_pass<ListStore>(result, size, rule);
    result.passes.push_back(pass);
    const bool pays = rule == Rule::dominated && 20 * pass.removed > pass.edges;
    const bool wanted = result.passes.size() < passes && pass.removed + pass.delayed > 0;
    if (!(passes == 0 ? pays : wanted)) return result;
  }
}

}  // namespace barmatch
