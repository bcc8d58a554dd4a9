// The disjoint union of some subsets of one filtration, which may overlap there. Its
// vertices, and in each degree its bars, are those of the subsets, one after another.
#ifndef BARMATCH_CORE_MAP_SUM_H
#define BARMATCH_CORE_MAP_SUM_H

#include "core/map/side.h"

namespace barmatch {

// It can only be the domain of a map, and has no deepest hole.
class SumFiltration final : public Filtration {
 public:
  // If vertices keep their numbers in a subset, `fixed_size` is their count, and else 0.
  SumFiltration(std::shared_ptr<Filtration> whole, std::vector<Vec<Vertex>> subsets,
                Vertex fixed_size);

  // The vertex of the whole at each vertex.
  Span<Vertex> inclusion() const { return inclusion_; }

  std::unique_ptr<Side> compute(const Settings& settings, Detail detail) const override;
  std::unique_ptr<Side> restore(const Settings& /*settings*/,
                                Archive& /*archive*/) const override {
    refuse();
  }
  Part restricted(Span<Vertex> /*vertices*/) const override { refuse(); }
  double check_map(const Filtration& /*domain*/, Span<Vertex> /*vertex_map*/,
                   double /*tolerance*/) const override {
    refuse();
  }
  Spacing spacing() const override;
  bool has_distances() const override { return whole_->has_distances(); }
  Vec<double> ways(const std::vector<Loop>& loops) const override;
  Detail detail_for_loops() const override { return whole_->detail_for_loops(); }

  [[noreturn]] static void refuse() {
    throw BadInput("Several subsets can only be the domain of a map.");
  }

 private:
  std::shared_ptr<Filtration> whole_;
  std::vector<Vec<Vertex>> subsets_;
  Vertex fixed_size_;
  mutable std::vector<Part> parts_;  // Made by the first compute(), within its context.
  Vec<Vertex> inclusion_;
};

// Calls visit(summand, its place, the tasks for its bars of `degree`, their places among
// `tasks`). A side that is no sum is its own summand.
template <class Visit>
void for_each_summand(const Side& side, std::size_t degree, Span<LoopTask> tasks,
                      const Visit& visit) {
  const std::vector<Summand> whole{{&side, {}, 0}};
  const std::vector<Summand>& summands = side.summands.empty() ? whole : side.summands;
  Index first = 0;
  for (std::size_t k = 0; k < summands.size(); ++k) {
    const Index count = summands[k].bars_in(degree);
    Vec<LoopTask> own;
    Vec<Index> places;
    for (Index i = 0; i < tasks.size(); ++i) {
      if (tasks[i].bar < first || tasks[i].bar - first >= count) continue;
      own.push_back({tasks[i].bar - first, tasks[i].scale});
      places.push_back(i);
    }
    if (!own.empty()) visit(summands[k], k, own, places);
    first += count;
  }
}

}  // namespace barmatch

#endif
