// Compiles the folder core/flag/backward as one unit.
#include "core/flag/backward/backward.cpp"
#include "core/flag/backward/collapsed.cpp"
#include "core/flag/backward/sieve.cpp"
