// The classes of degree D - 1 that wrap round a torus, and never die.
//
// The walls at which voids are born form a spanning tree of the cells. Laid out along
// that tree, the cells make one connected *tile*, whose translates fill the space. Any
// other wall leads from the tile to one of those. Going back in time, a wall starts a
// wrapping class if that translate is independent of those of the later walls, over the
// field. The class is the boundary of a linear function of the tiles.
#ifndef BARMATCH_CORE_ALPHA_WRAPS_H
#define BARMATCH_CORE_ALPHA_WRAPS_H

#include "core/algebra/field.h"
#include "core/alpha/radii.h"

namespace barmatch {

struct Wrap {
  Index wall;  // Where it is born: a place in the order of the walls.
  Shift loop;  // The translate that this wall leads to.
  // The function, by its value on each vector. It is 1 on `loop`, and 0 on the loops of
  // the other classes.
  std::array<Coefficient, 3> weights;

  Coefficient at(const Shift& tile, Field field) const;
};

struct Wraps {
  Vec<Shift> offsets;  // For each cell, the translate of it that is in the tile.
  Vec<Wrap> classes;   // From the last born to the first.

  // The translate of the tile that lies across a facet.
  template <std::size_t D>
  Shift across(const Delaunay<D>& mesh, const Frame& frame, Index facet) const {
    return offsets[facet / 4] + frame.nearest_shift(mesh.step_across(facet)) -
           offsets[mesh.cells[facet / 4].across[facet % 4] / 4];
  }
  void transfer(Archive& archive) { archive.each(offsets, classes); }
};

// `facets` are those of all walls, by rising time, and `tree` are places among them.
template <std::size_t D>
Wraps find_wraps(const Delaunay<D>& mesh, const Frame& frame, Span<Index> facets,
                 Span<Index> tree, Field field);

}  // namespace barmatch

#endif
