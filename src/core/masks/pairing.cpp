#include "core/masks/pairing.h"

#include <map>

#include "core/base/edge.h"
#include "core/base/parallel.h"
#include "core/masks/reach.h"

namespace barmatch {
namespace {

// A region of the first mask, and one of the second.
using RegionPair = std::array<Index, 2>;

RegionPair ordered(std::size_t side, Index own, Index other) {
  return side == 0 ? RegionPair{own, other} : RegionPair{other, own};
}

struct Contact {
  double shared = 0;  // Pixels of both.
  double close = 0;   // Pixels of either that are in the other, or have only it in reach.
  bool firm = false;  // Whether a shared pixel is in the core of either.
  // For each of the two, the share of its pixels that have the other within reach.
  std::array<double, 2> covered{0, 0};
};

// For each of `count` vertices its mate, or kNone, in a largest matching of the first
// ones with their `choices` among the later. Each in turn looks for an augmenting path.
Vec<Index> largest_matching(const Vec<Vec<Index>>& choices, std::size_t count) {
  Vec<Index> mates(count, kNone);
  Vec<Index> reached_from(count, kNone);
  Vec<Index> reached;
  for (Index start = 0; start < choices.size(); ++start) {
    checkpoint(start);
    reached.clear();
    Index end = kNone;
    for (std::size_t k = 0; k <= reached.size() && end == kNone; ++k) {
      const Index from = k == 0 ? start : mates[reached[k - 1]];
      for (const Index to : choices[from]) {
        if (reached_from[to] != kNone) continue;
        reached_from[to] = from;
        reached.push_back(to);
        if (mates[to] == kNone) end = to;
      }
    }
    // What a failed search has reached is of no use to any later one.
    if (end == kNone) continue;
    while (end != kNone) {
      mates[end] = reached_from[end];
      end = std::exchange(mates[reached_from[end]], end);
    }
    for (const Index to : reached) reached_from[to] = kNone;
  }
  return mates;
}

class Pairing {
 public:
  Pairing(const MaskPair& pair, Phase phase) : pair_(pair), phase_(phase) {
    parallel_each(2, 1, [&](Index side) {
      Regions& regions = result_.regions[side] =
          find_regions(pair.masks[side], pair.shape, phase, pair.zoom);
      if (!pair.has_slack()) return;
      result_.in_reach[side] = regions_in_reach(regions.label, pair.shape, pair.slack);
      cores_[side] = core_of(pair.masks[side]);
    });
    sets_ = DisjointSets(count(0) + count(1));
  }

  PairedRegions run() && {
    count_contacts();
    if (phase_.background) join({result_.regions[0].outside, result_.regions[1].outside});
    for (const auto& [regions, contact] : contacts_) {
      if (contact.firm) join(regions);
    }
    if (pair_.has_slack()) {
      join_loose_regions();
    } else if (phase_.background != pair_.through_union) {
      join_touching_regions();
    }
    choose_partners();
    return std::move(result_);
  }

 private:
  std::size_t count(std::size_t side) const { return result_.regions[side].size.size(); }
  Index node(std::size_t side, Index region) const {
    return static_cast<Index>(side * count(0)) + region;
  }
  void unite(Index a, Index b) {
    a = sets_.find(a);
    b = sets_.find(b);
    if (a != b) sets_.attach(a, b);
  }
  void join(const RegionPair& regions) {
    unite(node(0, regions[0]), node(1, regions[1]));
  }

  // The pixels that stay in this phase, and in the image, under every displacement.
  Mask core_of(Mask mask) const {
    const Shape& shape = pair_.shape;
    if (phase_.background) {
      for (std::uint8_t& pixel : mask) pixel ^= 1;
    }
    mask = eroded(std::move(mask), shape, pair_.slack);
    for (std::size_t axis = 0; axis < shape.axes; ++axis) {
      const std::size_t block = shape.stride(axis) * shape.sizes[axis];
      const std::size_t margin = std::min(block, shape.stride(axis) * pair_.slack[axis]);
      for (std::size_t start = 0; start < mask.size(); start += block) {
        std::fill_n(mask.data() + start, margin, 0);
        std::fill_n(mask.data() + start + block - margin, margin, 0);
      }
    }
    return mask;
  }

  void count_contacts() {
    const Vec<Index>& first = result_.regions[0].label;
    const Vec<Index>& second = result_.regions[1].label;
    const bool slack = pair_.has_slack();
    // Neighbouring pixels mostly belong to the same two regions.
    RegionPair last{kNone, kNone};
    Contact* contact = nullptr;
    for (std::size_t pixel = 0; pixel < first.size(); ++pixel) {
      checkpoint(pixel);
      RegionPair regions{first[pixel], second[pixel]};
      const bool shared = regions[0] != kNone && regions[1] != kNone;
      if (!shared) {
        if (!slack || regions[0] == regions[1]) continue;
        const std::size_t absent = regions[0] == kNone ? 0 : 1;
        regions[absent] = result_.in_reach[absent][pixel];
        if (regions[absent] >= kSeveral) continue;
      }
      if (contact == nullptr || regions[0] != last[0] || regions[1] != last[1])
        contact = &contacts_[last = regions];
      contact->close += shared ? 2 : 1;
      if (!shared) continue;
      ++contact->shared;
      contact->firm =
          contact->firm || !slack || (cores_[0][pixel] | cores_[1][pixel]) != 0;
    }
  }

  // Where the middle holds both phases, regions that only touch are one region of it.
  void join_touching_regions() {
    Mask middle = pair_.masks[0];
    for (std::size_t pixel = 0; pixel < middle.size(); ++pixel) {
      const std::uint8_t other = pair_.masks[1][pixel];
      middle[pixel] = phase_.background ? middle[pixel] & other : middle[pixel] | other;
    }
    const Regions joined = find_regions(middle, pair_.shape, phase_);
    Vec<Index> member(joined.size.size(), kNone);
    if (phase_.background) member[joined.outside] = node(0, result_.regions[0].outside);
    for (const std::size_t side : {0, 1}) {
      const Vec<Index>& label = result_.regions[side].label;
      for (std::size_t pixel = 0; pixel < label.size(); ++pixel) {
        checkpoint(pixel);
        if (label[pixel] == kNone || (pixel > 0 && label[pixel] == label[pixel - 1]))
          continue;
        Index& known = member[joined.label[pixel]];
        if (known == kNone) known = node(side, label[pixel]);
        unite(known, node(side, label[pixel]));
      }
    }
  }

  // Measures `covered` for the regions of one side that are not `settled`, and flags
  // those with a core as `thick`.
  void measure_cover(std::size_t side, const Vec<std::uint8_t>& settled,
                     Vec<std::uint8_t>& thick) {
    const Regions& own = result_.regions[side];
    Vec<std::uint8_t> loose(count(side));
    for (Index region = 0; region < loose.size(); ++region)
      loose[region] = settled[node(side, region)] ^ 1;
    Vec<double> pixels(count(side), 0);
    for (Index pixel = 0; pixel < own.label.size(); ++pixel) {
      checkpoint(pixel);
      const Index region = own.label[pixel];
      if (region == kNone || loose[region] == 0) continue;
      thick[node(side, region)] |= cores_[side][pixel];
      ++pixels[region];
    }
    count_in_reach(own, loose, result_.regions[1 - side], result_.in_reach[1 - side],
                   pair_.shape, pair_.slack, [&](Index region, Index other, Index near) {
                     contacts_[ordered(side, region, other)].covered[side] =
                         near / pixels[region];
                   });
  }

  void join_loose_regions() {
    Vec<std::uint8_t> settled(count(0) + count(1), 0);
    for (const std::size_t side : {0, 1}) {
      if (phase_.background) settled[node(side, result_.regions[side].outside)] = 1;
      for (const auto& [regions, contact] : contacts_) {
        if (contact.firm) settled[node(side, regions[side])] = 1;
      }
    }
    Vec<std::uint8_t> thick(settled.size(), 0);
    for (const std::size_t side : {0, 1}) {
      measure_cover(side, settled, thick);
    }
    // A region without a core may join one that lies along half of it. Two regions
    // without a firm overlap may join if they are within reach at all.
    Vec<std::array<double, 3>> merits(settled.size(), {0, 0, 0});
    Vec<Vec<Index>> best(settled.size());
    for (const auto& [regions, contact] : contacts_) {
      for (const std::size_t side : {0, 1}) {
        const double covered = contact.covered[side];
        const bool both_loose = settled[node(1 - side, regions[1 - side])] == 0;
        const bool alongside = covered >= 0.5 && thick[node(side, regions[side])] == 0;
        if (covered == 0 || !(alongside || both_loose)) continue;
        const double size = result_.regions[1 - side].size[regions[1 - side]];
        const std::array<double, 3> merit{contact.covered[0] + contact.covered[1],
                                          contact.close, -size};
        const Index own = node(side, regions[side]);
        if (merit < merits[own]) continue;
        if (std::exchange(merits[own], merit) < merit) best[own].clear();
        best[own].push_back(node(1 - side, regions[1 - side]));
      }
    }
    join_best(best, settled);
  }

  // Each region joins one of its equally `best` ones. How many groups that gives must not
  // depend on the order of the regions. So those with one choice go first, the regions
  // that are still alone then form as many pairs as they can, and the rest take any
  // choice.
  void join_best(const Vec<Vec<Index>>& best, Vec<std::uint8_t> grouped) {
    const auto group = [&](Index a, Index b) {
      unite(a, b);
      grouped[a] = grouped[b] = 1;
    };
    for (Index a = 0; a < best.size(); ++a) {
      if (best[a].size() == 1) group(a, best[a][0]);
    }
    Vec<Vec<Index>> choices(count(0));
    for (Index a = 0; a < best.size(); ++a) {
      for (const Index b : best[a]) {
        if (grouped[a] == 0 && grouped[b] == 0)
          choices[std::min(a, b)].push_back(std::max(a, b));
      }
    }
    const Vec<Index> mates = largest_matching(choices, best.size());
    for (Index a = 0; a < choices.size(); ++a) {
      if (mates[a] != kNone) group(a, mates[a]);
    }
    for (Index a = 0; a < best.size(); ++a) {
      if (grouped[a] == 0 && !best[a].empty()) unite(a, best[a][0]);
    }
  }

  void choose_partners() {
    Vec<std::uint8_t> sides(count(0) + count(1), 0);
    Vec<RegionPair> largest(sides.size(), {kNone, kNone});
    for (const std::size_t side : {0, 1}) {
      const Vec<Index>& size = result_.regions[side].size;
      for (Index region = 0; region < count(side); ++region) {
        const Index group = sets_.find(node(side, region));
        result_.group[side].push_back(group);
        sides[group] |= 1 << side;
        Index& best = largest[group][side];
        if (best == kNone || size[region] > size[best]) best = region;
      }
    }
    // The largest regions are the partners only in a group without a shared pixel.
    Vec<std::array<double, 3>> score(sides.size(), {0, 0, 0});
    for (const auto& [regions, contact] : contacts_) {
      const Index group = result_.group[0][regions[0]];
      const std::array<double, 3> value{contact.close, contact.shared,
                                        0.0 + result_.regions[0].size[regions[0]] +
                                            result_.regions[1].size[regions[1]]};
      if (group != result_.group[1][regions[1]] || value <= score[group]) continue;
      score[group] = value;
      largest[group] = regions;
    }
    // What the other mask joins to the outside is no hole of it.
    const Index open =
        phase_.background ? result_.group[0][result_.regions[0].outside] : kNone;
    for (const std::size_t side : {0, 1}) {
      for (Index region = 0; region < count(side); ++region) {
        const Index group = result_.group[side][region];
        const bool chosen = group != open && largest[group][side] == region;
        result_.partner[side].push_back(chosen ? largest[group][1 - side] : kNone);
        result_.has_counterpart[side].push_back(sides[group] == 3 ? 1 : 0);
      }
      mark_joined(side);
    }
  }

  void mark_joined(std::size_t side) {
    Vec<Index> host(count(side), kNone);
    Vec<std::array<double, 2>> most(count(side), {0, 0});
    for (const auto& [regions, contact] : contacts_) {
      const std::array<double, 2> value{contact.close, contact.shared};
      if (result_.group[0][regions[0]] != result_.group[1][regions[1]] ||
          value < most[regions[side]])
        continue;
      most[regions[side]] = value;
      host[regions[side]] = regions[1 - side];
    }
    if (phase_.background)
      host[result_.regions[side].outside] = result_.regions[1 - side].outside;
    Vec<Index> guests(count(1 - side), 0);
    for (const Index region : host) {
      if (region != kNone) ++guests[region];
    }
    // A region in a group with the other mask's, and with no overlap, lies against one.
    for (Index region = 0; region < count(side); ++region) {
      const bool joined = host[region] == kNone
                              ? result_.has_counterpart[side][region] != 0
                              : guests[host[region]] > 1;
      result_.is_joined[side].push_back(joined ? 1 : 0);
    }
  }

  const MaskPair& pair_;
  Phase phase_;
  PairedRegions result_;
  std::array<Mask, 2> cores_;
  std::map<RegionPair, Contact, std::less<>,
           Budgeted<std::pair<const RegionPair, Contact>>>
      contacts_;
  DisjointSets sets_{0};
};

}  // namespace

PairedRegions pair_regions(const MaskPair& pair, Phase phase) {
  return Pairing(pair, phase).run();
}

}  // namespace barmatch
