// What F and P_f determine: the other matchings, the kernel and the cokernel.
#ifndef BARMATCH_CORE_ALGEBRA_INVARIANTS_H
#define BARMATCH_CORE_ALGEBRA_INVARIANTS_H

#include "core/algebra/bar_map.h"

namespace barmatch {

// The matching of Bauer and Lesnick (2015), from the image barcode in P_f.
Partners bauer_lesnick_matching(const BarMap& map, const Partners& additive);

// The block function M_f. Among equal codomain bars it names P_f's choice first,
// then one that is still free, so that it too is independent of the bases.
Partners block_matching(const BarMap& map, const Partners& additive, Field field);

// Both by (birth, death).
Vec<Bar> cokernel_bars(const BarMap& map, Field field);
Vec<Bar> kernel_bars(const BarMap& map, Field field);

}  // namespace barmatch

#endif
