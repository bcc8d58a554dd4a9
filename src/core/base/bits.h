// Sets as rows of bits, with a portable, an AVX2 and a NEON version of each row
// operation.
#ifndef BARMATCH_CORE_BASE_BITS_H
#define BARMATCH_CORE_BASE_BITS_H

#include "core/base/types.h"

// GCC on Windows misaligns the stack for AVX, so it gets the portable kernels.
#if defined(__x86_64__) && defined(__GNUC__) && (!defined(_WIN32) || defined(__clang__))
#define BARMATCH_AVX2 __attribute__((target("avx2")))
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define BARMATCH_NEON
#endif

namespace barmatch {

using Word = std::uint64_t;
constexpr Index kWordBits = 64;

// Whether the processor has AVX2 or NEON, and the current context allows it.
bool use_vectors();

// Rows are padded to whole 256-bit registers.
inline std::size_t words_for(std::size_t bits) { return (bits + 255) / 256 * 4; }
inline std::size_t blocks_for(std::size_t bits) {
  return (bits + kWordBits - 1) / kWordBits;
}
inline Word bit(Index i) { return Word{1} << (i % kWordBits); }
inline Word bits_below(std::size_t count) {
  return count >= kWordBits ? ~Word{0} : (Word{1} << count) - 1;
}
inline bool has_bit(const Word* row, Index i) {
  return (row[i / kWordBits] & bit(i)) != 0;
}
inline void set_bit(Word* row, Index i) { row[i / kWordBits] |= bit(i); }
inline void clear_bit(Word* row, Index i) { row[i / kWordBits] &= ~bit(i); }
inline Index count_bits(Word word) {
  return static_cast<Index>(__builtin_popcountll(word));
}
inline Index lowest_bit(Word word, std::size_t word_number = 0) {
  return static_cast<Index>(word_number * kWordBits) +
         static_cast<Index>(__builtin_ctzll(word));
}
inline Index highest_bit(Word word, std::size_t word_number = 0) {
  return static_cast<Index>(word_number * kWordBits) + 63 -
         static_cast<Index>(__builtin_clzll(word));
}

template <class Visit>
void for_each_bit(Word word, std::size_t word_number, const Visit& visit) {
  for (; word != 0; word &= word - 1) visit(lowest_bit(word, word_number));
}

struct RowKernels {
  bool (*intersect)(Word* out, const Word* a, const Word* b, std::size_t words);
  bool (*subtract)(Word* out, const Word* a, const Word* b, std::size_t words);
  void (*add_common)(Word* out, const Word* a, const Word* b, std::size_t words);
  Index (*first_common)(const Word* a, const Word* b, std::size_t words);
  Index (*last_missing)(const Word* a, const Word* b, std::size_t words);
};

// Operations on rows of one length. Searches return kNone when they find nothing.
class RowOps {
 public:
  explicit RowOps(std::size_t bits = 0);
  void resize(std::size_t bits) { words_ = words_for(bits); }
  std::size_t words() const { return words_; }

  // out = a & b, and out = a & ~b. Both tell whether any bit is left.
  bool intersect(Word* out, const Word* a, const Word* b) const {
    return kernels_->intersect(out, a, b, words_);
  }
  bool subtract(Word* out, const Word* a, const Word* b) const {
    return kernels_->subtract(out, a, b, words_);
  }
  // out |= a & b.
  void add_common(Word* out, const Word* a, const Word* b) const {
    kernels_->add_common(out, a, b, words_);
  }
  Index first_common(const Word* a, const Word* b) const {
    return kernels_->first_common(a, b, words_);
  }
  // The last member of a that b lacks.
  Index last_missing(const Word* a, const Word* b) const {
    return kernels_->last_missing(a, b, words_);
  }
  Index first(const Word* a) const { return first_common(a, a); }

  // The first member that is at least `from`.
  Index next(const Word* a, Index from) const {
    std::size_t k = from / kWordBits;
    if (k >= words_) return kNone;
    Word word = a[k] & ~bits_below(from % kWordBits);
    while (word == 0) {
      if (++k == words_) return kNone;
      word = a[k];
    }
    return lowest_bit(word, k);
  }

  template <class Visit>
  void for_each(const Word* a, const Visit& visit) const {
    for (std::size_t k = 0; k < words_; ++k) for_each_bit(a[k], k, visit);
  }

 private:
  const RowKernels* kernels_;
  std::size_t words_;
};

class BitMatrix {
 public:
  BitMatrix() = default;
  BitMatrix(std::size_t rows, std::size_t bits)
      : words_(words_for(bits)), data_(filled<Word>(rows * words_, 0)) {}

  // Empties the matrix and gives it a new shape, keeping its memory.
  void reset(std::size_t rows, std::size_t bits) {
    words_ = words_for(bits);
    data_.assign(rows * words_, 0);
  }
  // The same for scratch rows, whose contents do not matter.
  void reshape(std::size_t rows, std::size_t bits) {
    words_ = words_for(bits);
    if (data_.size() < rows * words_) data_.resize(rows * words_);
  }
  Word* operator()(std::size_t row) { return data_.data() + row * words_; }
  const Word* operator()(std::size_t row) const { return data_.data() + row * words_; }

  // As the closed neighbourhoods of a graph, in which a vertex is its own neighbour.
  void add_diagonal(Index size) {
    for (Index v = 0; v < size; ++v) set_bit((*this)(v), v);
  }
  // Copies the 64 x 64 tile at two blocks, `block` < `other`, across the diagonal.
  void mirror(Index size, std::size_t block, std::size_t other);
  void join(Index u, Index v) {
    set_bit((*this)(u), v);
    set_bit((*this)(v), u);
  }
  void part(Index u, Index v) {
    clear_bit((*this)(u), v);
    clear_bit((*this)(v), u);
  }

 private:
  std::size_t words_ = 0;
  Vec<Word> data_;
};

}  // namespace barmatch

#endif
