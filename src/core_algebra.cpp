// Compiles the folder core/algebra as one unit.
#include "core/algebra/bar_map.cpp"
#include "core/algebra/comparison.cpp"
#include "core/algebra/invariants.cpp"
#include "core/algebra/ladder.cpp"
#include "core/algebra/module.cpp"
#include "core/algebra/reduction.cpp"
#include "core/algebra/tree_matching.cpp"
