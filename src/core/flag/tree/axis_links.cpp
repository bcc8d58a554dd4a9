#include "core/flag/tree/axis_links.h"

#include "core/flag/tree/axis_search.h"
#include "core/flag/tree/link_test.h"
#include "core/flag/tree/tuning.h"

namespace barmatch {

double AxisLinks::horizon(const PointTree& tree, const Cells& edges) {
  // The result relies on the square of this being over the margin of surely_below().
  constexpr double kLeastShare = 1e-6;
  constexpr double kFarFromUnderflow = 1e-200;
  if (edges.size() <= tree.repeats().size()) return 0;
  const double closest = edges.edge(tree.repeats().size()).time;
  return tree.length_at(closest) > kFarFromUnderflow ? closest / kLeastShare : 0;
}

AxisLinks::AxisLinks(const PointTree& tree, const Pairing& pairing, Axes::Mesh mesh,
                     double from, double steps)
    : tree_(tree),
      pairing_(pairing),
      axes_(tree, pairing, std::move(mesh), from),
      steps_left_(static_cast<std::int64_t>(std::min(steps, 1e18))) {}

std::optional<double> AxisLinks::advance(double from, Cells& out) {
  if (axes_.next_start() <= from) {
    for (Axis& axis : axes_.take(from))
      queue_.emplace(from, Search{std::move(axis), tuned::kFirstCrossings});
  }
  std::vector<Search> due;
  while (!queue_.empty() && queue_.begin()->first <= from) {
    Search search = std::move(queue_.extract(queue_.begin()).mapped());
    pairing_.classes.quotient.normalize(search.axis.boundary);
    // An axis waits until one of its loops is born.
    double birth = kNever;
    for (const Entry& entry : search.axis.boundary)
      birth = std::min(birth, pairing_.module.birth[entry.index]);
    if (birth <= from) {
      due.push_back(std::move(search));
    } else if (birth < kNever) {
      queue_.emplace(birth, std::move(search));
    }
  }
  Vec<double> closes(due.size());
  std::vector<Cells> found(due.size(), Cells(2));
  parallel_each(due.size(), 1, [&](Index k) {
    const Crossings crossings =
        first_crossings(tree_, due[k].axis, from, due[k].wanted, steps_left_);
    closes[k] = crossings.close;
    LinkTest test(tree_);
    for (const auto& [u, v] : crossings.edges) {
      checkpoint();
      if ((steps_left_ -= tuned::kAxisStepsPerLink) < 0) break;
      test.settle(u, v, {kNone, kNone}, found[k]);
    }
  });
  if (steps_left_ < 0) return std::nullopt;
  for (std::size_t k = 0; k < due.size(); ++k) {
    out.append(found[k]);
    due[k].wanted *= tuned::kCrossingsGrowth;
    if (closes[k] < kNever) queue_.emplace(closes[k], std::move(due[k]));
  }
  return std::min(axes_.next_start(), queue_.empty() ? kNever : queue_.begin()->first);
}

}  // namespace barmatch
