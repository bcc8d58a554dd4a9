#include "core/alpha/wraps.h"

namespace barmatch {

Coefficient Wrap::at(const Shift& tile, Field field) const {
  const std::int64_t prime = field.prime();
  const std::int64_t sum = std::int64_t{tile.x} * weights[0] +
                           std::int64_t{tile.y} * weights[1] +
                           std::int64_t{tile.z} * weights[2];
  return static_cast<Coefficient>((sum % prime + prime) % prime);
}

template <std::size_t D>
Wraps find_wraps(const Delaunay<D>& mesh, const Frame& frame, Span<Index> facets,
                 Span<Index> tree, Field field) {
  const Stage stage("wraps");
  // For each cell, a bit for each facet that is in the tree.
  Vec<std::uint8_t> open(mesh.cells.size(), 0);
  for (const Index wall : tree) {
    const Index own = facets[wall];
    for (const Index facet : {own, mesh.cells[own / 4].across[own % 4]})
      open[facet / 4] |= 1U << facet % 4;
  }
  Wraps wraps{Vec<Shift>(mesh.cells.size(), {0, 0, 0}), {}};
  for (Vec<Index> stack{0}; !stack.empty();) {
    const Index cell = stack.back();
    stack.pop_back();
    checkpoint(cell);
    for (Index k = 0; k <= D; ++k) {
      if ((open[cell] >> k) % 2 == 0) continue;
      const Index other = mesh.cells[cell].across[k];
      open[other / 4] ^= 1U << other % 4;
      wraps.offsets[other / 4] = wraps.across(mesh, frame, 4 * cell + k);
      stack.push_back(other / 4);
    }
  }
  // Gaussian elimination. The functions from `found` on are zero on all loops so far.
  Vec<Wrap>& all = wraps.classes = Vec<Wrap>(D, {kNone, {0, 0, 0}, {}});
  for (std::size_t k = 0; k < D; ++k) all[k].weights[k] = 1;
  std::size_t found = 0;
  for (Index wall = to_index(facets.size()); found < D && wall-- > 0;) {
    checkpoint(wall);
    const Shift loop = wraps.across(mesh, frame, facets[wall]);
    if (loop == Shift{0, 0, 0}) continue;
    std::size_t k = found;
    while (k < D && all[k].at(loop, field) == 0) ++k;
    if (k == D) continue;
    std::swap(all[k], all[found]);
    Wrap& own = all[found++];
    own.wall = wall;
    own.loop = loop;
    const Coefficient inverse = field.inverse(own.at(loop, field));
    for (Coefficient& weight : own.weights) weight = field.multiply(weight, inverse);
    for (Wrap& other : all) {
      const Coefficient factor = &other == &own ? 0 : field.negate(other.at(loop, field));
      for (std::size_t j = 0; j < D; ++j)
        other.weights[j] =
            field.add(other.weights[j], field.multiply(factor, own.weights[j]));
    }
  }
  BARMATCH_INVARIANT(found == D);
  return wraps;
}

template Wraps find_wraps(const Delaunay<2>&, const Frame&, Span<Index>, Span<Index>,
                          Field);
template Wraps find_wraps(const Delaunay<3>&, const Frame&, Span<Index>, Span<Index>,
                          Field);

}  // namespace barmatch
