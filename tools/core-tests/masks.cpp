// Masks, against the algebra that they replace.
#include <map>
#include <set>

#include "check.h"
#include "core/cubical/filtration.h"
#include "core/masks/comparison.h"
#include "core/masks/reach.h"
#include "core/masks/thinning.h"

namespace checks {
namespace {

// Two masks that agree on most pixels, and their union or intersection.
struct Masks {
  explicit Masks(Random& random)
      : sizes{2 + random.below(9), 2 + random.below(9), 1 + 6 * random.below(2)},
        cells(random.chance(0.5)),
        role(random.chance(0.5) ? Middle::codomain : Middle::domain) {
    const double density = 0.2 + 0.6 * random.unit();
    const auto pixel = [&] { return random.chance(density) ? 0 : kNever; };
    for (std::size_t k = 0; k < sizes[0] * sizes[1] * sizes[2]; ++k) {
      const double first = pixel();
      const double second = random.chance(0.3) ? pixel() : first;
      values[0].push_back(first);
      values[1].push_back(second);
      values[2].push_back(role == Middle::codomain ? std::min(first, second)
                                                   : std::max(first, second));
    }
  }
  Image image(std::size_t k) const { return {values.at(k), sizes, cells, 1e9, {}}; }

  std::vector<std::size_t> sizes;
  bool cells;
  Middle role;
  std::array<Vec<double>, 3> values;
};

std::vector<std::size_t> count_pairs(const ComparisonResult& result) {
  std::vector<std::size_t> counts;
  for (const ComparedDegree& degree : result.degrees) {
    const Partners& partners = degree.pairs.partners;
    counts.push_back(static_cast<std::size_t>(std::count_if(
        partners.begin(), partners.end(), [](Index j) { return j != kNone; })));
  }
  return counts;
}

void expect_errors_placed(const ComparisonResult& result, std::size_t pixels) {
  for (const ComparedDegree& degree : result.degrees) {
    for (const std::size_t side : {0, 1}) {
      const Partners partners = degree.partners_of(side, degree.pairs);
      for (Index j = 0; j < partners.size(); ++j)
        expect((partners[j] == kNone) == (degree.shared.at(side)[j].at < pixels),
               "exactly the errors have a place");
    }
  }
}

Settings mask_settings() {
  Settings settings;
  settings.max_dim = 2;
  settings.follow_cycles = false;
  return settings;
}

void regions_count_as_the_algebra(Random& random) {
  const Masks masks(random);
  const CubicalFiltration left(masks.image(0));
  const CubicalFiltration right(masks.image(1));
  ComparisonResult result = compare_through(CubicalFiltration(masks.image(2)),
                                            {Operand{left, {}}, Operand{right, {}}},
                                            masks.role, mask_settings());
  const std::vector<std::size_t> expected = count_pairs(result);
  const auto pair = as_masks(left.image(), right.image(), masks.role, {}, 1);
  if (!pair) throw std::logic_error("masks are recognised");
  pair_masks(*pair, mask_settings(), random.chance(0.5), result);
  expect(count_pairs(result) == expected, "the numbers of pairs");
  expect_errors_placed(result, masks.values[0].size());
}

void slack_keeps_equal_masks_whole(Random& random) {
  const Masks masks(random);
  const Vec<std::int32_t> slack{1, static_cast<std::int32_t>(random.below(4)), 1};
  const bool keep_sides = random.chance(0.5);
  const CubicalFiltration left(masks.image(0));
  for (const std::size_t other : {0, 1}) {
    const CubicalFiltration right(masks.image(other));
    const auto pair = as_masks(left.image(), right.image(), masks.role, slack, 1);
    if (!pair) throw std::logic_error("masks are recognised");
    ComparisonResult result =
        unpaired_masks(left, right, mask_settings(), keep_sides, nullptr);
    pair_masks(*pair, mask_settings(), keep_sides, result);
    expect_errors_placed(result, masks.values[0].size());
    for (std::size_t d = 0; other == 0 && d < result.degrees.size(); ++d)
      expect(count_pairs(result)[d] == result.degrees[d].barcodes[0].bars.size(),
             "a mask matches itself");
  }
}

void reach_is_counted_exactly(Random& random) {
  const Masks masks(random);
  const MaskPair pair =
      as_masks(masks.image(0), masks.image(1), masks.role, {}, 1).value();
  const Triplet radius{random.below(4), random.below(4), random.below(3)};
  const Regions own = find_regions(pair.masks[0], pair.shape, {false, false});
  const Regions others = find_regions(pair.masks[1], pair.shape, {false, false});
  std::map<std::pair<Index, Index>, Index> expected;
  for (Index pixel = 0; pixel < own.label.size(); ++pixel) {
    std::set<Index> near;
    pair.shape.for_each_in_box(pixel, radius, [&](Index q, int /*steps*/) {
      if (own.label[pixel] != kNone && others.label[q] != kNone)
        near.insert(others.label[q]);
    });
    for (const Index other : near) ++expected[{own.label[pixel], other}];
  }
  std::map<std::pair<Index, Index>, Index> found;
  count_in_reach(own, Mask(own.size.size(), 1), others,
                 regions_in_reach(others.label, pair.shape, radius), pair.shape, radius,
                 [&](Index a, Index b, Index pixels) {
                   found[{a, b}] = pixels;
                 });
  expect(found == expected, "the pixels in reach");
  const auto pieces = [&](const Mask& mask) {
    return find_regions(mask, pair.shape, {false, true}).size.size();
  };
  expect(pieces(centrelines(pair.masks[0], pair.shape)) == pieces(pair.masks[0]),
         "thinning keeps the components");
}

}  // namespace

Tests masks_tests() {
  return {{"reach is counted exactly", reach_is_counted_exactly},
          {"regions count as the algebra", regions_count_as_the_algebra},
          {"slack keeps equal masks whole", slack_keeps_equal_masks_whole}};
}

}  // namespace checks
