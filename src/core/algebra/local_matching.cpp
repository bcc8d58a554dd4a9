#include "core/algebra/local_matching.h"

#include "core/algebra/pivot_columns.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

// The last time in the first half of [birth, death).
double half_life(double birth, double death) { return birth + (death - birth) / 2; }

// All columns at once. A column is the sum of two parts, each sorted by row. The last
// entry of its main part is its pivot. A long column is cleared by thousands of short
// ones, so those first gather in its recent part, whose rows all come before the pivot.
class SparseRemainders {
 public:
  SparseRemainders(SparseMatrix matrix, Field field)
      : field_(field), main_(matrix.columns()), recent_(matrix.columns()) {
    for (Index j = 0; j < main_.size(); ++j) {
      const auto size = static_cast<Index>(matrix[j].size());
      main_[j] = {matrix.start[j], size, size};
    }
    entries_ = std::move(matrix.entries);
  }

  Index pivot(Index j) const {
    return main_[j].size == 0 ? kNone : entries_[main_[j].last()].index;
  }

  // Cancels the pivot of column j with column `by`. Rows before `first` may be dropped.
  void clear(Index j, Index by, Index first) {
    constexpr Index kLonger = 16;  // Only steers the work.
    const Coefficient factor = field_.cancelling(entries_[main_[j].last()].value,
                                                 entries_[main_[by].last()].value);
    const Part other{main_[by].start, main_[by].size - 1, 0};
    Part& own = main_[j];
    Part& recent = recent_[j];
    --own.size;
    add(recent, recent_[by], factor, first);
    if (recent.size + other.size < own.size / kLonger) {
      add(recent, other, factor, first);
      raise_pivot(j);
    } else {
      add(own, other, factor, first);
      add(own, recent, 1, first);
      recent.size = 0;
    }
  }

 private:
  // A stretch of `entries_`.
  struct Part {
    Index last() const { return start + size - 1; }

    Index start = 0;
    Index size = 0;
    Index capacity = 0;
  };

  // Moves the last entry of column j to its main part, which has room for one more.
  void raise_pivot(Index j) {
    Part& own = main_[j];
    for (Part& recent = recent_[j]; recent.size > 0; --recent.size) {
      Entry top = entries_[recent.last()];
      if (own.size > 0 && top.index < pivot(j)) return;
      if (top.index == pivot(j))
        top.value = field_.add(top.value, entries_[own.start + --own.size].value);
      if (top.value != 0) entries_[own.start + own.size++] = top;
    }
  }

  void add(Part& part, const Part& added, Coefficient factor, Index first) {
    const auto living = [&](const Part& of) {
      const Entry* const begin = entries_.data() + of.start;
      return std::pair(std::lower_bound(begin, begin + of.size, Entry{first, 0}),
                       begin + of.size);
    };
    auto [other, other_end] = living(added);
    if (other == other_end) return;
    auto [own, own_end] = living(part);
    sum_.resize(std::max<std::size_t>(sum_.size(), part.size + added.size));
    Entry* out = sum_.data();
    for (; other != other_end; ++other) {
      while (own != own_end && *own < *other) *out++ = *own++;
      Coefficient value = field_.multiply(other->value, factor);
      if (own != own_end && own->index == other->index)
        value = field_.add(value, own++->value);
      if (value != 0) *out++ = {other->index, value};
    }
    out = std::copy(own, own_end, out);
    part.size = static_cast<Index>(out - sum_.data());
    if (part.size > part.capacity) {
      part.start = to_index(entries_.size());
      part.capacity = to_index(std::size_t{part.size} + part.size / 4 + 4);
      entries_.resize(entries_.size() + part.capacity);
    }
    std::copy(sum_.data(), out, entries_.data() + part.start);
  }

  Field field_;
  Vec<Part> main_;
  Vec<Part> recent_;
  Column entries_;
  Column sum_;
};

// The same over Z/2 with 64 rows in a word, for a matrix that is dense.
class PackedRemainders {
 public:
  PackedRemainders(const SparseMatrix& matrix, std::size_t rows)
      : width_(words_for(rows)),
        words_(filled<Word>(width_ * matrix.columns(), 0)),
        pivots_(matrix.columns(), kNone) {
    for (Index j = 0; j < matrix.columns(); ++j) {
      for (const Entry& entry : matrix[j])
        set_bit(&words_[j * width_], pivots_[j] = entry.index);
    }
  }

  Index pivot(Index j) const { return pivots_[j]; }

  void clear(Index j, Index by, Index first) {
    Word* const own = &words_[j * width_];
    const Word* const other = &words_[by * width_];
    const std::size_t begin = first / kWordBits;
    std::size_t end = pivots_[j] / kWordBits + 1;
    for (std::size_t k = begin; k < end; ++k) own[k] ^= other[k];
    while (end > begin && own[end - 1] == 0) --end;
    pivots_[j] = end == begin ? kNone : highest_bit(own[end - 1], end - 1);
  }

 private:
  std::size_t width_;
  Vec<Word> words_;
  Vec<Index> pivots_;
};

// The bar that a column stands for by now.
struct Remainder {
  double birth;
  std::pair<double, Index> death;  // With its rank among equal deaths.
  Index first_row;                 // The rows before this one are dead at the birth.
};

Index death_rank(const Barcode& barcode, Index bar) {
  return barcode.death_ranks.empty() || barcode.bars[bar].death == kNever
             ? 0
             : barcode.death_ranks[bar];
}

// For each of the columns its row, where the rows die at the rising `deaths`.
template <class Columns>
Partners name_rows(Columns columns, Vec<Remainder> bars, Span<double> deaths) {
  Partners partners(bars.size(), kNone);
  // The columns with one pivot form a list, from head[pivot] through `next`.
  Vec<Index> head(deaths.size(), kNone);
  Vec<Index> next(bars.size());
  const auto enlist = [&](Index j) {
    const Index row = columns.pivot(j);
    if (row != kNone && row >= bars[j].first_row) next[j] = std::exchange(head[row], j);
  };
  const auto clear = [&](Index j, Index by) {
    bars[j].birth = std::max(bars[j].birth, bars[by].birth);
    bars[j].first_row = std::max(bars[j].first_row, bars[by].first_row);
    bars[j].death = std::max(bars[j].death, bars[by].death);
    columns.clear(j, by, bars[j].first_row);
    enlist(j);
  };
  for (Index j = 0; j < bars.size(); ++j) enlist(j);
  Vec<Index> hits;
  Vec<Index> chain;
  for (auto row = static_cast<Index>(deaths.size()); row-- > 0;) {
    if (head[row] == kNone) continue;
    hits.clear();
    for (Index j = head[row]; j != kNone; j = next[j]) hits.push_back(j);
    checkpoint(hits.size() > 16 ? 0 : row);
    std::sort(hits.begin(), hits.end(), [&](Index a, Index b) {
      return std::tie(bars[a].birth, bars[a].death, a) <
             std::tie(bars[b].birth, bars[b].death, b);
    });
    chain.clear();
    for (const Index j : hits) {
      if (chain.empty() || bars[j].death < bars[chain.back()].death) {
        chain.push_back(j);
      } else {
        clear(j, chain.back());
      }
    }
    const double half = half_life(bars[chain[0]].birth, deaths[row]);
    std::size_t named = 0;
    for (; named + 1 < chain.size() && bars[chain[named + 1]].birth <= half; ++named)
      clear(chain[named], chain[named + 1]);
    for (std::size_t i = chain.size() - 1; i > named; --i) clear(chain[i], chain[i - 1]);
    partners[chain[named]] = row;
  }
  return partners;
}

}  // namespace

Partners local_matching(const Barcode& domain, const Barcode& codomain,
                        const SparseMatrix& matrix, Field field) {
  const Vec<Bar>& to = codomain.bars;
  Vec<Index> rows = order_by(to.size(), [&](Index i) {
    return std::pair(to[i].death, std::pair(death_rank(codomain, i), to[i].birth));
  });
  rows.erase(std::remove_if(rows.begin(), rows.end(),
                            [&](Index i) { return to[i].birth >= to[i].death; }),
             rows.end());
  const Vec<Index> row_of = positions_in(rows, to.size());
  Vec<double> deaths(rows.size());
  for (Index i = 0; i < rows.size(); ++i) deaths[i] = to[rows[i]].death;

  SparseMatrix sorted;
  sorted.entries.reserve(2 * matrix.entries.size());
  Vec<Remainder> bars(domain.bars.size());
  Index first = 0;
  for (Index j = 0; j < bars.size(); ++j) {
    checkpoint(j);
    const Bar& bar = domain.bars[j];
    // Most barcodes come by rising birth, and then the search is a short one.
    if (first > 0 && deaths[first - 1] > bar.birth) first = 0;
    if (first < deaths.size() && deaths[first] <= bar.birth) {
      first = static_cast<Index>(
          std::upper_bound(deaths.begin() + first, deaths.end(), bar.birth) -
          deaths.begin());
    }
    bars[j] = {bar.birth, {bar.death, death_rank(domain, j)}, first};
    for (const Entry& entry : bar.birth < bar.death ? matrix[j] : Span<Entry>()) {
      const Index row = row_of[entry.index];
      if (row != kNone && row >= first) sorted.entries.push_back({row, entry.value});
    }
    std::sort(sorted.entries.begin() + sorted.start.back(), sorted.entries.end());
    sorted.close_column();
  }

  // A dense matrix fills in as it is cleared, even from one entry in a few words.
  const bool dense = field.prime() == 2 &&
                     bars.size() * words_for(rows.size()) <= 4 * sorted.entries.size();
  Partners partners =
      dense ? name_rows(PackedRemainders(sorted, rows.size()), std::move(bars), deaths)
            : name_rows(SparseRemainders(std::move(sorted), field), std::move(bars),
                        deaths);
  for (Index& row : partners) row = row == kNone ? kNone : rows[row];
  return partners;
}

// The classes with no entry in the rows so far are those that vanish at the places of
// these rows. So a row joins its place to the root, and its chain lies on the way there.
// Each node of the chain keeps its death, takes the birth of the node below, and hangs
// from the root from then on. No node is thus passed twice with another parent.
Partners local_tree_matching(Span<Bar> columns, Span<Index> parent, Span<Bar> rows,
                             Span<Index> places, double first_time) {
  struct Node {
    double birth;
    Index parent;
    Index name;  // The column that goes on as this node's bar.
  };
  Vec<Node> nodes(columns.size());
  for (Index j = 0; j < nodes.size(); ++j) nodes[j] = {columns[j].birth, parent[j], j};
  const Vec<Index> order = order_by(rows.size(), [&](Index i) { return rows[i].death; });
  Partners partners(rows.size(), kNone);
  Vec<Index> chain;  // From the innermost bar outwards.
  for (std::size_t step = order.size(); step-- > 0;) {
    checkpoint(step);
    constexpr std::size_t kAhead = 8;
    if (step >= kAhead && places[order[step - kAhead]] != kNone)
      __builtin_prefetch(&nodes[places[order[step - kAhead]]]);
    const Index row = order[step];
    const double death = rows[row].death;
    if (rows[row].birth >= death) continue;
    chain.clear();
    double birth = death;
    for (Index v = places[row]; v != kNone; v = std::exchange(nodes[v].parent, kNone)) {
      if (nodes[v].birth >= birth) continue;
      birth = nodes[v].birth;
      chain.push_back(v);
    }
    if (chain.empty()) continue;
    const double half = half_life(std::max(birth, first_time), death);
    std::size_t named = 0;
    while (nodes[chain[named]].birth > half) ++named;
    partners[row] = nodes[chain[named]].name;
    for (std::size_t i = chain.size() - 1; i > 0; --i) {
      nodes[chain[i]].birth = nodes[chain[i - 1]].birth;
      if (i <= named) nodes[chain[i]].name = nodes[chain[i - 1]].name;
    }
    nodes[chain[0]].birth = death;
  }
  return partners;
}

}  // namespace barmatch
