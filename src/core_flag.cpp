// Compiles the folder core/flag as one unit.
#include "core/flag/chords.cpp"
#include "core/flag/filtration.cpp"
#include "core/flag/plan.cpp"
#include "core/flag/plane.cpp"
#include "core/flag/sampling.cpp"
#include "core/flag/side.cpp"
#include "core/flag/loops.cpp"
#include "core/flag/projection.cpp"
