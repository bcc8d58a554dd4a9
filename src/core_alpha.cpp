// Compiles the folder core/alpha as one unit.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/alpha/radii.cpp"
#include "core/alpha/side.cpp"
// NOLINTEND(bugprone-suspicious-include)
