#include "core/masks/regions.h"

#include <functional>

#include "core/base/edge.h"

namespace barmatch {
namespace {

// The stretches [first, last) of one phase along the first axis, line by line.
struct Runs {
  Runs(const Mask& mask, const Shape& shape, bool background) {
    const std::size_t length = shape.sizes[0];
    const std::uint8_t inside = background ? 0 : 1;
    for (std::size_t start = 0; start < mask.size(); start += length) {
      checkpoint(of_line.size());
      const std::uint8_t* const line = mask.data() + start;
      for (const std::uint8_t* at = line;;) {
        at = std::find(at, line + length, inside);
        if (at == line + length) break;
        first.push_back(static_cast<Index>(at - line));
        at = std::find(at, line + length, inside ^ 1);
        last.push_back(static_cast<Index>(at - line));
      }
      of_line.push_back(static_cast<Index>(first.size()));
    }
  }

  Vec<Index> first;
  Vec<Index> last;
  Vec<Index> of_line{0};  // Line k has the runs from of_line[k] up to of_line[k + 1].
};

// The lower number becomes the root, so a root is the first run of its region.
void unite_runs(DisjointSets& sets, Index a, Index b) {
  a = sets.find(a);
  b = sets.find(b);
  if (a != b) sets.attach(std::max(a, b), std::min(a, b));
}

void join_lines(const Runs& runs, std::size_t line, std::size_t other, Index reach,
                DisjointSets& sets) {
  for (Index a = runs.of_line[line], b = runs.of_line[other];
       a < runs.of_line[line + 1] && b < runs.of_line[other + 1];) {
    if (runs.first[a] < runs.last[b] + reach && runs.first[b] < runs.last[a] + reach)
      unite_runs(sets, a, b);
    ++(runs.last[a] < runs.last[b] ? a : b);
  }
}

// The last set stands for the outside.
DisjointSets joined_runs(const Runs& runs, const Shape& shape, Phase phase) {
  const auto outside = static_cast<Index>(runs.first.size());
  DisjointSets sets(outside + 1);
  const auto [length, rows, slices] = shape.sizes;
  const Index reach = phase.across_corners ? 1 : 0;
  for (std::size_t line = 0; line < rows * slices; ++line) {
    checkpoint(line);
    const std::size_t j = line % rows;
    const std::size_t k = line / rows;
    if (j > 0) join_lines(runs, line, line - 1, reach, sets);
    if (k > 0) join_lines(runs, line, line - rows, reach, sets);
    if (k > 0 && phase.across_corners) {
      if (j > 0) join_lines(runs, line, line - rows - 1, reach, sets);
      if (j + 1 < rows) join_lines(runs, line, line - rows + 1, reach, sets);
    }
    if (!phase.background) continue;
    const bool on_border =
        j == 0 || j + 1 == rows || (shape.axes == 3 && (k == 0 || k + 1 == slices));
    for (Index run = runs.of_line[line]; run < runs.of_line[line + 1]; ++run) {
      if (on_border || runs.first[run] == 0 || runs.last[run] == length)
        unite_runs(sets, run, outside);
    }
  }
  return sets;
}

// Combines each value with those of the box around it. `combine` must be associative,
// commutative and idempotent: windows then may overlap, and triple in each pass.
template <class T, class Combine>
Vec<T> box_filter(Vec<T> values, const Shape& shape, const Triplet& radius,
                  const Combine& combine) {
  Vec<T> next;
  for (std::size_t axis = 0; axis < shape.axes; ++axis) {
    const std::size_t stride = shape.stride(axis);
    const std::size_t block = stride * shape.sizes[axis];
    const std::size_t wanted = std::min(radius[axis], shape.sizes[axis] - 1);
    for (std::size_t done = 0, step = 0; done < wanted; done += step) {
      step = std::min(2 * done + 1, wanted - done);
      const std::size_t jump = step * stride;
      next.resize(values.size());
      for (std::size_t start = 0; start < values.size(); start += block) {
        checkpoint(stride == 1 ? start / block : 0);
        const T* const in = values.data() + start;
        T* const out = next.data() + start;
        // Past either end, the window of the last pixel takes the missing one's place.
        const auto at_end = [&](std::size_t i) {
          const T before = in[i >= jump ? i - jump : i % stride];
          const T after = in[i + jump < block ? i + jump : block - stride + i % stride];
          out[i] = combine(combine(before, after), in[i]);
        };
        std::size_t i = 0;
        for (; i < jump; ++i) at_end(i);
        // Compilers vectorise a run of fixed length into an array of its own.
        for (std::array<T, 32> run; i + jump + run.size() <= block; i += run.size()) {
          const T* const before = in + i - jump;
          for (std::size_t k = 0; k < run.size(); ++k)
            run[k] = combine(combine(before[k], before[k + 2 * jump]), before[k + jump]);
          std::copy(run.begin(), run.end(), out + i);
        }
        for (; i + jump < block; ++i)
          out[i] = combine(combine(in[i - jump], in[i + jump]), in[i]);
        for (; i < block; ++i) at_end(i);
      }
      values.swap(next);
    }
  }
  return values;
}

}  // namespace

Regions find_regions(const Mask& mask, const Shape& shape, Phase phase,
                     std::size_t zoom) {
  const Runs runs(mask, shape, phase.background);
  DisjointSets sets = joined_runs(runs, shape, phase);
  Regions regions{filled(mask.size(), kNone), {}, kNone};
  Vec<Index> number(runs.first.size() + 1, kNone);
  const auto region_of = [&](Index run) {
    Index& region = number[sets.find(run)];
    if (region == kNone) {
      region = static_cast<Index>(regions.size.size());
      regions.size.push_back(0);
    }
    return region;
  };
  const auto multiples_below = [zoom](std::size_t end) {
    return (end + zoom - 1) / zoom;
  };
  for (std::size_t line = 0; line + 1 < runs.of_line.size(); ++line) {
    checkpoint(line);
    Index* const out = regions.label.data() + line * shape.sizes[0];
    const bool counts = line % shape.sizes[1] % zoom + line / shape.sizes[1] % zoom == 0;
    for (Index run = runs.of_line[line]; run < runs.of_line[line + 1]; ++run) {
      const Index region = region_of(run);
      std::fill(out + runs.first[run], out + runs.last[run], region);
      if (counts) {
        regions.size[region] += static_cast<Index>(multiples_below(runs.last[run]) -
                                                   multiples_below(runs.first[run]));
      }
    }
  }
  if (phase.background)
    regions.outside = region_of(static_cast<Index>(runs.first.size()));
  return regions;
}

void remove_small_regions(Mask& mask, const Shape& shape, bool pixels_are_cells,
                          double least, std::size_t zoom) {
  for (const bool background : {false, true}) {
    const Regions regions =
        find_regions(mask, shape, {background, background != pixels_are_cells}, zoom);
    for (std::size_t pixel = 0; pixel < mask.size(); ++pixel) {
      checkpoint(pixel);
      const Index region = regions.label[pixel];
      if (region == kNone || region == regions.outside) continue;
      // A hole of size 0 is only the seam around an object that lies inside another.
      if (regions.size[region] > 0 && regions.size[region] < least) mask[pixel] ^= 1;
    }
  }
}

Vec<Index> regions_in_reach(Vec<Index> label, const Shape& shape, const Triplet& radius) {
  return box_filter(std::move(label), shape, radius, [](Index a, Index b) {
    // kNone has every bit set, so this is the one label of the two if they have only one.
    const Index both = a & b;
    const Index other_than_a = a == kNone ? 0 : a ^ both;
    const Index other_than_b = b == kNone ? 0 : b ^ both;
    return (other_than_a | other_than_b) == 0 ? both : kSeveral;
  });
}

Mask dilated(Mask mask, const Shape& shape, const Triplet& radius) {
  return box_filter(std::move(mask), shape, radius, std::bit_or<>());
}

Mask eroded(Mask mask, const Shape& shape, const Triplet& radius) {
  return box_filter(std::move(mask), shape, radius, std::bit_and<>());
}

Vec<Index> steps_to(const Mask& mask, const Shape& shape) {
  Vec<Index> steps(mask.size());
  for (std::size_t i = 0; i < mask.size(); ++i) steps[i] = mask[i] != 0 ? 0 : kSeveral;
  for (std::size_t axis = 0; axis < shape.axes; ++axis) {
    const std::size_t stride = shape.stride(axis);
    const std::size_t block = stride * shape.sizes[axis];
    for (std::size_t start = 0; start < steps.size(); start += block) {
      checkpoint(stride == 1 ? start / block : 0);
      Index* const at = steps.data() + start;
      for (std::size_t i = stride; i < block; ++i)
        at[i] = std::min(at[i], at[i - stride] + 1);
      for (std::size_t i = block - stride; i-- > 0;)
        at[i] = std::min(at[i], at[i + stride] + 1);
    }
  }
  return steps;
}

}  // namespace barmatch
