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

// Pairs the cubes of an image, one slice of its lines at a time.
//
// The codes of a site are one word, of type SiteCodes. They come from the patterns of the
// pixels at this site and at those one step on, so no branch depends on the data.
template <Index Axes, class SiteCodes>
class SlicePairing {
 public:
  explicit SlicePairing(const Grid& grid)
      : grid_(grid),
        patterns_(Patterns::of(grid)),
        reach_(grid.first_site(0)),
        earlier_(grid.line_length() + kRun) {
    for (Index place = 0; place < 27; ++place) {
      for (Index a = 0; a < Axes; ++a) {
        if (offset_of(place, a) != 0)
          cubes_[place] = grid.step(cubes_[place], a, offset_of(place, a) > 0);
      }
      dimensions_[place] = grid.dimension(cubes_[place]);
    }
  }

  // Finds the critical cubes of the lines from `first` to before `last`, and writes the
  // codes of the sites whose last pixel lies in those lines.
  void pair_lines(Index first, Index last, std::uint8_t* codes, Criticals& found) {
    const Index span = reach_ / grid_.stride(1);  // No neighbour is more lines away.
    const Index lowest = first - std::min(first, 2 * span);
    const Index highest = std::min(last + span, grid_.lines());
    offset_ = grid_.first_site(lowest) - reach_;
    const auto start = [&](Index line) {
      return line < grid_.lines() ? grid_.first_site(line) : grid_.sites();
    };
    // The last run of a line may reach past its end.
    times_.assign(start(highest) + reach_ + kRun - offset_,
                  std::numeric_limits<double>::quiet_NaN());
    numbers_.assign(times_.size(), Patterns::kBorder);
    copy_times(grid_, lowest, highest, offset_, times_.data());
    for (Index line = first - std::min(first, span); line < last; ++line) {
      checkpoint(line);
      find_patterns(line);
      if (line >= first) note_criticals(line, found);
    }
    write_codes(std::make_index_sequence<1U << Axes>(), start(first) - reach_,
                last < grid_.lines() ? start(last) - reach_ : grid_.sites(), codes);
  }

 private:
  void find_patterns(Index line) {
    constexpr Index kShift = Axes == 3 ? 0 : Axes == 2 ? 9 : kCentre - 1;
    constexpr Index kBlock = Axes == 3 ? (1U << 27) - 1 : Axes == 2 ? 511 : 7;
    const Index flip = grid_.image().pixels_are_cells ? kBlock : 0;
    const Index site = grid_.first_site(line) - offset_;
    earlier_neighbours(grid_, &times_[site], earlier_.data());
    for (std::size_t i = 0, length = grid_.line_length(); i < length; ++i)
      numbers_[site + i] = patterns_.number<Axes == 3>((earlier_[i] ^ flip) << kShift);
  }

  void note_criticals(Index line, Criticals& found) const {
    const Index length = grid_.line_length();
    const Index site = grid_.first_site(line);
    const std::uint16_t* const numbers = &numbers_[site - offset_];
    const std::uint64_t* const criticals = patterns_.criticals.data();
    for (Index start = 0; start < length; start += kWordBits) {
      Word with_criticals = 0;
      for (Index k = std::min(kWordBits, length - start); k-- > 0;)
        with_criticals =
            2 * with_criticals + (criticals[numbers[start + k]] != 0 ? 1 : 0);
      for_each_bit(with_criticals, start / kWordBits, [&](Index i) {
        for (std::uint64_t places = criticals[numbers[i]]; places != 0; places /= 32) {
          const std::size_t place = places % 32 - 1;
          found[dimensions_[place]].push_back({times_[site + i - offset_],
                                               ((site + i) << Axes) + cubes_[place],
                                               line * length + i});
        }
      });
    }
  }

  template <std::size_t... Back>
  void write_codes(std::index_sequence<Back...> /*sets of axes*/, Index first, Index last,
                   std::uint8_t* codes) const {
    const Patterns::Codes* const table = patterns_.codes.data();
    const std::array<const std::uint16_t*, sizeof...(Back)> pixels{
        &numbers_[first - offset_ + Back % 2 + Back / 2 % 2 * grid_.stride(1) +
                  Back / 4 * grid_.stride(2)]...};
    for (std::size_t i = 0; i < last - first; ++i) {
      const auto part = [&](std::size_t back) {
        SiteCodes word = 0;
        std::memcpy(&word, table[pixels[back][i]][back].data(), sizeof word);
        return word;
      };
      const auto word = static_cast<SiteCodes>((part(Back) | ...));
      std::memcpy(codes + (first + i) * sizeof word, &word, sizeof word);
    }
  }

  const Grid& grid_;
  const Patterns& patterns_;
  Index reach_;                   // The sites from a pixel to its furthest neighbour.
  std::array<Cube, 27> cubes_{};  // For each place, as seen from the pixel's own cube.
  std::array<Index, 27> dimensions_{};
  Vec<Index> earlier_;
  Index offset_ = 0;  // The first site of the next two.
  Vec<double> times_;
  Vec<std::uint16_t> numbers_;
};

// Returns the critical cubes of each slice.
template <Index Axes, class SiteCodes>
std::vector<Criticals> pair_slices(const Grid& grid, std::uint8_t* codes) {
  // Each slice looks at one layer of the slice before, so it should have many.
  const std::size_t slice_size =
      (std::size_t{16} * grid.first_site(0) + 16384) / grid.stride(1) + 1;
  std::vector<Criticals> found(grid.lines() / slice_size + 1);
  PerWorker<SlicePairing<Axes, SiteCodes>> pairings;
  parallel_for(grid.lines(), slice_size,
               [&](std::size_t first, std::size_t last, std::size_t worker) {
                 pairings.get(worker, grid)
                     .pair_lines(static_cast<Index>(first), static_cast<Index>(last),
                                 codes, found[first / slice_size]);
               });
  return found;
}

}  // namespace

Criticals CubeGradient::pair_cubes() {
  const Stage stage("gradient");
  codes_ = Buffer<std::uint8_t>(std::size_t{grid_.sites()} << grid_.axes());
  const auto pair = grid_.axes() == 3   ? pair_slices<3, std::uint64_t>
                    : grid_.axes() == 2 ? pair_slices<2, std::uint32_t>
                                        : pair_slices<1, std::uint16_t>;
  std::vector<Criticals> found = pair(grid_, codes_.data());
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
