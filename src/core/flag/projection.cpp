#include "core/flag/projection.h"

#include <cstdlib>

#include "core/base/parallel.h"

namespace barmatch {

Projection::Projection(const CollapseLog& log, std::int64_t modulus, Prelude prelude)
    : log_(log),
      modulus_(modulus),
      prelude_(std::move(prelude)),
      by_edge_(order_by_comparing(
          log.size(), [&](Index k) { return std::pair(log[k].low, log[k].high); })) {}

// An edge may pass through several apexes, but only one holds at a given time.
Index Projection::first_collapse(const std::vector<Vertex>& simplex, double time) const {
  const auto ends = [this](Index k) { return std::pair(log_[k].low, log_[k].high); };
  Index first = kNone;
  for (std::size_t b = 1; b < simplex.size(); ++b) {
    for (std::size_t a = 0; a < b; ++a) {
      const std::pair edge(simplex[a], simplex[b]);
      auto k = std::partition_point(by_edge_.begin(), by_edge_.end(),
                                    [&](Index i) { return ends(i) < edge; });
      for (; k != by_edge_.end() && ends(*k) == edge; ++k) {
        if (log_[*k].from <= time && time < log_[*k].until) first = std::min(first, *k);
      }
    }
  }
  return first;
}

Projection::Chain Projection::operator()(const Chain& chain, double time) const {
  if (!prelude_) return replay(chain, time);
  const CollapseLog earlier = prelude_(chain);
  return replay(Projection(earlier, modulus_).replay(chain, time), time);
}

Projection::Chain Projection::replay(const Chain& chain, double time) const {
  // Simplices wait under the first collapse that touches them, and only ever move to
  // later ones. Those that nothing touches gather under kNone.
  std::map<Index, Chain> waiting{{kNone, {}}};
  const auto add = [&](const std::vector<Vertex>& simplex, std::int64_t value) {
    Chain& group = waiting[first_collapse(simplex, time)];
    std::int64_t& sum = group[simplex];
    sum += value;
    if (modulus_ > 0) sum = (sum % modulus_ + modulus_) % modulus_;
    if (std::abs(sum) > std::numeric_limits<std::int32_t>::max()) {
      throw BadInput("A coefficient outgrew R's integers. Give a `modulus`.");
    }
    if (sum == 0) group.erase(simplex);
  };
  for (const auto& [simplex, value] : chain) add(simplex, value);
  while (waiting.size() > 1) {
    const auto group = waiting.extract(waiting.begin());
    const Collapse& collapse = log_[group.key()];
    for (const auto& [simplex, value] : group.mapped()) {
      checkpoint();
      // [u, v, ...] becomes [x, v, ...] + [u, x, ...], which is flat if it held x.
      for (const Vertex end : {collapse.low, collapse.high}) {
        std::vector<Vertex> moved = simplex;
        std::replace(moved.begin(), moved.end(), end, collapse.apex);
        const Index swaps = orient(moved.data(), moved.size());
        if (swaps != kNone) add(moved, swaps % 2 == 0 ? value : -value);
      }
    }
  }
  return std::move(waiting[kNone]);
}

Chains Projection::operator()(const Chains& chains, Span<double> times) const {
  Chains result(chains.width);
  for (Index j = 0; j < chains.size(); ++j) {
    Chain chain;
    for (Index k = chains.start[j]; k < chains.start[j + 1]; ++k) {
      checkpoint();
      chain[{chains.simplex(k).begin(), chains.simplex(k).end()}] +=
          chains.coefficients[k];
    }
    for (const auto& [simplex, value] : (*this)(chain, times[j])) {
      result.vertices.insert(result.vertices.end(), simplex.begin(), simplex.end());
      result.coefficients.push_back(static_cast<Coefficient>(value));
    }
    result.close_chain();
  }
  return result;
}

}  // namespace barmatch
