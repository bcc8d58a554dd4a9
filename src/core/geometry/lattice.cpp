#include "core/geometry/lattice.h"

#include <cmath>

namespace barmatch {

namespace {

double dot_product(const std::vector<double>& a, const double* b) {
  return std::inner_product(a.begin(), a.end(), b, 0.0);
}

}  // namespace

Lattice::Lattice(const Cloud& cloud)
    : dimensions_(cloud.dimensions), periods_(dimensions_, kNever) {
  double largest = 0;
  for (const Span<double> values : {cloud.box, cloud.values}) {
    for (const double x : values) largest = std::max(largest, std::abs(x));
  }
  scale_ = std::ldexp(1.0, std::min(1000, -std::ilogb(largest)));
  std::size_t entries = 0;
  for (std::size_t k = 0; k < cloud.box.size(); ++k) {
    if (k % dimensions_ == 0) vectors_.emplace_back();
    vectors_.back().push_back(cloud.box[k]);
    if (cloud.box[k] == 0) continue;
    ++entries;
    periods_[k % dimensions_] = std::abs(cloud.box[k]);
  }
  orthogonalise();
  if (entries == rank()) return;
  periods_.clear();
  reduce_basis();
}

void Lattice::orthogonalise() {
  uprights_.clear();
  heights_.clear();
  for (std::vector<double> rest : vectors_) {
    for (double& x : rest) x *= scale_;
    for (std::size_t k = 0; k < uprights_.size(); ++k) {
      const double share = dot_product(uprights_[k], rest.data()) * heights_[k];
      for (std::size_t j = 0; j < dimensions_; ++j) rest[j] -= share * uprights_[k][j];
    }
    heights_.push_back(dot_product(rest, rest.data()));
    for (double& x : rest) x /= heights_.back();
    uprights_.push_back(std::move(rest));
  }
}

// Each vector gives way to the shortest that differs from it by shorter ones.
void Lattice::reduce_basis() {
  const auto length = [&](const auto& vector) {
    double sum = 0;
    for (const double x : vector) sum += x * scale_ * (x * scale_);
    return sum;
  };
  for (bool changed = true; changed;) {
    checkpoint();
    std::stable_sort(vectors_.begin(), vectors_.end(),
                     [&](const auto& a, const auto& b) { return length(a) < length(b); });
    orthogonalise();
    changed = false;
    for (std::size_t k = 1; k < rank() && !changed; ++k) {
      Step step{};
      std::copy(vectors_[k].begin(), vectors_[k].end(), step.begin());
      step = shortened(step, k);
      changed = length(step) < (1 - 1e-12) * length(vectors_[k]);
      if (changed) std::copy_n(step.begin(), dimensions_, vectors_[k].begin());
    }
  }
}

std::vector<double> Lattice::dual(std::size_t k) const {
  std::vector<double> result = uprights_[k];
  for (double& x : result) x *= scale_;
  // It must be upright on the later vectors too.
  for (std::size_t later = k + 1; later < rank(); ++later) {
    const double share = dot_product(result, vectors_[later].data());
    for (std::size_t j = 0; j < dimensions_; ++j)
      result[j] -= share * scale_ * uprights_[later][j];
  }
  return result;
}

// The shortest step that differs from this one by the first `count` vectors.
Lattice::Step Lattice::shortened(const Step& step, std::size_t count) const {
  double least = kNever;
  Step best = step;
  search(step, count, 0, least, best);
  return best;
}

// The enumeration of Schnorr and Euchner (1994). Only the last of the vectors changes the
// step's height over the others, so its multiples are tried from the best outwards, while
// the squared heights so far are below the `least` sum.
void Lattice::search(const Step& step, std::size_t count, double spent, double& least,
                     Step& best) const {
  if (count == 0) {
    least = spent;
    best = step;
    return;
  }
  const std::size_t k = count - 1;
  const double height = dot_product(uprights_[k], step.data()) * scale_;
  double multiple = std::nearbyint(height);
  for (double jump = height < multiple ? -1 : 1;;
       jump = -jump - std::copysign(1.0, jump)) {
    const double sum = spent + (height - multiple) * (height - multiple) * heights_[k];
    if (!(sum < least)) return;
    Step next = step;
    for (std::size_t j = 0; j < dimensions_; ++j) next[j] -= multiple * vectors_[k][j];
    search(next, k, sum, least, best);
    multiple += jump;
  }
}

double Lattice::along_axis(const Cloud& cloud, Vertex u, Vertex v, std::size_t k) const {
  const double gap = cloud.values[k * cloud.size + v] - cloud.values[k * cloud.size + u];
  return 2 * std::abs(gap) <= periods_[k] ? gap : std::remainder(gap, periods_[k]);
}

Lattice::Step Lattice::slanted_step(const Cloud& cloud, Vertex u, Vertex v) const {
  Step step{};
  for (std::size_t k = 0; k < dimensions_; ++k)
    step.at(k) = cloud.values[k * cloud.size + v] - cloud.values[k * cloud.size + u];
  return shortened(step, rank());
}

double Lattice::distance(const Cloud& cloud, Vertex u, Vertex v) const {
  double sum = 0;
  const auto add = [&](double gap) {
    gap = std::abs(gap) * scale_;
    sum = cloud.metric == Metric::maximum     ? std::max(sum, gap)
          : cloud.metric == Metric::manhattan ? sum + gap
                                              : sum + gap * gap;
  };
  if (periods_.empty()) {
    for (const double gap : slanted_step(cloud, std::min(u, v), std::max(u, v))) add(gap);
  } else {
    for (std::size_t k = 0; k < dimensions_; ++k) add(along_axis(cloud, u, v, k));
  }
  return (cloud.metric == Metric::euclidean ? std::sqrt(sum) : sum) / scale_;
}

void Lattice::append_step(const Cloud& cloud, Vertex u, Vertex v,
                          Vec<double>& out) const {
  const Step step = periods_.empty() ? slanted_step(cloud, u, v) : Step();
  for (std::size_t k = 0; k < dimensions_; ++k)
    out.push_back(periods_.empty() ? step.at(k) : along_axis(cloud, u, v, k));
}

}  // namespace barmatch
