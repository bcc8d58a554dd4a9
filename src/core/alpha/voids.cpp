// The degrees D - 1 and D of an alpha filtration.
#include "core/cells/voids.h"

#include "core/alpha/side.h"
#include "core/base/parallel.h"

namespace barmatch {

// Returns the places in `order` of the walls at which a class of degree D - 1 is born.
template <std::size_t D>
Vec<Index> AlphaSide<D>::find_voids(Span<double> tops, const Walls& walls,
                                    Span<Index> order, Detail detail) {
  Vec<Edge> sides(order.size());
  const Vec<Index> place = positions_in(order, order.size());
  parallel_each(order.size(), 1 << 16, [&](Index w) {
    if (w + kAhead < place.size()) __builtin_prefetch(&sides[place[w + kAhead]]);
    const Index facet = walls.facets[w];
    const Index other = mesh_.cells[facet / 4].across[facet % 4];
    sides[place[w]] = {cut(walls.times[w]), facet / 4,
                       other == kNone ? kNone : other / 4};
  });
  // Of the cells beyond the threshold, the widest seeds a void.
  Vec<double> times(tops.size());
  Vec<Index> ranks(tops.size());
  for (std::size_t c = 0; c < tops.size(); ++c) {
    times[c] = cut(tops[c]);
    ranks[c] = static_cast<Index>(leading_bits(-tops[c]));
  }
  Merges merges = merge_voids(times, std::move(sides), std::move(ranks));
  Vec<Index> closing = std::move(merges.forest);
  if (mesh_.is_torus()) {
    wraps_ = find_wraps(mesh_, frame_, gather(walls.facets, order), closing, field_);
    for (const Wrap& wrap : wraps_.classes) closing.push_back(wrap.wall);
  }
  if (degrees.size() < D) return closing;
  const std::size_t count = merges.bars.size();
  windows_.resize(count);
  Barcode& barcode =
      degrees[D - 1] = {std::move(merges.bars), {}, Vec<EndEdges>(count), {}};
  // Only the voids of a codomain are looked for in another side.
  const bool marked = detail == Detail::classes || detail == Detail::all;
  voids = {frame_.has_box() ? 0 : D - 1,
           std::move(merges.clusters),
           Vec<double>(marked ? kMark * merges.ends.size() : 0),
           {}};
  const Vec<Index> by_place =
      order_by(merges.ends.size(), [&](Index k) -> double { return voids.tree.seed[k]; });
  parallel_each(by_place.size(), 4096, [&](Index i) {
    const Index k = by_place[i];
    if (marked) mark_void(k);
    if (mesh_.is_torus() && k + 1 == count) return;
    windows_[k] = walls.facets[order[merges.ends[k]]];
    barcode.end_edges[k] = {
        longest_edge(mesh_.facet_corners(windows_[k]), 0),
        longest_edge(mesh_.cells[voids.tree.seed[k]].corners, barcode.bars[k].death)};
  });
  if (mesh_.is_torus()) {
    add_deepest(walls, order);
    add_wraps(tops, walls, order);
  }
  // In a box the maps do not go by the tree, so its order must be told.
  if (frame_.has_box()) barcode.death_ranks = identity_order(barcode.bars.size());
  return closing;
}

template <std::size_t D>
void AlphaSide<D>::mark_void(Index bar) {
  const Index cell = voids.tree.seed[bar];
  const Vertex corner = mesh_.cells[cell].corners[0];
  const Point centre = mesh_.sphere(mesh_.cells[cell].corners).centre;
  Point first = point_of(cloud_, mesh_.name(corner));
  Point second = frame_.unit() * centre;
  if (mesh_.is_torus()) {
    const Shift home = frame_.cell_of(mesh_.points[corner] + centre);
    const Shift shift = home + wraps_.offsets[cell];
    first = frame_.unscaled(mesh_.points[corner] + centre - frame_.translation(home));
    second = {1.0 * shift.x, 1.0 * shift.y, 1.0 * shift.z};
  }
  const std::array<double, kMark> mark{first.x,
                                       first.y,
                                       first.z,
                                       second.x,
                                       second.y,
                                       second.z,
                                       1.0 * mesh_.original(corner)};
  std::copy(mark.begin(), mark.end(), &voids.marks[bar * kMark]);
}

// The root of the tree wraps round the torus for as long as it reaches a wall that is
// still open, and leads to another translate of the tile. Beside an open axis it is the
// outside, and has an empty bar.
template <std::size_t D>
void AlphaSide<D>::add_deepest(const Walls& walls, Span<Index> order) {
  Barcode& barcode = degrees[D - 1];
  const Vec<Index>& parents = voids.tree.parent;
  const Index root = barcode.deepest = to_index(parents.size() - 1);
  const double death = std::exchange(barcode.bars[root], {0, 0}).death;
  barcode.end_edges[root] = {kNowhere, kNowhere};
  if (frame_.has_open_axis()) return;
  // For each void, the child of the root through which it is joined to the root.
  Vec<Index> top(parents.size(), root);
  for (Index k = root; k-- > 0;) top[k] = parents[k] == root ? k : top[parents[k]];
  double birth = -kNever;
  for (std::size_t k = order.size(); k-- > 0 && cut(walls.times[order[k]]) > birth;) {
    checkpoint(k);
    const Index facet = walls.facets[order[k]];
    const Index child = top[voids.tree.owner[facet / 4]];
    const double own = cut(walls.times[order[k]]);
    const double time = child == root ? own : std::min(own, barcode.bars[child].birth);
    if (time <= birth || wraps_.across(mesh_, frame_, facet) == Shift{0, 0, 0}) continue;
    birth = time;
    windows_[root] = time < own ? windows_[child] : facet;
  }
  voids.torus_parents = parents;
  for (Index k = 0; k < root; ++k) {
    if (parents[k] == root && barcode.bars[k].birth <= birth)
      voids.torus_parents[k] = kNone;
  }
  if (birth >= death) return;
  barcode.bars[root] = {birth, death};
  barcode.end_edges[root] = {
      longest_edge(mesh_.facet_corners(windows_[root]), 0),
      longest_edge(mesh_.cells[voids.tree.seed[root]].corners, death)};
}

// Adds the bars that wrap round the torus, and that of the torus itself.
template <std::size_t D>
void AlphaSide<D>::add_wraps(Span<double> tops, const Walls& walls, Span<Index> order) {
  const auto add = [&](std::size_t degree, double birth, const auto& corners) {
    if (degree >= degrees.size() || cut(birth) == kNever) return false;
    degrees[degree].bars.push_back({birth, kNever});
    degrees[degree].end_edges.push_back({longest_edge(corners, 0), kNowhere});
    return true;
  };
  Vec<Wrap> entered;
  for (const Wrap& wrap : wraps_.classes) {
    const Index wall = order[wrap.wall];
    if (add(D - 1, walls.times[wall], mesh_.facet_corners(walls.facets[wall])))
      entered.push_back(wrap);
  }
  wraps_.classes = std::move(entered);
  const auto last =
      static_cast<std::size_t>(std::max_element(tops.begin(), tops.end()) - tops.begin());
  add(D, tops[last], mesh_.cells[last].corners);
}

// A void's centre is as far from a subset as from the whole set, or farther, so the
// subset's cell that holds it is still missing when the void dies. On a torus, `tiles`
// gets the translate of this side's tile that holds each mark.
template <std::size_t D>
Vec<Index> AlphaSide<D>::locate_marks(Span<double> marks, Vec<Shift>* tiles) const {
  const Vec<Index> order =
      order_by(marks.size() / kMark, [&](Index k) { return marks[k * kMark + 6]; });
  Vec<Index> places(order.size());
  parallel_for(
      order.size(), 4096,
      [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
        for (Index cell = 0; first < last; ++first) {
          const double* const mark = &marks[order[first] * kMark];
          const Point anchor{mark[0], mark[1], mark[2]};
          const Point rest{mark[3], mark[4], mark[5]};
          const Point centre = mesh_.is_torus() ? frame_.clamped(anchor)
                                                : frame_.of(anchor) + frame_.scaled(rest);
          Point point = centre;
          const Index found =
              square(point) < 16 ? mesh_.locate(point, cell, Predicates()) : kNone;
          places[order[first]] = found == kNone ? kNone : voids.tree.owner[cell = found];
          if (tiles == nullptr) continue;
          const auto whole = [](double x) { return static_cast<std::int32_t>(x); };
          (*tiles)[order[first]] = frame_.nearest_shift(centre - point) -
                                   wraps_.offsets[cell] +
                                   Shift{whole(rest.x), whole(rest.y), whole(rest.z)};
        }
      });
  return places;
}

template <std::size_t D>
Vec<Index> AlphaSide<D>::voids_at(Span<double> marks) const {
  return locate_marks(marks, nullptr);
}

// F in degree D - 1. A cycle of the domain is the boundary of a function on the space: 1
// in a void and 0 elsewhere, or linear on the tiles. Its coefficient on a void here is
// the value at that void's mark, less that at its parent's. Its coefficient on a wrapping
// class is the value on that one's loop.
template <std::size_t D>
SparseMatrix AlphaSide<D>::voids_on_torus(const AlphaSide& domain) const {
  const Vec<Index>& parents = voids.tree.parent;
  Vec<Shift> tiles(parents.size());
  const Vec<Index> places = domain.locate_marks(voids.marks, &tiles);
  const auto first_wrap = static_cast<Index>(domain.voids.tree.parent.size());
  SparseMatrix rows;
  const auto add_wraps_at = [&](const Shift& step) {
    for (Index k = 0; k < domain.wraps_.classes.size(); ++k) {
      const Coefficient value = domain.wraps_.classes[k].at(step, field_);
      if (value != 0) rows.entries.push_back({first_wrap + k, value});
    }
    rows.close_column();
  };
  for (Index j = 0; j + 1 < parents.size(); ++j) {
    checkpoint(j);
    append_path(domain.voids.tree, places[j], places[parents[j]], field_, rows.entries);
    add_wraps_at(tiles[j] - tiles[parents[j]]);
  }
  rows.close_column();  // The deepest hole.
  for (const Wrap& wrap : wraps_.classes) add_wraps_at(wrap.loop);
  return transposed(rows, domain.degrees[D - 1].bars.size());
}

// A column for each bar of degree D - 1, over the facets.
template <std::size_t D>
SparseMatrix AlphaSide<D>::void_cycles() const {
  const Vec<Bar>& bars = degrees[D - 1].bars;
  VoidBoundaries boundaries(voids.tree,
                            {bars.data(), bars.size() - wraps_.classes.size()}, field_);
  std::vector<Column> wrapping(wraps_.classes.size());
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    checkpoint(c);
    for (Index k = 0; k <= D; ++k) {
      const Index other = mesh_.cells[c].across[k];
      if (other == kNone || other < 4 * c + k) continue;
      const std::array<Index, 2> sides{voids.tree.owner[c], voids.tree.owner[other / 4]};
      boundaries.add_wall(4 * c + k, sides[k % 2], sides[1 - k % 2]);
      const Shift tile =
          wrapping.empty() ? Shift{0, 0, 0} : wraps_.across(mesh_, frame_, 4 * c + k);
      for (std::size_t j = 0; j < wrapping.size(); ++j) {
        const Coefficient value = wraps_.classes[j].at(tile, field_);
        if (value != 0)
          wrapping[j].push_back({4 * c + k, k % 2 == 0 ? field_.negate(value) : value});
      }
    }
  }
  SparseMatrix cycles = boundaries.cycles();
  for (const Column& cycle : wrapping) cycles.append(cycle);
  return cycles;
}

template Vec<Index> AlphaSide<2>::find_voids(Span<double>, const Walls&, Span<Index>,
                                             Detail);
template Vec<Index> AlphaSide<2>::voids_at(Span<double>) const;
template SparseMatrix AlphaSide<2>::voids_on_torus(const AlphaSide&) const;
template SparseMatrix AlphaSide<2>::void_cycles() const;
template Vec<Index> AlphaSide<3>::find_voids(Span<double>, const Walls&, Span<Index>,
                                             Detail);
template Vec<Index> AlphaSide<3>::voids_at(Span<double>) const;
template SparseMatrix AlphaSide<3>::voids_on_torus(const AlphaSide&) const;
template SparseMatrix AlphaSide<3>::void_cycles() const;

}  // namespace barmatch
