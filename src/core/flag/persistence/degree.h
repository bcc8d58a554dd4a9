// The persistent homology of one degree above 0: bars, cycles and cocycles.
#ifndef BARMATCH_CORE_FLAG_PERSISTENCE_DEGREE_H
#define BARMATCH_CORE_FLAG_PERSISTENCE_DEGREE_H

#include "core/algebra/bar_map.h"
#include "core/flag/persistence/cycles.h"

namespace barmatch {

// What evaluates the cocycles. The bars, in order, are the
// module's bar_generators(), and their cycles are the module's basis.
struct Cocycles {
  Vec<Vertex> generators;  // Simplices, in the internal numbering.
  Module module;

  void transfer(Archive& archive) { archive.each(generators, module); }
};

class Degree {
 public:
  // Finds the bars. `generators` are the critical cells that ended no bar below. Cycles
  // can be had only with Flow::Terms::all.
  Degree(const Graph& graph, Rule rule, Field field, Cells generators, CellSource& source,
         Flow::Terms kept);

  Barcode barcode(Span<Vertex> order) const;
  // The generators of the bars that never die.
  Cells undying() const;
  const Vec<Index>& killer_positions() const { return deaths_.positions; }

  // Comes before the next two; close_up() also needs `can_fill`.
  void reduce_cycles(bool can_fill);
  // Cycles for the undying bars of the degree above.
  Chains close_up(const Cells& cells) { return reducer_->close_up(cells); }
  // The cycles of all bars, in the caller's numbering, given those of the undying. With
  // `adopt` they become the module's basis, in place of the one that cohomology left.
  Chains cycles(const Chains& closed, Span<Vertex> order, bool adopt);

  Cocycles release_cocycles() { return {generators_.vertices(), std::move(module_)}; }

 private:
  void adopt_basis(const SparseMatrix& cycles);

  Cells generators_;
  Module module_;
  Flow flow_;
  Deaths deaths_;
  Vec<Index> bars_;
  std::unique_ptr<CycleReducer> reducer_;
};

}  // namespace barmatch

#endif
