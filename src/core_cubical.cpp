// Compiles the folder core/cubical as one unit.
#include "core/cubical/basins.cpp"
#include "core/cubical/filtration.cpp"
#include "core/cubical/flow.cpp"
#include "core/cubical/gradient.cpp"
#include "core/cubical/neighbours.cpp"
#include "core/cubical/side.cpp"
#include "core/cubical/holes.cpp"
#include "core/cubical/loops.cpp"
