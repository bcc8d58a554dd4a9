// Compiles the folder core/alpha as one unit.
#include "core/alpha/radii.cpp"
#include "core/alpha/side.cpp"
