#include "core/flag/tree/axis_links.h"

#include "core/flag/tree/axis_search.h"
#include "core/flag/tree/link_test.h"
#include "core/flag/tree/tuning.h"

namespace barmatch {

AxisLinks::AxisLinks(const PointTree& tree, const Pairing& pairing, Axes::Mesh mesh,
                     double from, double steps)
    : tree_(tree),
      pairing_(pairing),
      axes_(tree, pairing, std::move(mesh), from),
      steps_left_(static_cast<std::int64_t>(std::min(steps, 1e18))) {}

void AxisLinks::admit(double from) {
  const double step = std::sqrt(tree_.length_at(from));
  std::map<std::array<double, 3>, Search> by_place;
  for (Axis& axis : axes_.take(from)) {
    const Point place = (1 / step) * axis.edges[0].centre;
    Search& search =
        by_place[{std::floor(place.x), std::floor(place.y), std::floor(place.z)}];
    search.wanted += tuned::kCrossingsPerAxis;
    search.axes.push_back(std::move(axis));
  }
  for (auto& entry : by_place) queue_.emplace(from, std::move(entry.second));
}

// Drops the axes that have become zero. The others wait until one of their loops is born.
double AxisLinks::first_birth(Search& search, double from) {
  double birth = kNever;
  for (Axis& axis : search.axes) {
    pairing_.classes.quotient.normalize(axis.boundary);
    if (surely_above(axis.end) < surely_below(tree_.length_at(from))) {
      BARMATCH_INVARIANT(axis.boundary.empty());
      axis.boundary.clear();
    }
    for (const Entry& entry : axis.boundary)
      birth = std::min(birth, pairing_.module.birth[entry.index]);
  }
  search.axes.erase(
      std::remove_if(search.axes.begin(), search.axes.end(),
                     [](const Axis& axis) { return axis.boundary.empty(); }),
      search.axes.end());
  return birth;
}

std::optional<double> AxisLinks::advance(double from, Cells& out) {
  if (axes_.next_start() <= from) admit(from);
  std::vector<Search> due;
  while (!queue_.empty() && queue_.begin()->first <= from) {
    Search search = std::move(queue_.extract(queue_.begin()).mapped());
    const double birth = first_birth(search, from);
    if (birth <= tuned::kBirthsAhead * from) {
      due.push_back(std::move(search));
    } else if (birth < kNever) {
      queue_.emplace(birth, std::move(search));
    }
  }
  std::vector<Crossings> crossings(due.size());
  std::vector<Cells> found(due.size(), Cells(2));
  parallel_each(due.size(), 1, [&](Index k) {
    crossings[k] = first_crossings(tree_, due[k].axes, from, due[k].wanted, steps_left_);
    LinkTest test(tree_);
    for (const auto& [u, v] : crossings[k].edges) {
      checkpoint();
      if ((steps_left_ -= tuned::kAxisStepsPerLink) < 0) break;
      test.settle(u, v, {kNone, kNone}, found[k]);
    }
  });
  if (steps_left_ < 0) return std::nullopt;
  for (std::size_t k = 0; k < due.size(); ++k) {
    out.append(found[k]);
    if (crossings[k].edges.size() >= due[k].wanted)
      due[k].wanted *= tuned::kCrossingsGrowth;
    queue_.emplace(crossings[k].close, std::move(due[k]));
  }
  return std::min(axes_.next_start(), queue_.empty() ? kNever : queue_.begin()->first);
}

}  // namespace barmatch
