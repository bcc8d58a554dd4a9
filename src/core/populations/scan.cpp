#include "core/populations/scan.h"

#include <cmath>

#include "core/base/parallel.h"

namespace barmatch {

Vec<double> largest_ratios(const Ranges& branches, Index points, const Draws& draws) {
  const Stage stage("draws");
  Vec<double> n_log_n(std::size_t{points} + 1, 0);
  for (Index n = 1; n <= points; ++n) n_log_n[n] = n * std::log(n);
  // The log likelihood of `some` labels among `all` points, at their own share.
  const auto likelihood = [&](Index some, Index all) {
    return n_log_n[some] + n_log_n[all - some] - n_log_n[all];
  };
  Vec<double> largest(draws.given.size(), 0);
  PerWorker<Vec<Index>> sums;
  run_tasks(largest.size(), [&](std::size_t draw, std::size_t worker) {
    stage.report(draw, largest.size());
    Vec<Index>& before = sums.get(worker);  // The labels before each point.
    before.assign(n_log_n.size(), 0);
    for (const Index point : draws.given[draw]) before[point + 1] = 1;
    std::uint64_t counter = scramble(draws.seed + draw);
    double wanted = draws.count;
    auto left = static_cast<double>(draws.free.size());
    for (const Index point : draws.free) {
      const double uniform = static_cast<double>(scramble(counter++) >> 11) * 0x1p-53;
      const bool chosen = wanted == left || uniform * left < wanted;
      before[point + 1] = chosen ? 1 : 0;
      wanted -= before[point + 1];
      left -= 1;
    }
    std::partial_sum(before.begin(), before.end(), before.begin());
    const Index labels = before.back();
    const double pooled = likelihood(labels, points);
    double best = pooled;
    for (std::size_t b = 0; b < branches.size.size(); ++b) {
      const Index size = branches.size[b];
      const Index inside = before[branches.first[b] + size] - before[branches.first[b]];
      best = std::max(
          best, likelihood(inside, size) + likelihood(labels - inside, points - size));
    }
    largest[draw] = best - pooled;
  });
  return largest;
}

}  // namespace barmatch
