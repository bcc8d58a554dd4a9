// Compiles the folder core/map as one unit.
#include "core/map/arrow.cpp"
#include "core/map/clusters.cpp"
#include "core/map/shared.cpp"
#include "core/map/objects.cpp"
#include "core/map/pipeline.cpp"
#include "core/map/rows.cpp"
#include "core/map/side.cpp"
#include "core/map/tracks.cpp"
