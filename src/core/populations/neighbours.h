// The nearest neighbours of each point: exact for distances and for few points, and
// otherwise approximate. They never depend on the number of threads.
#ifndef BARMATCH_CORE_POPULATIONS_NEIGHBOURS_H
#define BARMATCH_CORE_POPULATIONS_NEIGHBOURS_H

#include <array>

#include "core/geometry/points.h"

namespace barmatch {

constexpr std::size_t kNearest = 15;
// Up to so many points, all pairs are measured.
constexpr std::size_t kExactNeighbours = 5000;

// From the nearest on. A point with fewer at a finite distance has kNone for the rest.
using NeighbourList = std::array<Vertex, kNearest>;

struct Neighbours {
  Vec<Index> order;          // For each list, the position of its point in `vertices`.
  Vec<NeighbourList> lists;  // They refer to each other by their own positions.
  bool exact = true;
};

// Among some `vertices` of a cloud without weights. Of two that are equally near, the one
// with the earlier list comes first.
Neighbours near_neighbours(const PairTimes& times, Span<Vertex> vertices);

}  // namespace barmatch

#endif
