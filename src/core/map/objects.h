// The clusters of a frame that stand apart, and which of them two frames have in common.
//
// Bars of degree 0 nest, and which of two joining clusters lives on is a convention. So a
// matching of bars can pass a track from one cluster to another when a third vanishes.
// Objects do not nest, and are linked by their vertices.
#ifndef BARMATCH_CORE_MAP_OBJECTS_H
#define BARMATCH_CORE_MAP_OBJECTS_H

#include "core/map/pipeline.h"

namespace barmatch {

// An object is a bar's cluster without the objects that join it. Every bar that never
// dies is one. Where all vertices are born together, so is a cluster that is much further
// from the others than vertices are from their neighbours. Otherwise it is one that lasts
// for a quarter of the whole range of times, as it is halfway through its life.
struct Objects {
  Objects() = default;
  Objects(const Side& side, const Filtration& filtration);

  bool is_object(Index bar) const { return of_bar[bar] == bar; }

  // When a cluster of values is most distinct. By its death it has gathered the
  // background.
  double midlife(const Bar& bar) const {
    return bar.birth / 2 + std::min(bar.death, last) / 2;
  }

  Vec<double> entries;   // For each vertex, unless they are points.
  double last = 0;       // The latest of those.
  Vec<Index> holders;    // As the side gives them.
  Vec<Index> of_bar;     // The bar of the object that holds each bar.
  Vec<Index> of_vertex;  // The same for each vertex, or kNone.
  Vec<Index> size;       // For each object, its vertices.
  Vec<double> room;      // And when it first meets another that is not much smaller.
  Index count = 0;
  bool born_together = true;
};

struct Overlap {
  std::array<Index, 2> objects;  // In the earlier frame, and in the later.
  double vertices;
  double kept;  // From 0 to 1, as for the share of a bar.
};

// From the most vertices down. `maps` are those of the comparison. Two clouds need share
// no point: a point then counts for the object of the other cloud that it is first
// connected to in their union, if that is well before either object meets another.
Vec<Overlap> overlaps(const Objects& earlier, const Objects& later,
                      const ComparisonResult& compared,
                      const std::array<Span<Vertex>, 2>& maps, Middle role);

}  // namespace barmatch

#endif
