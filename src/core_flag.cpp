// Compiles the folder core/flag as one unit.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/flag/filtration.cpp"
#include "core/flag/plan.cpp"
#include "core/flag/sampling.cpp"
#include "core/flag/side.cpp"
// NOLINTEND(bugprone-suspicious-include)
