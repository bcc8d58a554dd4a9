// Compiles the folder core/base as one unit.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/base/bits.cpp"
#include "core/base/context.cpp"
#include "core/base/machine.cpp"
#include "core/base/parallel.cpp"
// NOLINTEND(bugprone-suspicious-include)
