// Compiles the folder core/simplicial as one unit.
#include "core/simplicial/complex.cpp"
#include "core/simplicial/side.cpp"
