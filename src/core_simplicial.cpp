// Compiles the folder core/simplicial as one unit.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/simplicial/complex.cpp"
#include "core/simplicial/side.cpp"
// NOLINTEND(bugprone-suspicious-include)
