// Compiles the folder core/flag/sweep as one unit.
#include "core/flag/sweep/flow.cpp"
#include "core/flag/sweep/forecast.cpp"
#include "core/flag/sweep/gradient.cpp"
#include "core/flag/sweep/support.cpp"
#include "core/flag/sweep/sweep.cpp"
#include "core/flag/sweep/window.cpp"
#include "core/flag/sweep/window_sweep.cpp"
