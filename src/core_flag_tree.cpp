// Compiles the folder core/flag/tree as one unit.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/flag/tree/far_links.cpp"
#include "core/flag/tree/hunt.cpp"
#include "core/flag/tree/near_links.cpp"
#include "core/flag/tree/outline.cpp"
#include "core/flag/tree/paths.cpp"
#include "core/flag/tree/point_tree.cpp"
#include "core/flag/tree/tree_sweep.cpp"
#include "core/flag/tree/trial.cpp"
// NOLINTEND(bugprone-suspicious-include)
