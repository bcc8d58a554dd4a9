#include "core/cubical/gradient.h"

#include <cmath>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// The cubes around a pixel are the bits of a 3 x 3 x 3 block, as are its neighbours.
constexpr Index kCentre = 13;
constexpr std::array<Index, 3> kSteps{1, 3, 9};
constexpr std::array<Index, 3> kMiddles{0x2492492, 0xe07038, 0x3fe00};

int offset_of(Index place, Index axis) {
  return static_cast<int>(place / kSteps[axis] % 3) - 1;
}

// A cube goes with the pixel if all the other pixels that it touches are `yielding`.
Index owned_cubes(Index yielding) {
  Index owned = yielding | 1U << kCentre;
  for (Index a = 0; a < 3; ++a) {
    const Index middle = owned & kMiddles[a];
    owned &= middle | middle << kSteps[a] | middle >> kSteps[a];
  }
  return owned;
}

// The pairings of the some thousands of shapes that a pixel's cubes can have.
class Patterns {
 public:
  struct Mark {
    Cube offset;
    std::uint8_t code;
  };
  struct Pattern {
    Index owned = 0;
    Index first = 0;
    std::uint16_t marks = 0;
    std::uint16_t criticals = 0;  // They come first.
  };

  explicit Patterns(const Grid& grid)
      : bits_(grid.axes() == 3 ? 15 : 7), slots_(std::size_t{1} << bits_) {
    for (Index place = 0; place < 27; ++place) {
      for (Index a = 0; a < grid.axes(); ++a) {
        const int offset = offset_of(place, a);
        if (offset == 0) continue;
        offsets_[place] = grid.step(offsets_[place], a, offset > 0);
        inner_[place] |= 1U << (offset > 0 ? place - kSteps[a] : place + kSteps[a]);
      }
    }
  }

  const Pattern& operator[](Index owned) {
    std::size_t slot = (owned * 0x9e3779b1U) >> (32 - bits_);
    for (; slots_[slot].owned != owned; slot = (slot + 1) & (slots_.size() - 1)) {
      if (slots_[slot].owned == 0) return slots_[slot] = pair_off(owned);
    }
    return slots_[slot];
  }

  Vec<Mark> marks;

 private:
  // From the centre outwards, a cube pairs with its only inner neighbour that is still
  // open. Where none can, an innermost one is critical.
  Pattern pair_off(Index owned) {
    Pattern pattern{owned, static_cast<Index>(marks.size()),
                    static_cast<std::uint16_t>(count_bits(owned)), 0};
    for (Index open = owned; open != 0;) {
      const Index before = open;
      Index innermost = kNone;
      for_each_bit(before, 0, [&](Index outer) {
        const Index inside = inner_[outer] & open;
        if ((open >> outer) % 2 == 0 || (inside & (inside - 1)) != 0) return;
        if (inside == 0) {
          innermost = std::min(innermost, outer);
          return;
        }
        const Index inner = lowest_bit(inside);
        const Index gap = std::max(outer, inner) - std::min(outer, inner);
        const Index code = 2 + 2 * (gap == 9 ? 2 : gap / 3);
        marks.push_back(
            {offsets_[inner], static_cast<std::uint8_t>(code + (outer > inner ? 1 : 0))});
        marks.push_back(
            {offsets_[outer], static_cast<std::uint8_t>(code + (outer > inner ? 0 : 1))});
        open &= ~(inside | 1U << outer);
      });
      if (open != before) continue;
      marks.push_back({offsets_[innermost], CubeGradient::kCritical});
      std::swap(marks.back(), marks[pattern.first + pattern.criticals++]);
      open &= ~(1U << innermost);
    }
    return pattern;
  }

  Index bits_;
  Vec<Pattern> slots_;
  std::array<Cube, 27> offsets_{};
  std::array<Index, 27> inner_{};
};

// Pixels are compared with their neighbours in runs of a fixed length, and the bits are
// summed as doubles, since compilers vectorise that.
constexpr Index kRun = 16;
using RunBits = std::array<double, kRun>;

// Sets a bit for each neighbour of a run of sites that enters earlier. Ties go by
// position, and the border, being NaN, is never earlier.
RunBits earlier_neighbours(const Grid& grid, const double* run) {
  RunBits earlier{};
  const Index reach = (kSteps[grid.axes() - 1] * 3 - 3) / 2;
  for (Index place = kCentre - reach; place <= kCentre + reach; place += 3) {
    const double* const near = run +
                               std::ptrdiff_t{offset_of(place, 1)} * grid.stride(1) +
                               std::ptrdiff_t{offset_of(place, 2)} * grid.stride(2) - 1;
    const double bit = 1U << (place - 1);
    const std::array<double, 3> bits{bit, 2 * bit, 4 * bit};
    const auto scan = [&](const auto& left, const auto& right) {
      for (std::size_t i = 0; i < kRun; ++i) {
        const double first = left(near[i], run[i]) ? bits[0] : 0;
        const double second = left(near[i + 1], run[i]) ? bits[1] : 0;
        const double third = right(near[i + 2], run[i]) ? bits[2] : 0;
        earlier[i] += first + second + third;
      }
    };
    if (place < kCentre) scan(std::less_equal<>(), std::less_equal<>());
    if (place == kCentre) scan(std::less_equal<>(), std::less<>());
    if (place > kCentre) scan(std::less<>(), std::less<>());
  }
  return earlier;
}

}  // namespace

Criticals CubeGradient::pair_cubes() {
  const Stage stage("gradient");
  const Image& image = grid_.image();
  const Index length = grid_.line_length();
  // The last run of a line may reach past its end.
  Vec<double> padded =
      filled(grid_.sites() + kRun, std::numeric_limits<double>::quiet_NaN());
  for (Index line = 0; line < grid_.lines(); ++line) {
    checkpoint(line);
    double* const row = &padded[grid_.first_site(line)];
    for (Index i = 0; i < length; ++i) row[i] = image.time(line * length + i);
  }
  codes_ = filled(std::size_t{grid_.sites()} << grid_.axes(), kOutside);
  const Index block = grid_.axes() == 3   ? (1U << 27) - 1
                      : grid_.axes() == 2 ? kMiddles[2]
                                          : 7U << 12;
  const Index flip = image.pixels_are_cells ? block : 0;
  const std::size_t slice_size = 1 + 32768 / (length + 1);
  std::vector<Criticals> found(grid_.lines() / slice_size + 1);
  PerWorker<Patterns> tables;
  parallel_for(
      grid_.lines(), slice_size,
      [&](std::size_t first, std::size_t last, std::size_t worker) {
        Patterns& patterns = tables.get(worker, grid_);
        RunBits earlier{};
        for (auto line = static_cast<Index>(first); line < last; ++line) {
          const Index site = grid_.first_site(line);
          for (Index i = 0; i < length; ++i) {
            if (i % kRun == 0) earlier = earlier_neighbours(grid_, &padded[site + i]);
            const Patterns::Pattern pattern =
                patterns[owned_cubes(static_cast<Index>(earlier[i % kRun]) ^ flip)];
            const Patterns::Mark* const marks = &patterns.marks[pattern.first];
            const Cube centre = (site + i) << grid_.axes();
            std::uint8_t* const codes = codes_.data();
            for (Index k = 0; k < pattern.marks; ++k)
              codes[centre + marks[k].offset] = marks[k].code;
            for (Index k = 0; k < pattern.criticals; ++k) {
              const Cube cube = centre + marks[k].offset;
              found[first / slice_size][count_bits(grid_.extent(cube))].push_back(
                  {padded[site + i], cube, line * length + i});
            }
          }
        }
      });
  padded = Vec<double>();
  Criticals result;
  run_tasks(grid_.axes() + 1, [&](std::size_t d, std::size_t /*worker*/) {
    std::size_t count = 0;
    for (const Criticals& part : found) count += part[d].size();
    Vec<Critical> all;
    all.reserve(count);
    for (Criticals& part : found) {
      all.insert(all.end(), part[d].begin(), part[d].end());
      part[d] = Vec<Critical>();
    }
    result[d] = gather(all, order_by(all.size(), [&](Index k) { return all[k].time; }));
  });
  return result;
}

Vec<Index> CubeGradient::basins(Span<Critical> ends, bool of_vertices) const {
  constexpr Index kOpen = kNone - 1;
  Vec<Index> basin = filled(grid_.sites(), kOpen);
  for (Index k = 0; k < ends.size(); ++k) basin[grid_.site(ends[k].cube)] = k;
  const std::array<Index, 8> moves{0,
                                   0,
                                   0 - grid_.stride(0),
                                   grid_.stride(0),
                                   0 - grid_.stride(1),
                                   grid_.stride(1),
                                   0 - grid_.stride(2),
                                   grid_.stride(2)};
  const std::uint8_t* const codes =
      &codes_[of_vertices ? grid_.vertex_at(0) : grid_.top_at(0)];
  const Index axes = grid_.axes();
  for (Index site = 0; site < basin.size(); ++site) {
    if (codes[site << axes] == kOutside) basin[site] = kNone;
  }
  // Ties go by position, so on a plateau a vertex leads to a lower site and a top cube to
  // a higher one. In this order such a site is done already.
  for (Index k = 0; k < basin.size(); ++k) {
    checkpoint(k);
    const Index start = of_vertices ? k : grid_.sites() - 1 - k;
    Index end = start;
    while (basin[end] == kOpen) end += moves[codes[end << axes]];
    for (Index site = start; site != end; site += moves[codes[site << axes]])
      basin[site] = basin[end];
  }
  return basin;
}

}  // namespace barmatch
