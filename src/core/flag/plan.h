// Chooses how a filtration is stored and swept, and refuses what cannot fit.
#ifndef BARMATCH_CORE_FLAG_PLAN_H
#define BARMATCH_CORE_FLAG_PLAN_H

#include "core/flag/graph/graph.h"
#include "core/flag/sweep/link.h"
#include "core/geometry/points.h"
#include "core/map/side.h"

namespace barmatch {

enum class Storage { points, matrix, sparse, coded };
enum class Sweep {
  spanning_tree,
  spanning_pairs,
  windows,
  whole,
  tiles,
  tree,
  node_pairs,
  axes,
  plane
};

// For tests: overrides of the choices by size, used wherever they can apply. The tree
// sweep is then tuned for few points. As `node_pairs` it tests no crowded edge by itself,
// and as `axes` it uses those from the start.
struct Route {
  std::optional<Storage> storage;
  std::optional<Sweep> sweep;
};

inline Rule rule_for(const Settings& settings) {
  return !settings.collapse      ? Rule::none
         : settings.max_dim <= 1 ? Rule::connected
                                 : Rule::dominated;
}

struct Plan {
  Storage storage;
  Sweep sweep;
  Vec<Vertex> order;  // The caller's vertex for each internal number.
};

// Both depend on the input and the limits, never on the number of threads.
Plan plan_listed(const FlagData& data, const Settings& settings, const Route& route);
Plan plan_rips(const PairTimes& times, const Settings& settings, const Route& route);

// The plan for Sweep::plane or Sweep::tree, where one of them applies and pays.
std::optional<Plan> plan_tree(const Cloud& cloud, const Settings& settings,
                              const Route& route);

// Refuses if listing the edges, at so many bytes each, would exceed the budget.
void check_edges_fit(const PairTimes& times, double bytes_per_edge);

}  // namespace barmatch

#endif
