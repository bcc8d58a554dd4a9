// The reduction of F that gives the additive matching P_f: the algorithm "Column
// reduction" of Gonzalez-Diaz, Soriano-Trigueros and Torras-Casas.
#ifndef BARMATCH_CORE_ALGEBRA_REDUCTION_H
#define BARMATCH_CORE_ALGEBRA_REDUCTION_H

#include "core/algebra/bar_map.h"

namespace barmatch {

// The paper's R: columns reduced from left to right, with zeros wherever the two
// bars do not overlap.
SparseMatrix reduced_matrix(const BarMap& map, Field field);

// P_f: the pivots of R.
Partners additive_matching(const BarMap& map, Field field);

}  // namespace barmatch

#endif
