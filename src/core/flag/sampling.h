// What points say about their surroundings: how isolated each is, and a spread-out
// sample.
#ifndef BARMATCH_CORE_FLAG_SAMPLING_H
#define BARMATCH_CORE_FLAG_SAMPLING_H

#include "core/geometry/cloud.h"

namespace barmatch {

// For each point, the root mean square distance to its `count` nearest, itself included
// (Chazal, Cohen-Steiner and Merigot 2011).
Vec<double> distances_to_measure(const Cloud& cloud, std::size_t count);

struct Landmarks {
  Vec<Vertex> points;
  // Each point can move to a landmark, within the subset if it is there, so that none of
  // its distances grows by more than this.
  double radius = 0;
};

// Farthest-point sampling (Gonzalez 1985) of `count` points in all. Each step serves
// whichever is covered worse, the subset by its own landmarks or the whole by all.
Landmarks choose_landmarks(const Cloud& cloud, Span<Vertex> subset, std::size_t count);

}  // namespace barmatch

#endif
