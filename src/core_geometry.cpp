// Compiles the folder core/geometry as one unit.
#include "core/geometry/cloud.cpp"
#include "core/geometry/delaunay.cpp"
#include "core/geometry/exact.cpp"
#include "core/geometry/order.cpp"
#include "core/geometry/points.cpp"
#include "core/geometry/predicates.cpp"
