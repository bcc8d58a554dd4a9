// Representative cycles. Cohomology has found the cells that end bars, so only their
// boundaries need reducing (Cufar and Virk 2021).
#ifndef BARMATCH_CORE_FLAG_PERSISTENCE_CYCLES_H
#define BARMATCH_CORE_FLAG_PERSISTENCE_CYCLES_H

#include "core/algebra/chains.h"
#include "core/flag/persistence/pairing.h"

namespace barmatch {

// Takes each killer's boundary down through the flow until its last simplex is the
// generator that it kills. That cycle is born with the bar and dies with it.
class CycleReducer {
 public:
  // Only with `can_fill` is enough remembered for close_up().
  CycleReducer(Flow& flow, const Deaths& deaths, Index generators, bool can_fill);

  // Over the flow's simplices. Empty for a generator that never dies.
  Span<Entry> cycle(Index generator) const;

  // Completes each cell one dimension up, whose boundary already bounds when it
  // enters, to a cycle with that cell last.
  Chains close_up(const Cells& cells);

 private:
  // How a reduction went: the boundary of these cones and fillings was subtracted.
  struct Steps {
    Column cones;   // Joins of a simplex with its apex.
    Column deaths;  // The chains that earlier cycles bound.
  };
  using Queued = std::pair<Edge, Index>;

  void add(Index simplex, Coefficient value);
  void load(const Index* facets);
  Index flow_last_edge();
  void reduce(Index target);
  void take_cycle(Index target);
  void write_filling(Span<Vertex> cell, WorkingColumn& pending, Chains& out);

  Flow& flow_;
  Field field_;
  const Deaths& deaths_;
  Vec<Index> death_of_;
  SparseMatrix cycles_;
  SparseMatrix cones_;
  SparseMatrix earlier_deaths_;

  // The chain being reduced. A simplex is in the heap or the group exactly when queued.
  struct Term {
    std::uint16_t value = 0;
    bool queued = false;
  };
  Vec<Term> terms_;
  Vec<Queued> heap_;
  Vec<Index> group_;
  Steps steps_;
};

}  // namespace barmatch

#endif
