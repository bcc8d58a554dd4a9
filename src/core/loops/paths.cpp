#include "core/loops/paths.h"

#include "core/algebra/forest.h"

namespace barmatch {
namespace {

void turn_round(Step& step, Field field) {
  std::swap(step.from, step.to);
  std::swap(step.copies[0], step.copies[1]);
  step.value = field.negate(step.value);
  for (double& x : step.way) x = -x;
}

}  // namespace

Loop steps_of(const Chains& chains, Index chain) {
  Loop loop;
  for (Index k = chains.start[chain]; k < chains.start[chain + 1]; ++k)
    loop.push_back({chains.simplex(k)[0], chains.simplex(k)[1], chains.coefficients[k]});
  return loop;
}

// No vertex of a cycle has just one edge, so a walk that never turns back meets itself.
// Subtracting that closed path removes an edge or more, and leaves a cycle.
Loop closed_paths(Loop cycle, Field field) {
  using Name = std::pair<Vertex, Index>;
  const auto from = [](const Step& step) { return Name(step.from, step.copies[0]); };
  const auto to = [](const Step& step) { return Name(step.to, step.copies[1]); };
  Vec<Name> names;
  for (const Step& step : cycle) names.insert(names.end(), {from(step), to(step)});
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  const auto local = [&](const Name& name) {
    return static_cast<Vertex>(std::lower_bound(names.begin(), names.end(), name) -
                               names.begin());
  };
  Vec<Edge> edges;
  for (const Step& step : cycle) edges.push_back({0, local(from(step)), local(to(step))});
  const Incidence incidence(edges, identity_order(edges.size()), to_index(names.size()));

  std::vector<Loop> pieces;
  Vec<Index> reached(names.size(), kNone);  // After how many steps of the walk.
  Vec<Index> walk;
  Vertex at = 0;
  const auto go_back_to = [&](std::size_t length) {
    for (; walk.size() > length; walk.pop_back()) {
      reached[at = local(from(cycle[walk.back()]))] = kNone;
    }
  };
  for (Index first = 0; first < cycle.size() || !walk.empty();) {
    checkpoint();
    if (walk.empty()) {
      if (cycle[first].value == 0) {
        ++first;
        continue;
      }
      at = local(from(cycle[first]));
    }
    Index next = kNone;
    for (const Incidence::Arc& arc : incidence[at]) {
      const Step& step = cycle[arc.edge];
      if (step.value == 0 || (!walk.empty() && arc.edge == walk.back())) continue;
      next = arc.edge;
      // A path that keeps its coefficient goes as a whole.
      const bool leaves = from(step) == names[at];
      if (walk.empty() ||
          (leaves ? step.value : field.negate(step.value)) == cycle[walk.back()].value)
        break;
    }
    if (next == kNone) throw BadInput("A loop is not closed.");
    if (from(cycle[next]) != names[at]) turn_round(cycle[next], field);
    reached[at] = to_index(walk.size());
    walk.push_back(next);
    at = local(to(cycle[next]));
    const Index start = reached[at];
    if (start == kNone) continue;
    const Coefficient value = cycle[walk[start]].value;
    Loop& piece = pieces.emplace_back();
    for (std::size_t k = start; k < walk.size(); ++k) {
      Step& step = cycle[walk[k]];
      piece.push_back({step.from, step.to, value, step.way});
      step.value = field.add(step.value, field.negate(value));
    }
    go_back_to(start);
  }
  std::stable_sort(pieces.begin(), pieces.end(),
                   [](const Loop& a, const Loop& b) { return a.size() > b.size(); });
  Loop result;
  for (Index k = 0; k < pieces.size(); ++k) {
    for (const Step& step : pieces[k]) result.emplace_back(step).piece = k;
  }
  return result;
}

}  // namespace barmatch
