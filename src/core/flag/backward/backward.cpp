#include "core/flag/backward/backward.h"

#include "core/base/parallel.h"
#include "core/flag/backward/stores.h"

namespace barmatch {
namespace {

template <class Store>
class Delayer {
 public:
  Delayer(Store store, Rule rule, CollapseLog& log)
      : store_(std::move(store)), rule_(rule), log_(log) {}

  // Moves the edge to the first time at which it is not removable, and returns that.
  double operator()(const Edge& edge) {
    store_.open(edge);
    const std::size_t words = store_.ops().words();
    link_.resize(words);
    late_.resize(words);
    scratch_.resize(2 * words);
    double time = edge.time;
    while (time < kNever) {
      store_.link(time, link_.data(), late_.data());
      const Index apex = find(time);
      if (apex == kNone) break;
      const double until = first_doubt(apex, edge.time);
      log_.push_back({edge.low, edge.high, store_.vertex(apex), time, until});
      time = until;
    }
    store_.close({time, edge.low, edge.high});
    return time;
  }

 private:
  // A vertex to collapse towards, or kNone if the rule does not hold.
  Index find(double time) {
    const RowOps& ops = store_.ops();
    if (ops.first(link_.data()) == kNone) return kNone;
    if (rule_ == Rule::dominated)
      return store_.dominator(link_.data(), time, scratch_.data());
    auto rows = [&](Index w) { return store_.row(w, time); };
    find_components(ops, link_.data(), rows, scratch_.data(),
                    scratch_.data() + ops.words(), firsts_);
    return firsts_.size() == 1 ? firsts_[0] : kNone;
  }

  // The first time at which a vertex joins the link without the rule holding for sure.
  double first_doubt(Index apex, double now) {
    const RowOps& ops = store_.ops();
    Word* const doubtful = scratch_.data();
    double first = kNever;
    if (!ops.subtract(doubtful, late_.data(), store_.row(apex, now))) return first;
    ops.for_each(doubtful, [&](Index y) {
      if (rule_ == Rule::connected &&
          ops.first_common(link_.data(), store_.row(y, now)) != kNone)
        return;
      const double arrival = store_.arrival(y);
      if (arrival < first && store_.time(apex, y) > arrival) first = arrival;
    });
    return first;
  }

  Store store_;
  Rule rule_;
  CollapseLog& log_;
  Vec<Word> link_;
  Vec<Word> late_;
  Vec<Word> scratch_;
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
  edges.erase(std::remove_if(edges.begin(), edges.end(),
                             [](const Edge& edge) { return edge.time == kNever; }),
              edges.end());
  parallel_sort(edges);
  return pass;
}

}  // namespace

Collapsed collapse_backward(Vec<Edge> edges, Vertex size, Rule rule, std::size_t passes,
                            bool on_bits) {
  Collapsed result{std::move(edges), {}, {}};
  parallel_sort(result.edges);
  result.log.reserve(result.edges.size() + result.edges.size() / 8);
  while (true) {
    const Pass pass = on_bits ? run_pass<BitStore>(result, size, rule)
                              : run_pass<ListStore>(result, size, rule);
    result.passes.push_back(pass);
    const bool pays = rule == Rule::dominated && 20 * pass.removed > pass.edges;
    const bool wanted = result.passes.size() < passes && pass.removed + pass.delayed > 0;
    if (!(passes == 0 ? pays : wanted)) return result;
  }
}

}  // namespace barmatch
