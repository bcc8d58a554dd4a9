// Compiles the folder core/base as one unit.
#include "core/base/bits.cpp"
#include "core/base/context.cpp"
#include "core/base/machine.cpp"
#include "core/base/pages.cpp"
#include "core/base/parallel.cpp"
