// The edges at which clusters merge and loops are born.
#ifndef BARMATCH_CORE_FLAG_TREE_EMPTY_LINKS_H
#define BARMATCH_CORE_FLAG_TREE_EMPTY_LINKS_H

#include "core/flag/tree/point_tree.h"

namespace barmatch {

// The edges with an empty link, sorted: the relative neighbourhood graph.
Cells empty_links(const PointTree& tree);

}  // namespace barmatch

#endif
