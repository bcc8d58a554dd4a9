// Compiles the folder core/flag/graph as one unit.
#include "core/flag/graph/coded_graph.cpp"
#include "core/flag/graph/graph.cpp"
#include "core/flag/graph/lanes.cpp"
#include "core/flag/graph/matrix_graph.cpp"
#include "core/flag/graph/order.cpp"
#include "core/flag/graph/point_graph.cpp"
#include "core/flag/graph/spanning.cpp"
#include "core/flag/graph/sparse_graph.cpp"
