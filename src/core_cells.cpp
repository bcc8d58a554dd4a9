// Compiles the folder core/cells as one unit.
#include "core/cells/homology.cpp"
#include "core/cells/loops.cpp"
#include "core/cells/reduction.cpp"
#include "core/cells/voids.cpp"
