// The columns of a reduction of F, in two storages with the same methods. Both hold one
// working column, and at most one stored column for each pivot row.
//
// load() starts a working column. Rows before `first` are dead at its birth, and stay so
// for all later columns. pivot() gives its last row that is not zero. Then eliminate()
// cancels that entry with the stored column of the row, or store() keeps the column.
#ifndef BARMATCH_CORE_ALGEBRA_PIVOT_COLUMNS_H
#define BARMATCH_CORE_ALGEBRA_PIVOT_COLUMNS_H

#include "core/algebra/bar_map.h"

namespace barmatch {

class SparseColumns {
 public:
  SparseColumns(const BarMap& map, Field field)
      : field_(field),
        working_(map.codomain.size(), field),
        stored_(map.codomain.size()) {}

  void load(Span<Entry> column, Index first) {
    first_ = first;
    working_.add(column, 1);
  }
  // The working column's pivot, or kNone when it has become zero.
  Index pivot() {
    lead_ = working_.pop();
    if (lead_.index != kNone && lead_.index >= first_) return lead_.index;
    working_.drain(first_, buffer_);
    return kNone;
  }
  void eliminate() { add_stored(lead_.value); }
  void store() {
    working_.drain(first_, buffer_);
    buffer_.push_back(lead_);
    stored_.set(lead_.index, buffer_);
  }
  // Stores the working column and goes on with its difference from the old one.
  void exchange() {
    working_.drain(first_, buffer_);
    working_.add(buffer_, 1);
    add_stored(lead_.value);
    buffer_.push_back(lead_);
    stored_.set(lead_.index, buffer_);
  }
  void append_stored(Index row, SparseMatrix& out) const { out.append(stored_[row]); }

 private:
  void add_stored(Coefficient lead) {
    const Span<Entry> column = stored_[lead_.index];
    const Entry* live = std::lower_bound(column.begin(), column.end(), Entry{first_, 0});
    working_.add({live, static_cast<std::size_t>(column.end() - 1 - live)},
                 field_.cancelling(lead, column.back().value));
  }

  Field field_;
  WorkingColumn working_;
  ColumnStore stored_;
  Column buffer_;
  Entry lead_{kNone, 0};
  Index first_ = 0;
};

// Over Z/2 a column packs 64 rows into a word, which wins once columns fill in.
class PackedColumns {
 public:
  static bool suits(const BarMap& map, Field field) {
    const double cells =
        static_cast<double>(map.domain.size()) * static_cast<double>(map.codomain.size());
    return field.prime() == 2 &&
           cells <= std::max(0x1p28, 64 * static_cast<double>(map.matrix.entries.size()));
  }

  PackedColumns(const BarMap& map, Field /*field*/)
      : working_(words_for(map.codomain.size())), stored_(map.codomain.size()) {}

  void load(Span<Entry> column, Index first) {
    first_ = first;
    begin_ = first / kWordBits;
    end_ = column.empty() ? begin_ : column.back().index / kWordBits + 1;
    std::fill(working_.data() + begin_, working_.data() + end_, 0);
    for (const Entry& entry : column) set_bit(working_.data(), entry.index);
  }
  Index pivot() {
    while (end_ > begin_ && working_[end_ - 1] == 0) --end_;
    if (end_ == begin_) return kNone;
    row_ = highest_bit(working_[end_ - 1], end_ - 1);
    return row_ >= first_ ? row_ : kNone;
  }
  void eliminate() { flip(stored_[row_]); }
  void store() {
    stored_[row_].assign(working_.data() + begin_, working_.data() + end_);
    stored_[row_][0] &= ~bits_below(first_ % kWordBits);
  }
  void exchange() {
    const Vec<Word> old = std::move(stored_[row_]);
    store();
    flip(old);
  }
  void append_stored(Index row, SparseMatrix& out) const {
    const Vec<Word>& words = stored_[row];
    for (std::size_t k = 0; k < words.size(); ++k) {
      for_each_bit(words[k], row / kWordBits + 1 - words.size() + k, [&](Index i) {
        out.entries.push_back({i, 1});
      });
    }
    out.close_column();
  }

 private:
  // A stored column ends at the word of its pivot.
  void flip(const Vec<Word>& column) {
    const std::size_t count = end_ - begin_;
    const Word* source = column.data() + column.size() - count;
    Word* target = working_.data() + begin_;
    for (std::size_t k = 0; k < count; ++k) target[k] ^= source[k];
  }

  Vec<Word> working_;
  Vec<Vec<Word>> stored_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  Index first_ = 0;
  Index row_ = 0;
};

// Calls reduce(columns) with the storage that suits the map.
template <class Reduce>
Partners with_pivot_columns(const BarMap& map, Field field, const Reduce& reduce) {
  return PackedColumns::suits(map, field) ? reduce(PackedColumns(map, field))
                                          : reduce(SparseColumns(map, field));
}

// The first row, from `first` on, that is alive at the birth of column j. Rows are sorted
// by death, so the dead ones, where the paper's delta(i, j) is 0, come first.
inline Index first_living_row(const BarMap& map, Index j, Index first) {
  while (first < map.codomain.size() && map.codomain[first].death <= map.domain[j].birth)
    ++first;
  return first;
}

}  // namespace barmatch

#endif
