// Persistent cohomology in one degree above 0: which cell ends which bar.
#ifndef BARMATCH_CORE_FLAG_PERSISTENCE_PAIRING_H
#define BARMATCH_CORE_FLAG_PERSISTENCE_PAIRING_H

#include "core/flag/sweep/flow.h"

namespace barmatch {

// In order of death.
struct Deaths {
  Vec<Index> generators;
  Cells killers;
  Vec<Index> facets;     // The killers' facets, as the flow numbers them.
  Vec<Index> positions;  // Where each killer stood in the source's list.
};

// Imposes each cell's boundary on the module, skipping the times when no bar is alive.
Deaths pair_cells(const Cells& generators, CellSource& source, Flow& flow,
                  Module& module);

}  // namespace barmatch

#endif
