// Chooses how a filtration is stored and swept, and refuses what cannot fit.
#ifndef BARMATCH_CORE_PLAN_H
#define BARMATCH_CORE_PLAN_H

#include "core/algebra/field.h"
#include "core/collapse/link.h"
#include "core/graph/graph.h"
#include "core/graph/points.h"

namespace barmatch {

enum class Storage { points, matrix, sparse };
enum class Sweep { spanning_tree, spanning_pairs, windows, whole, tiles };

struct Settings {
  std::size_t max_dim = 1;
  Field field{2};
  bool collapse = true;
  double tolerance = 0;
  // For tests: overrides of the choices by size, used wherever they can apply.
  std::optional<Storage> storage;
  std::optional<Sweep> sweep;

  Rule rule() const {
    return !collapse ? Rule::none : max_dim <= 1 ? Rule::connected : Rule::dominated;
  }
};

struct Plan {
  Storage storage;
  Sweep sweep;
  Vec<Vertex> order;  // The caller's vertex for each internal number.
};

// Depends on the input and the limits, never on the number of threads.
Plan make_plan(const PairTimes& times, const Settings& settings);

std::unique_ptr<Graph> build_graph(const PairTimes& times, Storage storage,
                                   Span<Vertex> order);

// Refuses if listing the edges, at so many bytes each, would exceed the budget.
void check_edges_fit(const Filtration& filtration, double bytes_per_edge);

}  // namespace barmatch

#endif
