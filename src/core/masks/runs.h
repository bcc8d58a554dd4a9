// An image of labels as runs: stretches of one label, other than 0, along the first axis.
#ifndef BARMATCH_CORE_MASKS_RUNS_H
#define BARMATCH_CORE_MASKS_RUNS_H

#include "core/base/edge.h"

namespace barmatch {

struct Runs {
  Vec<Index> start;  // The first pixel. These rise.
  Vec<Index> length;
  // Pixels of one label that share a side are in one piece. Pieces are numbered by their
  // first pixels.
  Vec<Index> piece;
};

template <class Label>
Runs find_runs(Span<Label> labels, Span<int> sizes) {
  Runs runs;
  const auto rows = static_cast<Index>(sizes[0]);
  for (Index line = 0; line < to_index(labels.size()); line += rows) {
    checkpoint(line / rows);
    for (Index next = line; next < line + rows;) {
      const Index first = next;
      while (++next < line + rows && labels[next] == labels[first]) {
      }
      if (labels[first] == 0) continue;
      runs.start.push_back(first);
      runs.length.push_back(next - first);
    }
  }
  const Vec<Index>& start = runs.start;
  DisjointSets sets(start.size());
  Index stride = rows;
  for (std::size_t axis = 1; axis < sizes.size(); ++axis) {
    const auto size = static_cast<Index>(sizes[axis]);
    for (Index k = 0, behind = 0; k < start.size(); ++k) {
      checkpoint(k);
      if (start[k] / stride % size == 0) continue;
      // The runs that meet run k, when it is moved back one step along the axis.
      const Index moved = start[k] - stride;
      while (start[behind] + runs.length[behind] <= moved) ++behind;
      for (Index j = behind; start[j] < moved + runs.length[k]; ++j) {
        if (labels[start[j]] != labels[start[k]]) continue;
        const Index a = sets.find(j);
        const Index b = sets.find(k);
        sets.attach(std::max(a, b), std::min(a, b));
      }
    }
    stride *= size;
  }
  runs.piece.resize(start.size());
  for (Index k = 0, count = 0; k < start.size(); ++k)
    runs.piece[k] = sets.find(k) == k ? count++ : runs.piece[sets.find(k)];
  return runs;
}

}  // namespace barmatch

#endif
