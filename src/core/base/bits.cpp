#include "core/base/bits.h"

#include <array>

#ifdef BARMATCH_AVX2
#include <immintrin.h>
#elif defined(BARMATCH_NEON)
#include <arm_neon.h>
#endif

namespace barmatch {
namespace {

namespace portable {

template <bool Negate>
bool combine(Word* out, const Word* a, const Word* b, std::size_t words) {
  Word any = 0;
  for (std::size_t k = 0; k < words; ++k) {
    out[k] = a[k] & (Negate ? ~b[k] : b[k]);
    any |= out[k];
  }
  return any != 0;
}

void add_common(Word* out, const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = 0; k < words; ++k) out[k] |= a[k] & b[k];
}

Index first_common(const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = 0; k < words; ++k) {
    if ((a[k] & b[k]) != 0) return lowest_bit(a[k] & b[k], k);
  }
  return kNone;
}

Index last_missing(const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = words; k-- > 0;) {
    if ((a[k] & ~b[k]) != 0) return highest_bit(a[k] & ~b[k], k);
  }
  return kNone;
}

constexpr RowKernels kKernels{combine<false>, combine<true>, add_common, first_common,
                              last_missing};

}  // namespace portable

#ifdef BARMATCH_AVX2
namespace avx2 {

BARMATCH_AVX2 inline __m256i load(const Word* row) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(row));
}

BARMATCH_AVX2 inline void store(Word* row, __m256i value) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(row), value);
}

// One bit for each of the four words that is not zero.
BARMATCH_AVX2 inline Word occupied(__m256i value) {
  const __m256i zero = _mm256_cmpeq_epi64(value, _mm256_setzero_si256());
  return static_cast<Word>(_mm256_movemask_pd(_mm256_castsi256_pd(zero))) ^ 15U;
}

template <bool Negate>
BARMATCH_AVX2 bool combine(Word* out, const Word* a, const Word* b, std::size_t words) {
  __m256i any = _mm256_setzero_si256();
  for (std::size_t k = 0; k < words; k += 4) {
    const __m256i value = Negate ? _mm256_andnot_si256(load(b + k), load(a + k))
                                 : _mm256_and_si256(load(b + k), load(a + k));
    store(out + k, value);
    any = _mm256_or_si256(any, value);
  }
  return _mm256_testz_si256(any, any) == 0;
}

BARMATCH_AVX2 void add_common(Word* out, const Word* a, const Word* b,
                              std::size_t words) {
  for (std::size_t k = 0; k < words; k += 4) {
    store(out + k,
          _mm256_or_si256(load(out + k), _mm256_and_si256(load(a + k), load(b + k))));
  }
}

BARMATCH_AVX2 Index first_common(const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = 0; k < words; k += 4) {
    const Word lanes = occupied(_mm256_and_si256(load(a + k), load(b + k)));
    if (lanes == 0) continue;
    k += lowest_bit(lanes);
    return lowest_bit(a[k] & b[k], k);
  }
  return kNone;
}

BARMATCH_AVX2 Index last_missing(const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = words; k > 0;) {
    k -= 4;
    const Word lanes = occupied(_mm256_andnot_si256(load(b + k), load(a + k)));
    if (lanes == 0) continue;
    k += highest_bit(lanes);
    return highest_bit(a[k] & ~b[k], k);
  }
  return kNone;
}

constexpr RowKernels kKernels{combine<false>, combine<true>, add_common, first_common,
                              last_missing};

}  // namespace avx2
#elif defined(BARMATCH_NEON)
namespace neon {

bool any_bit(uint64x2_t value) { return vmaxvq_u32(vreinterpretq_u32_u64(value)) != 0; }

template <bool Negate>
uint64x2_t pair_of(const Word* a, const Word* b) {
  return Negate ? vbicq_u64(vld1q_u64(a), vld1q_u64(b))
                : vandq_u64(vld1q_u64(a), vld1q_u64(b));
}

template <bool Negate>
bool any_of_four(const Word* a, const Word* b) {
  return any_bit(vorrq_u64(pair_of<Negate>(a, b), pair_of<Negate>(a + 2, b + 2)));
}

template <bool Negate>
bool combine(Word* out, const Word* a, const Word* b, std::size_t words) {
  uint64x2_t any = vdupq_n_u64(0);
  for (std::size_t k = 0; k < words; k += 2) {
    const uint64x2_t value = pair_of<Negate>(a + k, b + k);
    vst1q_u64(out + k, value);
    any = vorrq_u64(any, value);
  }
  return any_bit(any);
}

void add_common(Word* out, const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = 0; k < words; k += 2)
    vst1q_u64(out + k, vorrq_u64(vld1q_u64(out + k), pair_of<false>(a + k, b + k)));
}

Index first_common(const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = 0; k < words; k += 4) {
    if (any_of_four<false>(a + k, b + k))
      return static_cast<Index>(k * kWordBits) + portable::first_common(a + k, b + k, 4);
  }
  return kNone;
}

Index last_missing(const Word* a, const Word* b, std::size_t words) {
  for (std::size_t k = words; k > 0; k -= 4) {
    if (any_of_four<true>(a + k - 4, b + k - 4)) return portable::last_missing(a, b, k);
  }
  return kNone;
}

constexpr RowKernels kKernels{combine<false>, combine<true>, add_common, first_common,
                              last_missing};

}  // namespace neon
#endif

const RowKernels* choose_kernels() {
#ifdef BARMATCH_AVX2
  if (use_vectors()) return &avx2::kKernels;
#elif defined(BARMATCH_NEON)
  if (use_vectors()) return &neon::kKernels;
#endif
  return &portable::kKernels;
}

}  // namespace

bool use_vectors() {
#ifdef BARMATCH_AVX2
  return Context::current().limits().simd &&
         static_cast<bool>(__builtin_cpu_supports("avx2"));
#elif defined(BARMATCH_NEON)
  return Context::current().limits().simd;
#else
  return false;
#endif
}

void BitMatrix::mirror(Index size, std::size_t block, std::size_t other) {
  std::array<Word, kWordBits> tile{};
  Word any = 0;
  for (std::size_t i = 0; i < kWordBits; ++i)
    any |= tile[i] = (*this)(block * kWordBits + i)[other];
  // Swaps the off-diagonal quarters of ever smaller squares.
  Word low = bits_below(kWordBits / 2);
  for (Index half = kWordBits / 2; half > 0 && any != 0; half /= 2, low ^= low << half) {
    for (Index start = 0; start < kWordBits; start += 2 * half) {
      for (Index i = start; i < start + half; ++i) {
        const Word change = ((tile[i] >> half) ^ tile[i + half]) & low;
        tile[i] ^= change << half;
        tile[i + half] ^= change;
      }
    }
  }
  for_each_bit(bits_below(size - other * kWordBits), other,
               [&](Index v) { (*this)(v)[block] = tile[v % kWordBits]; });
}

RowOps::RowOps(std::size_t bits) : kernels_(choose_kernels()), words_(words_for(bits)) {}

}  // namespace barmatch
