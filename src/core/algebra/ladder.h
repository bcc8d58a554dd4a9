// Persistence maps given as a commutative ladder of matrices.
#ifndef BARMATCH_CORE_ALGEBRA_LADDER_H
#define BARMATCH_CORE_ALGEBRA_LADDER_H

#include "core/algebra/bar_map.h"

namespace barmatch {

// The spaces of one module, and the matrix from each to the next.
struct Rail {
  Vec<Index> dimensions;
  std::vector<SparseMatrix> steps;
};

// The shapes must fit together.
struct Ladder {
  Rail domain;
  Rail codomain;
  std::vector<SparseMatrix> rungs;
  Vec<double> times;
};

// Finds persistence bases and F. Throws BadInput if a square does not commute.
BarMap ladder_map(const Ladder& ladder, Field field);

}  // namespace barmatch

#endif
