#include "core/cubical/gradient.h"

#include <cmath>
#include <cstring>
#include <utility>

#include "core/base/parallel.h"
#include "core/cubical/neighbours.h"
#include "core/cubical/patterns.h"

namespace barmatch {
namespace {

// The times of the pixels of some lines, at their sites less `offset`. The others are
// NaN.
void copy_times(const Grid& grid, Index first, Index last, Index offset, double* times) {
  const Index length = grid.line_length();
  const double threshold = grid.image().threshold;
  for (Index line = first; line < last; ++line) {
    checkpoint(line);
    const double* const values = &grid.image().values[std::size_t{line} * length];
    double* const row = times + (grid.first_site(line) - offset);
    if (threshold == std::numeric_limits<double>::max()) {
      std::copy_n(values, length, row);
      continue;
    }
    for (Index i = 0; i < length; ++i)
      row[i] = values[i] <= threshold ? values[i] : kNever;
  }
}

void note_criticals(const Grid& grid, const Patterns& patterns,
                    const Patterns::Pattern& pattern, const Critical& centre,
                    Criticals& found) {
  for (Index k = 0; k < pattern.criticals; ++k) {
    const Cube cube = centre.cube + patterns.marks[pattern.first + k].offset;
    found[grid.dimension(cube)].push_back({centre.time, cube, centre.pixel});
  }
}

// Each pixel writes the codes of its own cubes. Returns the critical cubes of each slice.
std::vector<Criticals> pair_by_pixels(const Grid& grid, std::uint8_t* const codes) {
  const Index length = grid.line_length();
  // The last run of a line may reach past its end.
  Vec<double> padded =
      filled(grid.sites() + kRun, std::numeric_limits<double>::quiet_NaN());
  copy_times(grid, 0, grid.lines(), 0, padded.data());
  const Index shift = grid.axes() == 3 ? 0 : kCentre - 1;
  const Index block = grid.axes() == 3 ? (1U << 27) - 1 : 7U << shift;
  const Index flip = grid.image().pixels_are_cells ? block : 0;
  const std::size_t slice_size = 1 + 32768 / (length + 1);
  std::vector<Criticals> found(grid.lines() / slice_size + 1);
  PerWorker<Patterns> tables;
  parallel_for(grid.lines(), slice_size,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 Patterns& patterns = tables.get(worker, grid);
                 Vec<Index> earlier(length + kRun);
                 for (auto line = static_cast<Index>(first); line < last; ++line) {
                   const Index site = grid.first_site(line);
                   earlier_neighbours(grid, &padded[site], earlier.data());
                   for (Index i = 0; i < length; ++i) {
                     const Patterns::Pattern pattern =
                         patterns[owned_cubes(earlier[i] << shift ^ flip)];
                     const Patterns::Mark* const marks = &patterns.marks[pattern.first];
                     const Cube centre = (site + i) << grid.axes();
                     for (Index k = 0; k < pattern.marks; ++k)
                       codes[centre + marks[k].offset] = marks[k].code;
                     note_criticals(grid, patterns, pattern,
                                    {padded[site + i], centre, line * length + i},
                                    found[first / slice_size]);
                   }
                 }
               });
  return found;
}

// In the plane, the four codes of a site are one word. They come from the pixels at this
// site, the next, and the two in the next line. A table has the part of each, for all the
// ways in which a pixel's neighbours can be earlier, so that no branch depends on the
// data.
class PlanarPairing {
 public:
  explicit PlanarPairing(const Grid& grid) : grid_(grid), patterns_(grid) {
    const Index width = grid.stride(1);
    const Index flip = grid.image().pixels_are_cells ? kMiddles[2] : 0;
    for (Index way = 0; way < kBorder; ++way) {
      const Patterns::Pattern pattern = ways_[way] =
          patterns_[owned_cubes(way << 9 ^ flip)];
      has_criticals_[way] = pattern.criticals > 0 ? 1 : 0;
      for (Index k = 0; k < pattern.marks; ++k) {
        const Patterns::Mark mark = patterns_.marks[pattern.first + k];
        const Cube cube = ((width + 1) << 2) + mark.offset;
        const Index back = width + 1 - grid.site(cube);
        std::array<std::uint8_t, 4> bytes{};
        bytes[cube % 4] = mark.code;
        Index word = 0;
        std::memcpy(&word, bytes.data(), 4);
        parts_[way][back < 2 ? back : back - width + 2] |= word;
      }
    }
  }

  // The rows of sites from `first` to before `last`. Row r holds line r - 1.
  void pair_rows(Index first, Index last, std::uint8_t* codes, Criticals& found) const {
    const Index width = grid_.stride(1);
    const Index length = grid_.line_length();
    const Index lowest = std::max<Index>(first, 1) - 1;
    Vec<double> times((last + 2 - lowest) * std::size_t{width} + kRun,
                      std::numeric_limits<double>::quiet_NaN());
    copy_times(grid_, std::max<Index>(lowest, 1) - 1, std::min(last + 1, grid_.lines()),
               lowest * width, times.data());
    Vec<Index> own(width + kRun, kBorder);
    Vec<Index> next = own;
    for (Index row = first; row <= last; ++row) {
      std::swap(own, next);
      const bool inside = row > 0 && row <= grid_.lines();
      const double* const line = &times[(row - lowest) * std::size_t{width} + 1];
      if (inside) earlier_neighbours(grid_, line, &next[1]);
      std::fill(next.begin() + (inside ? 1 + length : 0), next.end(), kBorder);
      for (Index start = 0; inside && row < last && start < length; start += kWordBits) {
        const Index* const ways = &next[1 + start];
        Word with_criticals = 0;
        for (Index k = std::min(kWordBits, length - start); k-- > 0;)
          with_criticals = 2 * with_criticals + has_criticals_[ways[k]];
        for_each_bit(with_criticals, start / kWordBits, [&](Index i) {
          note_criticals(grid_, patterns_, ways_[next[1 + i]],
                         {line[i], (row * width + 1 + i) << 2, (row - 1) * length + i},
                         found);
        });
      }
      if (row > first)
        write_row(own.data(), next.data(), codes + 4 * std::size_t{row - 1} * width);
    }
  }

 private:
  static constexpr Index kBorder = 512;  // The way of a site that has no pixel.

  void write_row(const Index* own, const Index* next, std::uint8_t* codes) const {
    for (std::size_t i = 0, count = grid_.stride(1); i < count; ++i) {
      const Index word = parts_[own[i]][0] | parts_[own[i + 1]][1] | parts_[next[i]][2] |
                         parts_[next[i + 1]][3];
      std::memcpy(codes + 4 * i, &word, 4);
    }
  }

  const Grid& grid_;
  Patterns patterns_;
  std::array<Patterns::Pattern, kBorder> ways_;
  std::array<std::uint8_t, kBorder> has_criticals_{};
  std::array<std::array<Index, 4>, kBorder + 1> parts_{};
};

std::vector<Criticals> pair_in_plane(const Grid& grid, std::uint8_t* codes) {
  const PlanarPairing pairing(grid);
  const std::size_t slice_size = 16 + 16384 / grid.stride(1);
  std::vector<Criticals> found((grid.lines() + 1) / slice_size + 1);
  parallel_for(grid.lines() + 1, slice_size,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 pairing.pair_rows(static_cast<Index>(first), static_cast<Index>(last),
                                   codes, found[first / slice_size]);
               });
  return found;
}

}  // namespace

Criticals CubeGradient::pair_cubes() {
  const Stage stage("gradient");
  const std::size_t cubes = std::size_t{grid_.sites()} << grid_.axes();
  codes_ = Buffer<std::uint8_t>(cubes);
  // In the plane, all rows but the last are written whole.
  const std::size_t unwritten =
      grid_.axes() == 2 ? 4 * std::size_t{grid_.stride(1)} : cubes;
  parallel_for(unwritten, 1 << 22,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 std::fill_n(codes_.data() + cubes - last, last - first, kOutside);
               });
  std::vector<Criticals> found =
      (grid_.axes() == 2 ? pair_in_plane : pair_by_pixels)(grid_, codes_.data());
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

}  // namespace barmatch
