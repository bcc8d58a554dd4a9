#include "core/algebra/reduction.h"

#include <utility>

namespace barmatch {
namespace {

// Both classes hold one working column, and at most one stored column for each
// pivot row. Rows before `first` are dead, and stay so for all later columns.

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

// With `by_death`, each pivot row is held by the column that dies first. The held
// columns that die by any given time then span all the columns so far that do.
template <class Columns>
Partners reduce_with(const BarMap& map, Field field, bool by_death,
                     SparseMatrix* reduced) {
  Columns columns(map, field);
  Vec<Index> holder(map.codomain.size(), kNone);
  Partners partners(map.domain.size(), kNone);
  Index first = 0;
  for (Index j = 0; j < map.domain.size(); ++j) {
    checkpoint();
    // Rows are sorted by death, so those dead at this column's birth form a prefix.
    while (first < holder.size() && map.codomain[first].death <= map.domain[j].birth)
      ++first;
    columns.load(map.matrix[j], first);
    Index carried = j;
    for (Index row = columns.pivot(); row != kNone; row = columns.pivot()) {
      const bool vacant = holder[row] == kNone;
      if (!vacant &&
          !(by_death && map.domain[holder[row]].death > map.domain[carried].death)) {
        columns.eliminate();
        continue;
      }
      if (carried == j) partners[j] = row;
      std::swap(carried, holder[row]);
      if (vacant) {
        columns.store();
        break;
      }
      columns.exchange();
    }
    if (reduced == nullptr) continue;
    if (partners[j] == kNone) {
      reduced->close_column();
    } else {
      columns.append_stored(partners[j], *reduced);
    }
  }
  return partners;
}

Partners reduce(const BarMap& map, Field field, bool by_death, SparseMatrix* reduced) {
  return PackedColumns::suits(map, field)
             ? reduce_with<PackedColumns>(map, field, by_death, reduced)
             : reduce_with<SparseColumns>(map, field, by_death, reduced);
}

}  // namespace

SparseMatrix reduced_matrix(const BarMap& map, Field field) {
  SparseMatrix reduced;
  reduce(map, field, false, &reduced);
  return reduced;
}

Partners additive_matching(const BarMap& map, Field field) {
  return reduce(map, field, false, nullptr);
}

Partners block_pivots(const BarMap& map, Field field) {
  return reduce(map, field, true, nullptr);
}

}  // namespace barmatch
