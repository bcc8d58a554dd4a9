// Endpoints that rounding has parted, and the numbers of bars.
#ifndef BARMATCH_CORE_ALGEBRA_ENDPOINTS_H
#define BARMATCH_CORE_ALGEBRA_ENDPOINTS_H

#include "core/algebra/bar_map.h"

namespace barmatch {

// Moves endpoints that agree up to their roundoff and a relative tolerance onto the
// smallest of them, over all the barcodes together.
//
// Returns the numbering of each barcode: the bars that are not empty, by (birth, death)
// and then as they stand. It is that of the barcode merged by itself, so a bar has one
// number whatever it is compared with. The endpoints of another barcode may join the two
// ends of a very short bar, which is then numbered although it is empty.
std::vector<Vec<Index>> merge_endpoints(const std::vector<Barcode*>& barcodes,
                                        double tolerance);

}  // namespace barmatch

#endif
