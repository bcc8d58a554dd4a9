// Where the regions without a partner go wrong.
#include <map>
#include <utility>

#include "core/masks/pairing.h"

namespace barmatch {
namespace {

// Finds, for each of several sets of pixels, the member that is nearest to their mean.
// Each member is to be added, and after that each is to be offered.
class Centres {
 public:
  Centres(const Shape& shape, std::size_t count)
      : pixel(count, kNone), shape_(shape), sums_(count), nearest_(count, kNever) {}

  void add(Index set, Index member) {
    const Triplet at = shape_.coordinates(member);
    for (std::size_t a = 0; a < 3; ++a) sums_[set][a] += static_cast<double>(at[a]);
    ++sums_[set][3];
  }

  void offer(Index set, Index member) {
    const Triplet at = shape_.coordinates(member);
    double square = 0;
    for (std::size_t a = 0; a < 3; ++a) {
      const double gap = static_cast<double>(at[a]) - sums_[set][a] / sums_[set][3];
      square += gap * gap;
    }
    if (square >= nearest_[set]) return;
    nearest_[set] = square;
    pixel[set] = member;
  }

  Vec<Index> pixel;

 private:
  const Shape& shape_;
  Vec<std::array<double, 4>> sums_;
  Vec<double> nearest_;
};

// The pixels at which two regions of one mask meet when they grow within the other's.
using Meetings = std::map<std::pair<Index, Index>, Vec<Index>>;

// Regions whose reaches end side by side meet before they grow.
Meetings direct_meetings(const Shape& shape, const Vec<Index>& owner) {
  Meetings meetings;
  for (std::size_t axis = 0; axis < shape.axes; ++axis) {
    const std::size_t stride = shape.stride(axis);
    for (Index pixel = 0; pixel + stride < owner.size(); ++pixel) {
      checkpoint(pixel);
      const Index a = owner[pixel];
      const Index b = owner[pixel + stride];
      if (a != b && std::max(a, b) < kSeveral &&
          shape.coordinates(pixel + stride)[axis] > 0)
        meetings[std::minmax(a, b)].push_back(pixel);
    }
  }
  return meetings;
}

// Where the other mask's wall has moved, it cuts a pocket off a region. A bridge into the
// pocket joins nothing, so each region keeps only its largest piece among the `owner`s.
void drop_pockets(const Shape& shape, Phase phase, Index outside,
                  const Vec<std::uint8_t>& wanted, Span<Index> group, Vec<Index>& owner,
                  Vec<Index>& doubtful) {
  Mask held(owner.size());
  for (std::size_t pixel = 0; pixel < owner.size(); ++pixel)
    held[pixel] = (owner[pixel] < kSeveral && wanted[group[owner[pixel]]] != 0) ? 1 : 0;
  for (std::uint8_t& pixel : held) pixel ^= phase.background ? 1 : 0;
  const Regions pieces = find_regions(held, shape, phase);
  Vec<Index> largest(group.size(), kNone);
  for (std::size_t pixel = 0; pixel < owner.size(); ++pixel) {
    const Index piece = pieces.label[pixel];
    if (piece == kNone) continue;
    Index& best = largest[owner[pixel]];
    if (best == kNone || pieces.size[piece] > pieces.size[best]) best = piece;
  }
  if (outside != kNone) largest[outside] = pieces.outside;
  for (Index pixel = 0; pixel < owner.size(); ++pixel) {
    if (pieces.label[pixel] == kNone || pieces.label[pixel] == largest[owner[pixel]])
      continue;
    owner[pixel] = kSeveral;
    doubtful.push_back(pixel);
  }
}

// A region starts from the other mask's pixels that it holds, or with slack from those
// that have no other region in reach. A displaced wall lies between those, so the regions
// meet only where it is open. With `from_all`, a region starts from all its pixels.
Meetings grow_regions(const MaskPair& pair, Phase phase, const PairedRegions& paired,
                      std::size_t side, const Vec<std::uint8_t>& wanted, bool from_all) {
  const Regions& own = paired.regions[side];
  const Vec<Index>& other = paired.regions[1 - side].label;
  const Vec<Index>& group = paired.group[side];
  Vec<Index> owner = pair.has_slack() ? paired.in_reach[side] : own.label;
  const auto group_at = [&](Index pixel) {
    return other[pixel] == kNone ? kNone : paired.group[1 - side][other[pixel]];
  };
  // The other mask's pixels that no region starts from.
  Vec<Index> doubtful;
  for (Index pixel = 0; pixel < owner.size(); ++pixel) {
    checkpoint(pixel);
    const Index through = group_at(pixel);
    if (owner[pixel] < kSeveral && (from_all || group[owner[pixel]] == through)) continue;
    const bool open = through != kNone && wanted[through] != 0;
    owner[pixel] = open ? kSeveral : kNone;
    if (open) doubtful.push_back(pixel);
  }
  if (!from_all)
    drop_pockets(pair.shape, phase, own.outside, wanted, group, owner, doubtful);
  const auto each_neighbour = [&](Index pixel, const auto& visit) {
    pair.shape.for_each_in_box(pixel, {1, 1, 1}, [&](Index q, int steps) {
      if (steps == 1 || (steps > 1 && phase.across_corners)) visit(q);
    });
  };
  Vec<std::pair<Index, Index>> queue;  // Pixels, with the region that reached them.
  for (const Index pixel : doubtful) {
    checkpoint(pixel);
    const Triplet at = pair.shape.coordinates(pixel);
    Index found = kNone;
    for (std::size_t a = 0; a < pair.shape.axes; ++a) {
      if (at[a] == 0 || at[a] + 1 == pair.shape.sizes[a]) found = own.outside;
    }
    each_neighbour(pixel, [&](Index q) {
      if (owner[q] < kSeveral && group[owner[q]] == group_at(pixel)) found = owner[q];
    });
    if (found != kNone) queue.emplace_back(pixel, found);
  }
  Meetings meetings = pair.has_slack() ? direct_meetings(pair.shape, owner) : Meetings();
  for (const auto& [pixel, region] : queue) owner[pixel] = region;
  for (std::size_t k = 0; k < queue.size(); ++k) {
    checkpoint(k);
    const Index pixel = queue[k].first;
    const Index region = queue[k].second;
    each_neighbour(pixel, [&](Index q) {
      if (owner[q] == kSeveral) {
        queue.emplace_back(q, owner[q] = region);
      } else if (owner[q] != kNone && owner[q] != region &&
                 group[owner[q]] == group[region]) {
        meetings[std::minmax(region, owner[q])].push_back(pixel);
      }
    });
  }
  return meetings;
}

// The nearest pixel, within the slack, of the wall that the other mask has breached.
Index onto_wall(const MaskPair& pair, const Regions& own, Index pixel) {
  const Triplet from = pair.shape.coordinates(pixel);
  std::pair<std::size_t, Index> best{kNone, pixel};
  pair.shape.for_each_in_box(pixel, pair.slack, [&](Index q, int /*steps*/) {
    if (own.label[q] != kNone) return;
    const Triplet to = pair.shape.coordinates(q);
    std::size_t square = 0;
    for (std::size_t a = 0; a < 3; ++a) square += (to[a] - from[a]) * (to[a] - from[a]);
    best = std::min(best, {square, q});
  });
  return best.second;
}

// Walks out from the regions that are no errors, so that each error gets its own bridge.
void place_on_bridges(const MaskPair& pair, const PairedRegions& paired, std::size_t side,
                      const Meetings& meetings, bool is_last, Vec<Index>& places) {
  const Regions& own = paired.regions[side];
  Centres bridges(pair.shape, meetings.size());
  std::multimap<Index, std::pair<Index, Index>> leading;
  Index bridge = 0;
  for (const auto& [ends, pixels] : meetings) {
    for (const Index pixel : pixels) bridges.add(bridge, pixel);
    for (const Index pixel : pixels) bridges.offer(bridge, pixel);
    leading.insert({ends.first, {ends.second, bridge}});
    leading.insert({ends.second, {ends.first, bridge++}});
  }
  Vec<Index> queue;
  Vec<std::uint8_t> visited(own.size.size(), 0);
  const auto visit = [&](Index region) {
    if (std::exchange(visited[region], 1) == 0) queue.push_back(region);
  };
  for (Index region = 0; region < visited.size(); ++region) {
    if (paired.partner[side][region] != kNone || region == own.outside) visit(region);
  }
  for (Index k = 0, spare = 0; k < visited.size(); ++k) {
    checkpoint(k);
    if (k == queue.size() && !is_last) return;
    while (k == queue.size()) visit(spare++);
    for (auto [at, end] = leading.equal_range(queue[k]); at != end; ++at) {
      const auto [region, over] = at->second;
      if (visited[region] == 0 && places[region] == kNone)
        places[region] = onto_wall(pair, own, bridges.pixel[over]);
      visit(region);
    }
  }
}

}  // namespace

Vec<Index> error_places(const MaskPair& pair, Phase phase, const PairedRegions& paired,
                        std::size_t side) {
  const Regions& own = paired.regions[side];
  const auto is_error = [&](Index region) {
    return region != kNone && region != own.outside &&
           paired.partner[side][region] == kNone;
  };
  Centres centres(pair.shape, own.size.size());
  Vec<Index> wrong;
  for (Index pixel = 0; pixel < own.label.size(); ++pixel) {
    checkpoint(pixel);
    if (!is_error(own.label[pixel])) continue;
    wrong.push_back(pixel);
    centres.add(own.label[pixel], pixel);
  }
  for (const Index pixel : wrong) centres.offer(own.label[pixel], pixel);
  wrong = Vec<Index>();
  Vec<std::uint8_t> wanted(own.size.size() + paired.regions[1 - side].size.size(), 0);
  for (Index region = 0; region < own.size.size(); ++region) {
    if (is_error(region) && paired.is_joined[side][region] != 0)
      wanted[paired.group[side][region]] = 1;
  }
  // The plainest bridges come first: a gap of a whole pixel, then one across a corner,
  // and last one that only touches a region and has no pixel in it.
  Vec<Index> places(own.size.size(), kNone);
  const int last = pair.has_slack() ? 1 : 2;
  for (int pass = phase.across_corners ? 0 : 1; pass <= last; ++pass) {
    bool is_open = false;
    for (Index region = 0; region < places.size(); ++region) {
      is_open = is_open || (places[region] == kNone && is_error(region) &&
                            paired.is_joined[side][region] != 0);
    }
    if (!is_open) break;
    Phase steps = phase;
    steps.across_corners = phase.across_corners && pass > 0;
    place_on_bridges(pair, paired, side,
                     grow_regions(pair, steps, paired, side, wanted, pass == 2),
                     pass == last, places);
  }
  for (Index region = 0; region < places.size(); ++region) {
    if (places[region] != kNone) centres.pixel[region] = places[region];
  }
  return std::move(centres.pixel);
}

}  // namespace barmatch
