// R's entry point for the gradient of a weighted sum of distances.
#include "core/base/context.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;

namespace {

// Adds `weight` times the gradient of the distance between the points u and v. Both the
// coordinates and the gradient are stored by columns. Where two points coincide, or two
// coordinates tie for the maximum, this is one of the one-sided derivatives' values.
void add_pair(const Cloud& cloud, Vertex u, Vertex v, double weight, double* gradient) {
  const auto step = [&](std::size_t k) {
    return cloud.values[k * cloud.size + u] - cloud.values[k * cloud.size + v];
  };
  double square = 0;
  std::size_t widest = 0;
  for (std::size_t k = 0; k < cloud.dimensions; ++k) {
    square += step(k) * step(k);
    if (std::abs(step(k)) > std::abs(step(widest))) widest = k;
  }
  if (square == 0) return;
  if (cloud.metric == Metric::euclidean) weight /= std::sqrt(square);
  const bool by_signs =
      cloud.metric == Metric::manhattan || cloud.metric == Metric::maximum;
  for (std::size_t k = 0; k < cloud.dimensions; ++k) {
    if (step(k) == 0 || (cloud.metric == Metric::maximum && k != widest)) continue;
    const double slope = weight * (by_signs ? std::copysign(1.0, step(k)) : step(k));
    gradient[k * cloud.size + u] += slope;
    gradient[k * cloud.size + v] -= slope;
  }
}

}  // namespace

// The gradient, by the coordinates, of the lengths of some edges times their `weights`,
// plus the sum of all distances times `common`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_distance_gradient(const Rcpp::List& points, SEXP from, SEXP to,
                                          SEXP weights, double common,
                                          const Rcpp::List& control) {
  const Cloud cloud = read_cloud(points);
  const Vec<Vertex> firsts = read_numbers(from, cloud.size, "edges");
  const Vec<Vertex> seconds = read_numbers(to, cloud.size, "edges");
  const Span<double> factors = view_doubles(weights);
  require(firsts.size() == factors.size() && seconds.size() == factors.size(), "edges");
  Rcpp::NumericVector result(static_cast<R_xlen_t>(cloud.values.size()));
  double* const gradient = result.begin();
  run(control, [&] {
    for (std::size_t k = 0; k < factors.size(); ++k)
      add_pair(cloud, firsts[k], seconds[k], factors[k], gradient);
    for (Vertex u = 0; common != 0 && u < cloud.size; ++u) {
      checkpoint();
      for (Vertex v = 0; v < u; ++v) add_pair(cloud, u, v, common, gradient);
    }
  });
  return result;
}
