// The links of the edges at sparse points, tested one by one.
#ifndef BARMATCH_CORE_FLAG_TREE_SPARSE_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_SPARSE_LINKS_H

#include "core/flag/tree/crowds.h"

namespace barmatch {

// For each edge of the stretch that has a sparse end and no retired one, and whose link
// is disconnected, a triangle for each component. They are not sorted.
Cells sparse_triangles(const PointTree& tree, const Crowds& crowds,
                       const Stretch& stretch);

}  // namespace barmatch

#endif
