// Checks that a map of vertices is a map of filtrations.
#ifndef BARMATCH_CORE_GRAPH_VERTEX_MAP_H
#define BARMATCH_CORE_GRAPH_VERTEX_MAP_H

#include "core/graph/filtration.h"

namespace barmatch {

// Throws BadInput at the first vertex or edge whose image comes later by more than
// rounding explains. Returns the longest delay that it let pass.
double check_vertex_map(const Filtration& domain, const Filtration& codomain,
                        Span<Vertex> map, double tolerance);

}  // namespace barmatch

#endif
