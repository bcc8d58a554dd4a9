// Compiles the folder core/masks as one unit.
#include "core/masks/comparison.cpp"
#include "core/masks/pairing.cpp"
#include "core/masks/places.cpp"
#include "core/masks/reach.cpp"
#include "core/masks/regions.cpp"
#include "core/masks/thinning.cpp"
#include "core/masks/tunnels.cpp"
