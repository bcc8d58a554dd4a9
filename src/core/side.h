// The persistent homology of one filtration, in every degree up to a limit.
#ifndef BARMATCH_CORE_SIDE_H
#define BARMATCH_CORE_SIDE_H

#include "core/collapse/log.h"
#include "core/persistence/degree.h"
#include "core/plan.h"

namespace barmatch {

// Plain data, apart from the graph, which restore_graph() can rebuild.
struct Side {
  Plan plan;
  std::vector<Basis> degrees;      // May stop early, where no higher degree has a bar.
  Clusters clusters;               // For degree 0.
  std::vector<Cocycles> cocycles;  // From degree 1 on.
  std::unique_ptr<Graph> graph;
};

enum class Detail { bars, cycles, cocycles };

Side compute_side(const Filtration& filtration, const Settings& settings, Detail detail);

void restore_graph(Side& side, const Filtration& filtration, const Settings& settings);

// Writes cycles, in the caller's numbering and at rising times, in the side's basis.
// With a log, they come from the filtration that was collapsed to this side's. The
// columns may hold bars that are dead at their time.
SparseMatrix express_cycles(const Side& side, const Settings& settings,
                            const Projection* projection, const Chains& cycles,
                            Span<double> times);

}  // namespace barmatch

#endif
