#include "core/cubical/neighbours.h"

#include <utility>

namespace barmatch {
namespace {

// The bit of the neighbour at a place of the block, as a double, since compilers
// vectorise sums of those.
template <std::size_t Place, std::size_t Places>
[[gnu::always_inline]] inline double earlier_bit(const double* row, double time) {
  if (Place == Places / 2) return 0;
  const double near = row[Place % 3];
  return (Place < Places / 2 ? near <= time : near < time) ? 1U << Place : 0;
}

template <std::size_t... Place>
[[gnu::always_inline]] inline void compare_block(std::index_sequence<Place...> /*places*/,
                                                 const Grid& grid, const double* line,
                                                 Index* __restrict earlier) {
  constexpr std::size_t kPlaces = sizeof...(Place);
  std::array<const double*, kPlaces / 3> rows{};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto along = [&](Index axis, std::size_t place) {
      return axis < grid.axes()
                 ? (static_cast<std::ptrdiff_t>(place) - 1) * grid.stride(axis)
                 : 0;
    };
    rows[k] = line + along(1, k % 3) + along(2, k / 3) - 1;
  }
  for (std::size_t run = 0, length = grid.line_length(); run < length; run += kRun) {
    for (std::size_t k = 0; k < kRun; ++k) {
      const std::size_t i = run + k;
      const double bits =
          (earlier_bit<Place, kPlaces>(rows[Place / 3] + i, line[i]) + ...);
      earlier[i] = static_cast<Index>(static_cast<int>(bits));
    }
  }
}

[[gnu::always_inline]] inline void compare_line(const Grid& grid, const double* line,
                                                Index* earlier) {
  if (grid.axes() == 1) compare_block(std::make_index_sequence<3>(), grid, line, earlier);
  if (grid.axes() == 2) compare_block(std::make_index_sequence<9>(), grid, line, earlier);
  if (grid.axes() == 3)
    compare_block(std::make_index_sequence<27>(), grid, line, earlier);
}

#ifdef BARMATCH_AVX2
BARMATCH_AVX2 void compare_line_avx2(const Grid& grid, const double* line,
                                     Index* earlier) {
  compare_line(grid, line, earlier);
}
#endif

}  // namespace

void earlier_neighbours(const Grid& grid, const double* line, Index* earlier) {
#ifdef BARMATCH_AVX2
  if (use_vectors()) return compare_line_avx2(grid, line, earlier);
#endif
  compare_line(grid, line, earlier);
}

}  // namespace barmatch
