#include "core/masks/pairing.h"

#include <map>

#include "core/base/edge.h"
#include "core/base/parallel.h"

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
  // those with a core as `thick`. Under a large slack, a large region is judged by an
  // even sample of its pixels.
  void measure_cover(std::size_t side, const Vec<std::uint8_t>& settled,
                     Vec<std::uint8_t>& thick) {
    constexpr double kVisitsPerRegion = 1 << 22;
    const Vec<Index>& own = result_.regions[side].label;
    const Vec<Index>& other = result_.regions[1 - side].label;
    double box = 1;
    for (const std::size_t radius : pair_.slack)
      box *= 2 * static_cast<double>(radius) + 1;
    Vec<Index> seen(count(side), 0);
    Vec<Index> sampled(count(side), 0);
    Vec<Index> found;
    for (Index pixel = 0; pixel < own.size(); ++pixel) {
      checkpoint(pixel);
      const Index region = own[pixel];
      if (region == kNone || settled[node(side, region)] != 0) continue;
      thick[node(side, region)] |= cores_[side][pixel];
      const double visits = result_.regions[side].size[region] * box;
      if (seen[region]++ % static_cast<std::size_t>(1 + visits / kVisitsPerRegion) != 0)
        continue;
      ++sampled[region];
      found.clear();
      const Index near = result_.in_reach[1 - side][pixel];
      if (near < kSeveral) found.push_back(near);
      if (near == kSeveral) {
        checkpoint();
        pair_.shape.for_each_in_box(pixel, pair_.slack, [&](Index q, int /*steps*/) {
          if (other[q] != kNone &&
              std::find(found.begin(), found.end(), other[q]) == found.end())
            found.push_back(other[q]);
        });
      }
      for (const Index candidate : found)
        ++contacts_[ordered(side, region, candidate)].covered[side];
    }
    for (auto& [regions, contact] : contacts_)
      contact.covered[side] /= std::max<Index>(1, sampled[regions[side]]);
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
    std::map<Index, std::pair<std::array<double, 3>, RegionPair>> best;
    for (const auto& [regions, contact] : contacts_) {
      for (const std::size_t side : {0, 1}) {
        const double covered = contact.covered[side];
        const bool both_loose = settled[node(1 - side, regions[1 - side])] == 0;
        const bool alongside = covered >= 0.5 && thick[node(side, regions[side])] == 0;
        if (covered == 0 || !(alongside || both_loose)) continue;
        const double size = result_.regions[1 - side].size[regions[1 - side]];
        auto& entry = best[node(side, regions[side])];
        entry = std::max(
            entry,
            {{contact.covered[0] + contact.covered[1], contact.close, -size}, regions});
      }
    }
    for (const auto& [region, entry] : best) join(entry.second);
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
