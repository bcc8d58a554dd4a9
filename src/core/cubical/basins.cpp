#include "core/cubical/basins.h"

#include <utility>

#include "core/base/parallel.h"

namespace barmatch {

Basins::Basins(const Grid& grid, const CubeGradient& gradient, Span<Critical> ends,
               bool of_vertices)
    : codes_(gradient.codes() + (of_vertices ? grid.vertex_at(0) : grid.top_at(0))),
      axes_(grid.axes()),
      sites_(grid.sites()),
      of_vertices_(of_vertices),
      ends_(ends.size()) {
  for (Index code = 2; code < 8; ++code) {
    const Index stride = grid.stride(code / 2 - 1);
    moves_[code] = code % 2 == 1 ? stride : 0 - stride;
  }
  for (std::size_t k = 0; k < ends.size(); ++k) ends_[k] = grid.site(ends[k].cube);
}

// Ways that start near one another take their steps in turn, so that they share the cache
// and none waits for memory.
Vec<Index> Basins::of(Vec<Index> sites) const {
  if (!stored_.empty()) return gather(stored_, sites);
  const auto code = [this](Index site) { return codes_[std::size_t{site} << axes_]; };
  constexpr std::size_t kAhead = 1 << 15;
  const Vec<Index> order =
      order_by(sites.size(), [&](Index k) -> double { return sites[k]; });
  for (std::size_t first = 0, steps = 0, fetched = 0; first < sites.size();
       first += kWordBits) {
    checkpoint();
    std::array<Index, kWordBits> at{};
    const std::size_t count = std::min(at.size(), sites.size() - first);
    for (std::size_t k = 0; k < count; ++k) at[k] = sites[order[first + k]];
    // Reading ahead in order is far quicker than fetching each line when a way meets it.
    for (; fetched < std::min<std::size_t>(sites_, at[count - 1] + kAhead);
         fetched += 64 >> axes_)
      __builtin_prefetch(codes_ + (fetched << axes_));
    const std::size_t allowed = budget() / 8 + budget() * (first + count) / sites.size();
    for (Word open = bits_below(count); open != 0;) {
      if (steps > allowed) return gather(find_all(), sites);
      for_each_bit(std::exchange(open, 0), 0, [&](Index k) {
        const Index move = moves_[code(at[k])];
        at[k] += move;
        open |= static_cast<Word>(move != 0) << k;
        ++steps;
      });
    }
    for (std::size_t k = 0; k < count; ++k) sites[order[first + k]] = at[k];
  }
  Buffer<Index> position(sites_);  // Only the ends are written, and only they are read.
  for (Index k = 0; k < ends_.size(); ++k) position.data()[ends_[k]] = k;
  for (Index& site : sites)
    site = code(site) == CubeGradient::kOutside ? kNone : position.data()[site];
  return sites;
}

// Each site points to a later one on its way, or to itself until it is visited. Passes
// that replace a pointer by that of its target shorten all ways at once, with no branch
// to mispredict. In the end each points to a slot after the sites, which names its basin.
Vec<Index> Basins::find_all() const {
  constexpr Index kBlock = 1 << 15;  // So many sites stay in the cache between passes.
  const Index sites = sites_;
  const Index outside = sites + static_cast<Index>(ends_.size());
  Vec<Index> basin = identity_order(std::size_t{outside} + 1);
  Index* const next = basin.data();
  // Ties go by position, so on a plateau a vertex leads to a lower site and a top cube to
  // a higher one. The first pass takes that site first, and so crosses any plateau.
  const auto pass = [&](Index block, bool rising, const auto& visit) {
    const Index size = std::min(kBlock, sites - block);
    if (rising) {
      for (Index site = block; site < block + size; ++site) visit(site);
    } else {
      for (Index site = block + size; site-- > block;) visit(site);
    }
  };
  const auto for_each_block = [&](bool rising, const auto& visit) {
    const Index last = (sites - 1) / kBlock * kBlock;
    for (Index block = 0; block <= last; block += kBlock) {
      checkpoint();
      visit(rising ? block : last - block);
    }
  };
  const auto jump = [=](Index site) { next[site] = next[next[site]]; };
  for_each_block(of_vertices_, [&](Index block) {
    pass(block, of_vertices_,
         [=, moves = moves_, codes = codes_, axes = axes_](Index site) {
           const Index code = codes[std::size_t{site} << axes];
           next[site] =
               next[code == CubeGradient::kOutside ? outside : site + moves[code]];
         });
    pass(block, !of_vertices_, jump);
    pass(block, of_vertices_, jump);
  });
  for (Index slot = sites; slot < outside; ++slot) next[ends_[slot - sites]] = slot;
  for_each_block(!of_vertices_, [&](Index block) {
    pass(block, !of_vertices_, [=](Index site) {
      Index end = next[next[next[site]]];
      if (end < sites) {
        while (end < sites) end = next[end];
        for (Index on = site; on < sites;) on = std::exchange(next[on], end);
      }
      next[site] = end;
    });
  });
  basin.resize(sites);
  for (Index& slot : basin) slot = slot == outside ? kNone : slot - sites;
  return basin;
}

}  // namespace barmatch
