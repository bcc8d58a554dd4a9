// Compiles the folder core/cubical as one unit.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/cubical/filtration.cpp"
#include "core/cubical/flow.cpp"
#include "core/cubical/gradient.cpp"
#include "core/cubical/side.cpp"
// NOLINTEND(bugprone-suspicious-include)
