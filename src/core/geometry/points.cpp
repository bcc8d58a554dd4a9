#include "core/geometry/points.h"

#include <cmath>

#ifdef BARMATCH_AVX2
#include <immintrin.h>
#elif defined(BARMATCH_NEON)
#include <arm_neon.h>
#endif

// Where the compiler could fuse a multiply and an add in one loop and not in
// another, every loop fuses them explicitly.
#if defined(FP_FAST_FMA) || defined(__FMA__) || defined(__ARM_FEATURE_FMA)
#define BARMATCH_FUSED
#endif

namespace barmatch {
namespace {

template <Metric M>
double accumulate(double sum, double gap) {
  if (M == Metric::manhattan) return sum + std::abs(gap);
  if (M == Metric::maximum) return std::max(sum, std::abs(gap));
#ifdef BARMATCH_FUSED
  return std::fma(gap, gap, sum);
#else
  return sum + gap * gap;
#endif
}

template <Metric M>
double finish(double sum, double unscale) {
  return (M == Metric::euclidean ? std::sqrt(sum) : sum) * unscale;
}

// Calls `call` with the metric as a compile-time constant.
template <class Call>
auto with_metric(Metric metric, const Call& call) {
  switch (metric) {
    case Metric::euclidean:
      return call(std::integral_constant<Metric, Metric::euclidean>());
    case Metric::manhattan:
      return call(std::integral_constant<Metric, Metric::manhattan>());
    case Metric::maximum:
      return call(std::integral_constant<Metric, Metric::maximum>());
    default:
      return call(std::integral_constant<Metric, Metric::half_square>());
  }
}

template <Metric M>
void portable_distances(Span<double> point, const double* block, double unscale,
                        double* out) {
  Lanes sums{};
  for (const double x : point) {
    for (std::size_t i = 0; i < kWordBits; ++i)
      sums[i] = accumulate<M>(sums[i], block[i] - x);
    block += kWordBits;
  }
  for (std::size_t i = 0; i < kWordBits; ++i) out[i] = finish<M>(sums[i], unscale);
}

#ifdef BARMATCH_AVX2
template <Metric M>
BARMATCH_AVX2 inline __m256d accumulate4(__m256d sum, const double* lanes, __m256d x) {
  const __m256d gap = _mm256_loadu_pd(lanes) - x;
  const __m256d size = _mm256_andnot_pd(_mm256_set1_pd(-0.0), gap);
  if (M == Metric::manhattan) return sum + size;
  if (M == Metric::maximum) return _mm256_max_pd(sum, size);
#ifdef BARMATCH_FUSED
  return _mm256_fmadd_pd(gap, gap, sum);
#else
  return sum + gap * gap;
#endif
}

template <Metric M>
BARMATCH_AVX2 inline void finish4(__m256d sum, double unscale, double* out) {
  _mm256_storeu_pd(out, (M == Metric::euclidean ? _mm256_sqrt_pd(sum) : sum) *
                            _mm256_set1_pd(unscale));
}

template <Metric M>
BARMATCH_AVX2 void avx2_distances(Span<double> point, const double* block, double unscale,
                                  double* out) {
  // Four independent sums hide the latency of an addition.
  for (std::size_t i = 0; i < kWordBits; i += 16) {
    __m256d a = _mm256_setzero_pd();
    __m256d b = a;
    __m256d c = a;
    __m256d d = a;
    const double* lanes = block + i;
    for (std::size_t k = 0; k < point.size(); ++k) {
      const __m256d x = _mm256_set1_pd(point[k]);
      a = accumulate4<M>(a, lanes + k * kWordBits, x);
      b = accumulate4<M>(b, lanes + k * kWordBits + 4, x);
      c = accumulate4<M>(c, lanes + k * kWordBits + 8, x);
      d = accumulate4<M>(d, lanes + k * kWordBits + 12, x);
    }
    finish4<M>(a, unscale, out + i);
    finish4<M>(b, unscale, out + i + 4);
    finish4<M>(c, unscale, out + i + 8);
    finish4<M>(d, unscale, out + i + 12);
  }
}
#elif defined(BARMATCH_NEON)
template <Metric M>
float64x2_t accumulate2(float64x2_t sum, float64x2_t gap) {
  if (M == Metric::manhattan) return vaddq_f64(sum, vabsq_f64(gap));
  if (M == Metric::maximum) return vmaxq_f64(sum, vabsq_f64(gap));
#ifdef BARMATCH_FUSED
  return vfmaq_f64(sum, gap, gap);
#else
  return vaddq_f64(sum, vmulq_f64(gap, gap));
#endif
}

template <Metric M>
void neon_distances(Span<double> point, const double* block, double unscale,
                    double* out) {
  for (std::size_t i = 0; i < kWordBits; i += 8) {
    float64x2x4_t sums{};
    for (std::size_t k = 0; k < point.size(); ++k) {
      for (std::size_t j = 0; j < 4; ++j)
        sums.val[j] = accumulate2<M>(
            sums.val[j], vsubq_f64(vld1q_f64(block + k * kWordBits + i + 2 * j),
                                   vdupq_n_f64(point[k])));
    }
    for (std::size_t j = 0; j < 4; ++j)
      vst1q_f64(
          out + i + 2 * j,
          vmulq_n_f64(M == Metric::euclidean ? vsqrtq_f64(sums.val[j]) : sums.val[j],
                      unscale));
  }
}
#endif

}  // namespace

Points::Points(const Cloud& cloud)
    : size_(cloud.size),
      coordinates_(cloud.dimensions),
      dimensions_(coordinates_ + (cloud.births.empty() ? 0 : 1)),
      metric_(cloud.metric),
      rows_(filled(size_ * dimensions_, 0.0)) {
  double scale = 1;
  if (metric_ == Metric::half_square) unscale_ = 0.5;
  if (metric_ == Metric::euclidean) {
    // The largest coordinate moves to 2^480: sums of squares stay finite, and gaps
    // down to 2^-990 of it keep their precision.
    double largest = 0;
    for (const double x : cloud.values) largest = std::max(largest, std::abs(x));
    const int shift = largest == 0 ? 0 : std::min(1000, 480 - std::ilogb(largest));
    scale = std::ldexp(1.0, shift);
    unscale_ = std::ldexp(1.0, -shift);
  }
  for (std::size_t v = 0; v < size_; ++v) {
    checkpoint(v);
    for (std::size_t k = 0; k < coordinates_; ++k) {
      rows_[v * dimensions_ + k] = cloud.values[k * size_ + v] * scale;
    }
    if (!cloud.births.empty()) rows_[v * dimensions_ + coordinates_] = cloud.births[v];
  }
}

Points::Points(const Points& other, Span<Vertex> order)
    : size_(static_cast<Vertex>(order.size())),
      coordinates_(other.coordinates_),
      dimensions_(other.dimensions_),
      metric_(other.metric_),
      unscale_(other.unscale_),
      rows_(filled(size_ * dimensions_, 0.0)) {
  for (std::size_t v = 0; v < size_; ++v) {
    checkpoint(v);
    std::copy_n(other[order[v]], dimensions_, rows_.data() + v * dimensions_);
  }
}

template <class Gap>
double Points::measure(const Gap& gap, const double* a, const double* b) const {
  const double length = with_metric(metric_, [&](auto metric) {
    double sum = 0;
    for (std::size_t k = 0; k < coordinates_; ++k)
      sum = accumulate<metric()>(sum, gap(k));
    return finish<metric()>(sum, unscale_);
  });
  if (dimensions_ == coordinates_) return length;
  return weighted_time(length, a[coordinates_], b[coordinates_]);
}

double Points::distance(Vertex u, Vertex v) const {
  const double* a = (*this)[u];
  const double* b = (*this)[v];
  return measure([&](std::size_t k) { return a[k] - b[k]; }, a, b);
}

double Points::nearest(Box a, Box b) const {
  return measure(
      [&](std::size_t k) {
        const double gap = std::max(a.low[k] - b.high[k], b.low[k] - a.high[k]);
        return 0.5 * (gap + std::abs(gap));  // max(gap, 0), exactly, without a branch.
      },
      a.low, b.low);
}

double Points::farthest(Box a, Box b) const {
  return measure(
      [&](std::size_t k) { return std::max(a.high[k] - b.low[k], b.high[k] - a.low[k]); },
      a.high, b.high);
}

PointBlocks::PointBlocks(const Points& points, Vertex first, Vertex last)
    : points_(points),
      lanes_(filled(blocks_for(last - first) * kWordBits * points.dimensions(), kNever)),
      vectors_(use_vectors()) {
  for (Vertex v = first; v < last; ++v) {
    checkpoint(v);
    for (std::size_t k = 0; k < points.dimensions(); ++k) {
      lanes_[place(v - first) + k * kWordBits] = points[v][k];
    }
  }
}

void PointBlocks::distances(Vertex from, std::size_t block, double* out) const {
  const Span<double> point(points_[from], points_.coordinates_);
  const double* lanes = lanes_.data() + place(block * kWordBits);
  with_metric(points_.metric_, [&](auto metric) {
    if (vectors_) {
#ifdef BARMATCH_AVX2
      return avx2_distances<metric()>(point, lanes, points_.unscale_, out);
#elif defined(BARMATCH_NEON)
      return neon_distances<metric()>(point, lanes, points_.unscale_, out);
#endif
    }
    portable_distances<metric()>(point, lanes, points_.unscale_, out);
  });
  if (point.size() == points_.dimensions()) return;
  const double birth = points_[from][point.size()];
  Lanes births;
  std::copy_n(lanes + point.size() * kWordBits, kWordBits, births.begin());
  for (std::size_t i = 0; i < kWordBits; ++i)
    out[i] = weighted_time(out[i], birth, births[i]);
}

void PointBlocks::copy_lane(std::size_t from, std::size_t to) {
  for (std::size_t k = 0; k < points_.dimensions(); ++k) {
    lanes_[place(to) + k * kWordBits] = lanes_[place(from) + k * kWordBits];
  }
}

}  // namespace barmatch
