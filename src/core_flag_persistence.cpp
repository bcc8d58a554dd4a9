// Compiles the folder core/flag/persistence as one unit.
#include "core/flag/persistence/cycles.cpp"
#include "core/flag/persistence/degree.cpp"
#include "core/flag/persistence/pairing.cpp"
