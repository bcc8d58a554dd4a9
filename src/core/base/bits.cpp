#include "core/base/bits.h"

#ifdef BARMATCH_AVX2
#include <immintrin.h>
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
#endif

const RowKernels* choose_kernels() {
#ifdef BARMATCH_AVX2
  if (use_avx2()) return &avx2::kKernels;
#endif
  return &portable::kKernels;
}

}  // namespace

bool use_avx2() {
#ifdef BARMATCH_AVX2
  return Context::current().limits().simd &&
         static_cast<bool>(__builtin_cpu_supports("avx2"));
#else
  return false;
#endif
}

RowOps::RowOps(std::size_t bits) : kernels_(choose_kernels()), words_(words_for(bits)) {}

}  // namespace barmatch
