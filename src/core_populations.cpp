// Compiles the folder core/populations as one unit.
#include "core/populations/neighbours.cpp"
#include "core/populations/scan.cpp"
#include "core/populations/tree.cpp"
