// Compiles the folder core/alpha as one unit.
#include "core/alpha/hosts.cpp"
#include "core/alpha/radii.cpp"
#include "core/alpha/side.cpp"
#include "core/alpha/holes.cpp"
#include "core/alpha/loops.cpp"
#include "core/alpha/voids.cpp"
#include "core/alpha/wraps.cpp"
