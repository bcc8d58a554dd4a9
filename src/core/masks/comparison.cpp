#include "core/masks/comparison.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// `seeds` has a pixel in the region of each bar of either side.
void pair_by_regions(const MaskPair& pair, bool background, bool with_places,
                     const std::array<Vec<Index>, 2>& seeds, ComparedDegree& degree) {
  const Phase phase{background, background != pair.pixels_are_cells};
  const PairedRegions paired = pair_regions(pair, phase);
  const std::array<Vec<Index>, 2> regions{gather(paired.regions[0].label, seeds[0]),
                                          gather(paired.regions[1].label, seeds[1])};
  const Vec<Index> bar_of = positions_in(regions[1], paired.regions[1].size.size());
  degree.pairs.partners = gather(paired.partner[0], regions[0]);
  for (Index& partner : degree.pairs.partners)
    partner = partner == kNone ? kNone : bar_of[partner];
  parallel_each(2, 1, [&](Index side) {
    const Vec<Index> places = with_places
                                  ? error_places(pair, phase, paired, side)
                                  : Vec<Index>(paired.partner[side].size(), kNone);
    degree.sizes[side] = gather(paired.regions[side].size, regions[side]);
    degree.pairs.middle[side].assign(regions[side].size(), kNone);
    degree.shared[side].resize(regions[side].size());
    for (Index j = 0; j < regions[side].size(); ++j) {
      const Index region = regions[side][j];
      // The other mask covers a component that it joins to another, and a hole of which
      // it leaves nothing.
      const bool covered = background ? paired.has_counterpart[side][region] == 0
                                      : paired.is_joined[side][region] != 0;
      const double turn = covered ? pair.level : kNever;
      degree.shared[side][j] = paired.partner[side][region] != kNone
                                   ? SharedPart{pair.level, kNever, kNone}
                                   : SharedPart{turn, turn, places[region]};
      degree.shared[side][j].points = degree.sizes[side][j];
    }
  });
}

}  // namespace

std::optional<MaskPair> as_masks(const Image& left, const Image& right, Middle role,
                                 Span<std::int32_t> slack, std::size_t zoom) {
  MaskPair pair{Shape(left.sizes),
                {},
                left.pixels_are_cells,
                role == Middle::codomain,
                {},
                zoom,
                kNever};
  for (std::size_t k = 0, axis = 0; k < slack.size(); ++k) {
    if (left.sizes[k] > 1)
      pair.slack.at(axis++) =
          std::min(left.sizes[k] - 1, static_cast<std::size_t>(slack[k]));
  }
  double level = kNever;
  for (const std::size_t side : {0, 1}) {
    const Image& image = side == 0 ? left : right;
    Mask& mask = pair.masks.at(side);
    constexpr std::size_t kSlice = 4096;
    for (std::size_t start = 0; start < image.values.size(); start += kSlice) {
      checkpoint();
      mask.resize(std::min(image.values.size(), start + kSlice));
      bool differs = false;
      for (std::size_t pixel = start; pixel < mask.size(); ++pixel) {
        const double time = image.time(pixel);
        level = level == kNever ? time : level;
        differs = differs || (time != level && time != kNever);
        mask[pixel] = time < kNever ? 1 : 0;
      }
      if (differs) return std::nullopt;
    }
  }
  pair.level = level;
  return pair;
}

ComparisonResult unpaired_masks(const Filtration& left, const Filtration& right,
                                Settings settings, bool keep_sides,
                                std::unique_ptr<Side> known) {
  if (!keep_sides) settings.features = Features::regions;
  ComparisonResult result{{}, {std::move(known), nullptr}, nullptr, {}};
  run_tasks(2, [&](std::size_t k, std::size_t /*worker*/) {
    if (result.sides[k]) return;
    result.sides[k] = (k == 0 ? left : right)
                          .compute(settings, keep_sides ? Detail::cycles : Detail::bars);
  });
  result.degrees.resize(result.sides[0]->degrees.size());
  for (std::size_t d = 0; d < result.degrees.size(); ++d) {
    for (const std::size_t k : {0, 1})
      result.degrees[d].barcodes[k] = result.sides[k]->degrees[d];
    result.degrees[d].end_time = settings.end_time;
  }
  return result;
}

std::optional<std::array<Chains, 2>> pair_masks(const MaskPair& pair,
                                                const Settings& settings, bool keep_sides,
                                                ComparisonResult& result) {
  const Stage stage("regions");
  const std::array<std::unique_ptr<Side>, 2>& sides = result.sides;
  const std::array<Vec<Index>, 2> components{sides[0]->clusters.seed,
                                             sides[1]->clusters.seed};
  const std::array<Vec<Index>, 2> holes{sides[0]->voids.tree.seed,
                                        sides[1]->voids.tree.seed};
  const std::size_t top = sides[0]->voids.degree;
  const bool has_tunnels = pair.shape.axes == 3 && result.degrees.size() > 1;
  if (has_tunnels && !pair.has_slack())
    place_tunnels(pair, settings, sides, result.degrees[1]);
  if (!keep_sides) result.sides = {};
  std::optional<std::array<Chains, 2>> loops;
  // The three write to different degrees. Large masks take them in turn, to save memory.
  const std::size_t together = pair.masks[0].size() <= 1U << 23U ? 3 : 1;
  for (std::size_t first = 0; first < 3; first += together) {
    run_tasks(together, [&](std::size_t k, std::size_t /*worker*/) {
      if (first + k == 0 && has_tunnels && pair.has_slack())
        loops = pair_tunnels_with_slack(pair, settings, keep_sides, result.degrees[1]);
      if (first + k == 1)
        pair_by_regions(pair, false, settings.place_regions, components,
                        result.degrees[0]);
      if (first + k == 2 && top > 0)
        pair_by_regions(pair, true, settings.place_regions, holes, result.degrees[top]);
    });
  }
  return loops;
}

}  // namespace barmatch
