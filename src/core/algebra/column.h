// Sparse columns and matrices, and the working column that reductions add into.
#ifndef BARMATCH_CORE_ALGEBRA_COLUMN_H
#define BARMATCH_CORE_ALGEBRA_COLUMN_H

#include <algorithm>

#include "core/algebra/field.h"
#include "core/base/archive.h"
#include "core/base/bits.h"

namespace barmatch {

struct Entry {
  Index index;
  Coefficient value;
  friend bool operator<(const Entry& a, const Entry& b) { return a.index < b.index; }
};

using Column = Vec<Entry>;

// Columns are appended one at a time.
struct SparseMatrix {
  Vec<Index> start{0};
  Column entries;

  Index columns() const { return static_cast<Index>(start.size() - 1); }
  Span<Entry> operator[](std::size_t j) const {
    return {entries.data() + start[j], start[j + 1] - start[j]};
  }
  void close_column() { start.push_back(to_index(entries.size())); }
  void pad_to(std::size_t count) { start.resize(count + 1, start.back()); }
  void append(Span<Entry> column) {
    entries.insert(entries.end(), column.begin(), column.end());
    close_column();
  }
  void transfer(Archive& archive) { archive.each(start, entries); }
};

inline SparseMatrix transposed(const SparseMatrix& matrix, std::size_t rows) {
  SparseMatrix result{Vec<Index>(rows + 1, 0),
                      filled(matrix.entries.size(), Entry{0, 0})};
  for (const Entry& entry : matrix.entries) ++result.start[entry.index];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  for (Index j = matrix.columns(); j-- > 0;) {
    checkpoint(j);
    for (const Entry& entry : matrix[j])
      result.entries[--result.start[entry.index]] = {j, entry.value};
  }
  return result;
}

// Sorts a column, adds up the entries of each row, and drops the zeros.
inline void collect(Column& column, Field field) {
  std::sort(column.begin(), column.end());
  std::size_t kept = 0;
  for (const Entry entry : column) {
    if (kept == 0 || column[kept - 1].index != entry.index) {
      column[kept++] = entry;
      continue;
    }
    column[kept - 1].value = field.add(column[kept - 1].value, entry.value);
    if (column[kept - 1].value == 0) --kept;
  }
  column.resize(kept);
}

// Columns may be set in any order, and set again.
class ColumnStore {
 public:
  explicit ColumnStore(std::size_t columns = 0) : places_(columns) {}
  Span<Entry> operator[](std::size_t j) const {
    return {entries_.data() + places_[j].start, places_[j].size};
  }
  void set(std::size_t j, Span<Entry> column) {
    Place& place = places_[j];
    if (column.size() > place.size) {
      place.start = to_index(entries_.size());
      entries_.resize(entries_.size() + column.size());
    }
    place.size = static_cast<Index>(column.size());
    std::copy(column.begin(), column.end(), entries_.data() + place.start);
  }
  void transfer(Archive& archive) { archive.each(places_, entries_); }

 private:
  struct Place {
    Index start = 0;
    Index size = 0;
  };
  Vec<Place> places_;
  Column entries_;
};

// A dense column whose last entry is found through a tree of bits. Sums are
// reduced modulo the prime only when they are read.
class WorkingColumn {
 public:
  WorkingColumn(std::size_t rows, Field field) : field_(field), sums_(rows) {
    do {
      rows = std::max<std::size_t>(1, blocks_for(rows));
      levels_.emplace_back(rows);
    } while (rows > 1);
  }

  void add(Span<Entry> column, Coefficient factor) {
    for (const Entry& entry : column) {
      if (sums_[entry.index] == 0) mark(entry.index);
      sums_[entry.index] += std::uint64_t{entry.value} * factor;
    }
  }

  // Removes and returns the last non-zero entry; its index is kNone if there is none.
  Entry pop() {
    while (levels_.back()[0] != 0) {
      Index row = 0;
      for (std::size_t k = levels_.size(); k-- > 0;)
        row = highest_bit(levels_[k][row], row);
      const std::uint64_t sum = sums_[row];
      const auto value =
          static_cast<Coefficient>(field_.prime() == 2 ? sum % 2 : sum % field_.prime());
      sums_[row] = 0;
      unmark(row);
      if (value != 0) return {row, value};
    }
    return {kNone, 0};
  }

  // Empties the column. `out` gets the entries from row `first` on, in rising order.
  void drain(Index first, Column& out) {
    out.clear();
    for (Entry entry = pop(); entry.index != kNone; entry = pop()) {
      if (entry.index >= first) out.push_back(entry);
    }
    std::reverse(out.begin(), out.end());
  }

 private:
  void mark(Index row) {
    for (Vec<Word>& level : levels_) {
      const bool was_empty = level[row / kWordBits] == 0;
      set_bit(level.data(), row);
      if (!was_empty) return;
      row /= kWordBits;
    }
  }
  void unmark(Index row) {
    for (Vec<Word>& level : levels_) {
      clear_bit(level.data(), row);
      row /= kWordBits;
      if (level[row] != 0) return;
    }
  }

  Field field_;
  Vec<std::uint64_t> sums_;
  std::vector<Vec<Word>> levels_;
};

}  // namespace barmatch

#endif
