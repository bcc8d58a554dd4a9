// The top degree of a filtration of a ball, by union-find on its complement with time
// reversed (Garin, Heiss, Maggs, Bleile and Robins 2020).
#ifndef BARMATCH_CORE_CELLS_VOIDS_H
#define BARMATCH_CORE_CELLS_VOIDS_H

#include "core/map/clusters.h"

namespace barmatch {

// `times` are those of the top cells. Each wall, in order of time, lies between two of
// them, where kNone is the outside. The result is in forward time, and its `ends` are
// the walls at which the bars are born. `ranks`, if given, are above 0 and settle ties.
Merges merge_voids(Span<double> times, Vec<Edge> walls, Vec<Index> ranks = {});

// The cycle of a void is the boundary of the cells that it holds at its birth.
class VoidBoundaries {
 public:
  VoidBoundaries(const Clusters& tree, Span<Bar> bars, Field field)
      : tree_(tree), bars_(bars), field_(field) {}

  // The innermost void that holds a cell, from the `owner` of the cell or of a later
  // one that it is joined to.
  Index holder(Index owner, double time) const {
    while (owner != kNone && bars_[owner].birth >= time) owner = tree_.parent[owner];
    return owner;
  }
  // A wall that counts positively in the boundary of the cell in the void `plus`.
  void add_wall(Index name, Index plus, Index minus) {
    if (plus == minus) return;
    names_.push_back(name);
    append_path(tree_, plus, minus, field_, walls_.entries);
    walls_.close_column();
  }
  // One column for each bar, over the names of the walls.
  SparseMatrix cycles() const {
    SparseMatrix result = transposed(walls_, bars_.size());
    for (Entry& entry : result.entries) entry.index = names_[entry.index];
    return result;
  }

 private:
  const Clusters& tree_;
  Span<Bar> bars_;
  Field field_;
  Vec<Index> names_;
  SparseMatrix walls_;
};

}  // namespace barmatch

#endif
