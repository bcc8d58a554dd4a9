#include "core/algebra/reduction.h"

#include "core/algebra/pivot_columns.h"

namespace barmatch {
namespace {

// The paper takes the rows from the last up, and this takes the columns from the left.
// Either way a column is reduced only by earlier ones with the same pivot, so R is the
// same. The columns of R go to `reduced`, if that is given.
Partners reduce(const BarMap& map, Field field, SparseMatrix* reduced) {
  return with_pivot_columns(map, field, [&](auto columns) {
    Partners pivots(map.domain.size(), kNone);
    Vec<std::uint8_t> taken(map.codomain.size(), 0);
    for (Index j = 0, first = 0; j < map.domain.size(); ++j) {
      checkpoint();
      first = first_living_row(map, j, first);
      columns.load(map.matrix[j], first);
      Index row = columns.pivot();
      for (; row != kNone && taken[row] != 0; row = columns.pivot()) columns.eliminate();
      if (row != kNone) {
        pivots[j] = row;
        taken[row] = 1;
        columns.store();
        if (reduced != nullptr) columns.append_stored(row, *reduced);
      } else if (reduced != nullptr) {
        reduced->close_column();
      }
    }
    return pivots;
  });
}

}  // namespace

SparseMatrix reduced_matrix(const BarMap& map, Field field) {
  SparseMatrix reduced;
  reduce(map, field, &reduced);
  return reduced;
}

Partners additive_matching(const BarMap& map, Field field) {
  return reduce(map, field, nullptr);
}

}  // namespace barmatch
