#include "core/flag/graph/lanes.h"

#ifdef BARMATCH_AVX2
#include <immintrin.h>
#elif defined(BARMATCH_NEON)
#include <arm_neon.h>
#endif

namespace barmatch {
namespace {

Word portable_at_most(const double* times, double limit) {
  Word word = 0;
  for (Index i = 0; i < kWordBits; ++i) word |= static_cast<Word>(times[i] <= limit) << i;
  return word;
}

double portable_least_larger(const double* a, const double* b) {
  double least = kNever;
  for (std::size_t i = 0; i < kWordBits; ++i)
    least = std::min(least, std::max(a[i], b[i]));
  return least;
}

#ifdef BARMATCH_AVX2
BARMATCH_AVX2 inline Word four_at_most(const double* times, __m256d limit) {
  return static_cast<Word>(
      _mm256_movemask_pd(_mm256_cmp_pd(_mm256_loadu_pd(times), limit, _CMP_LE_OQ)));
}

BARMATCH_AVX2 Word avx2_at_most(const double* times, double limit) {
  const __m256d limits = _mm256_set1_pd(limit);
  Word word = 0;
  for (Index i = 0; i < kWordBits; i += 16) {
    word |= (four_at_most(times + i, limits) | four_at_most(times + i + 4, limits) << 4 |
             four_at_most(times + i + 8, limits) << 8 |
             four_at_most(times + i + 12, limits) << 12)
            << i;
  }
  return word;
}

BARMATCH_AVX2 inline __m256d lower(__m256d least, const double* a, const double* b) {
  return _mm256_min_pd(least, _mm256_max_pd(_mm256_loadu_pd(a), _mm256_loadu_pd(b)));
}

BARMATCH_AVX2 double avx2_least_larger(const double* a, const double* b) {
  __m256d even = _mm256_set1_pd(kNever);
  __m256d odd = even;
  for (std::size_t i = 0; i < kWordBits; i += 8) {
    even = lower(even, a + i, b + i);
    odd = lower(odd, a + i + 4, b + i + 4);
  }
  const __m256d least = _mm256_min_pd(even, odd);
  return std::min(std::min(least[0], least[1]), std::min(least[2], least[3]));
}
#elif defined(BARMATCH_NEON)
// Each lane gathers every second bit.
Word neon_at_most(const double* times, double limit) {
  const float64x2_t limits = vdupq_n_f64(limit);
  uint64x2_t bits = vcombine_u64(vdup_n_u64(1), vdup_n_u64(2));
  uint64x2_t word = vdupq_n_u64(0);
  for (Index i = 0; i < kWordBits; i += 2, bits = vshlq_n_u64(bits, 2))
    word = vorrq_u64(word, vandq_u64(vcleq_f64(vld1q_f64(times + i), limits), bits));
  return vaddvq_u64(word);
}

double neon_least_larger(const double* a, const double* b) {
  float64x2_t least = vdupq_n_f64(kNever);
  for (std::size_t i = 0; i < kWordBits; i += 2)
    least = vminq_f64(least, vmaxq_f64(vld1q_f64(a + i), vld1q_f64(b + i)));
  return vminvq_f64(least);
}
#endif

}  // namespace

LaneOps::LaneOps() : at_most_(portable_at_most), least_larger_(portable_least_larger) {
#ifdef BARMATCH_AVX2
  if (use_vectors()) {
    at_most_ = avx2_at_most;
    least_larger_ = avx2_least_larger;
  }
#elif defined(BARMATCH_NEON)
  if (use_vectors()) {
    at_most_ = neon_at_most;
    least_larger_ = neon_least_larger;
  }
#endif
}

}  // namespace barmatch
