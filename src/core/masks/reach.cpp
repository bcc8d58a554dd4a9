#include "core/masks/reach.h"

#include <optional>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// The pixels from `low` up to, but not including, `high`.
struct Window {
  Triplet low;
  Triplet high;

  template <class Visit>
  void each(const Shape& shape, const Visit& visit) const {
    for (Triplet at = low; at[2] < high[2]; ++at[2]) {
      for (at[1] = low[1]; at[1] < high[1]; ++at[1]) {
        const std::size_t line = (at[2] * shape.sizes[1] + at[1]) * shape.sizes[0];
        for (at[0] = low[0]; at[0] < high[0]; ++at[0]) visit(line + at[0], at);
      }
    }
  }

  Window grown(const Triplet& radius, const Window& limits) const {
    Window result{};
    for (std::size_t a = 0; a < 3; ++a) {
      result.low[a] =
          std::clamp(low[a] - std::min(low[a], radius[a]), limits.low[a], limits.high[a]);
      result.high[a] = std::clamp(high[a] + radius[a], limits.low[a], limits.high[a]);
    }
    return result;
  }
};

// Tells in constant time whether a window has a pixel of one region, from the counts of
// its pixels below each corner of its bounding box.
class SummedRegion {
 public:
  SummedRegion(const Regions& regions, Index region, const Window& box,
               const Shape& shape)
      : low_(box.low),
        line_(box.high[0] - box.low[0] + 1),
        plane_(line_ * (box.high[1] - box.low[1] + 1)),
        sums_(plane_ * (box.high[2] - box.low[2] + 1), 0) {
    box.each(shape, [&](std::size_t pixel, const Triplet& at) {
      const Window cell{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
      const Index inside = regions.label[pixel] == region ? 1 : 0;
      sums_[place(cell.high[0], cell.high[1], cell.high[2])] = inside - count(cell);
    });
  }

  // The window lies within the box. Unsigned sums wrap, and so cancel exactly.
  Index count(const Window& w) const {
    const auto in_plane = [&](std::size_t k) {
      return sums_[place(w.high[0], w.high[1], k)] -
             sums_[place(w.low[0], w.high[1], k)] - sums_[place(w.high[0], w.low[1], k)] +
             sums_[place(w.low[0], w.low[1], k)];
    };
    return in_plane(w.high[2]) - in_plane(w.low[2]);
  }

 private:
  std::size_t place(std::size_t i, std::size_t j, std::size_t k) const {
    return i - low_[0] + (j - low_[1]) * line_ + (k - low_[2]) * plane_;
  }
  Triplet low_;
  std::size_t line_;
  std::size_t plane_;
  Vec<Index> sums_;
};

// How many pixels of both runs are set. Eight are taken at a time.
std::size_t common_pixels(const std::uint8_t* a, const std::uint8_t* b,
                          std::size_t length) {
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + 8 <= length; i += 8) {
    std::uint64_t first = 0;
    std::uint64_t second = 0;
    std::memcpy(&first, a + i, 8);
    std::memcpy(&second, b + i, 8);
    count += (first & second) * 0x0101010101010101ULL >> 56;
  }
  for (; i < length; ++i) count += a[i] & b[i];
  return count;
}

}  // namespace

void count_in_reach(const Regions& own, Span<std::uint8_t> wanted, const Regions& others,
                    Span<Index> in_reach, const Shape& shape, const Triplet& radius,
                    const std::function<void(Index, Index, Index)>& report) {
  if (std::find(wanted.begin(), wanted.end(), 1) == wanted.end()) return;
  const Window image{{0, 0, 0}, shape.sizes};
  Vec<Window> boxes(others.size.size(), {shape.sizes, {0, 0, 0}});
  image.each(shape, [&](std::size_t pixel, const Triplet& at) {
    if (others.label[pixel] == kNone) return;
    Window& box = boxes[others.label[pixel]];
    for (std::size_t a = 0; a < 3; ++a) {
      box.low[a] = std::min(box.low[a], at[a]);
      box.high[a] = std::max(box.high[a], at[a] + 1);
    }
  });
  Vec<Index> counts(own.size.size(), 0);
  Vec<Index> met;
  for (Index other = 0; other < boxes.size(); ++other) {
    checkpoint();
    const Window& box = boxes[other];
    if (box.high[0] == 0) continue;
    std::optional<SummedRegion> summed;
    box.grown(radius, image).each(shape, [&](std::size_t pixel, const Triplet& at) {
      const Index region = own.label[pixel];
      if (region == kNone || wanted[region] == 0) return;
      if (in_reach[pixel] == kSeveral) {
        if (!summed) summed.emplace(others, other, box, shape);
        const Window cell{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
        if (summed->count(cell.grown(radius, box)) == 0) return;
      } else if (in_reach[pixel] != other) {
        return;
      }
      if (counts[region]++ == 0) met.push_back(region);
    });
    for (const Index region : met)
      report(region, other, std::exchange(counts[region], 0));
    met.clear();
  }
}

Offset common_offset(const Mask& first, const Mask& second, const Shape& shape,
                     const Triplet& radius) {
  Triplet most{};
  for (std::size_t a = 0; a < 3; ++a) most[a] = std::min<std::size_t>(radius[a], 5);
  const Triplet choices{2 * most[0] + 1, 2 * most[1] + 1, 2 * most[2] + 1};
  Vec<Offset> offsets(choices[0] * choices[1] * choices[2]);
  Vec<std::pair<std::size_t, std::ptrdiff_t>> merits(offsets.size(), {0, 0});
  parallel_each(offsets.size(), 1, [&](Index k) {
    checkpoint();
    const Triplet choice{k % choices[0], k / choices[0] % choices[1],
                         k / choices[0] / choices[1]};
    Window lines{};
    std::ptrdiff_t jump = 0;
    for (std::size_t a = 0; a < 3; ++a) {
      offsets[k][a] =
          static_cast<std::ptrdiff_t>(choice[a]) - static_cast<std::ptrdiff_t>(most[a]);
      lines.low[a] = most[a] - std::min(most[a], choice[a]);
      lines.high[a] = shape.sizes[a] - (choice[a] - std::min(most[a], choice[a]));
      jump += offsets[k][a] * static_cast<std::ptrdiff_t>(shape.stride(a));
      merits[k].second -= offsets[k][a] * offsets[k][a];
    }
    const std::size_t length =
        std::exchange(lines.high[0], lines.low[0] + 1) - lines.low[0];
    std::size_t count = 0;
    lines.each(shape, [&](std::size_t pixel, const Triplet& /*at*/) {
      count += common_pixels(&first[pixel], &second[pixel] + jump, length);
    });
    merits[k].first = count;
  });
  const auto best = std::max_element(merits.begin(), merits.end());
  if (std::count(merits.begin(), merits.end(), *best) > 1) return {0, 0, 0};
  return offsets[static_cast<std::size_t>(best - merits.begin())];
}

}  // namespace barmatch
