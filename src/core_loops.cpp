// Compiles the folder core/loops as one unit.
#include "core/loops/paths.cpp"
#include "core/loops/search.cpp"
