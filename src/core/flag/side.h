// The persistent homology of a flag filtration, in every degree up to a limit.
#ifndef BARMATCH_CORE_FLAG_SIDE_H
#define BARMATCH_CORE_FLAG_SIDE_H

#include "core/flag/filtration.h"
#include "core/flag/persistence/degree.h"
#include "core/flag/plane.h"
#include "core/flag/sweep/sweep.h"

namespace barmatch {

class FlagSide final : public Side {
 public:
  FlagSide(const FlagFiltration& filtration, const Settings& settings, Detail detail);
  FlagSide(const FlagFiltration& filtration, const Settings& settings, Archive& archive);

  Chains cycles(std::size_t degree, Span<Index> bars) const override;
  SparseMatrix express(std::size_t degree, const Images& images,
                       Span<double> times) const override;
  std::vector<Loop> tight_loops(Span<LoopTask> tasks) const override;
  Vec<double> stored_distances() const override;
  void transfer(Archive& archive) override;

 private:
  class Loops;

  Vec<Index> find_clusters(const FlagData& data, Span<Edge> edges);
  void climb_degrees(const FlagData& data, Detail detail, CriticalCells cells,
                     CellSource* triangles);
  void reduce_faces(const FlagData& data, Detail detail, PlaneCells plane);

  Settings settings_;
  Plan plan_;
  bool has_lengths_ = false;  // Whether the time of an edge is its length.
  // From degree 1 on. Cycles are in the caller's numbering.
  std::vector<Chains> cycles_;
  std::vector<Cocycles> cocycles_;
  std::unique_ptr<Graph> graph_;
  std::unique_ptr<Projection> projection_;
};

}  // namespace barmatch

#endif
