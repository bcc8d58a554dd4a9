#include "core/flag/graph/near_copies.h"

#include <cmath>

#include "core/base/parallel.h"
#include "core/geometry/order.h"

namespace barmatch {

namespace {

// How far the threshold reaches along a vector of the lattice, as a share of it. The
// margin is for the rounding of the copies.
double reach_along(const std::vector<double>& dual, double threshold) {
  double sum = 0;
  for (const double x : dual) sum += x * threshold * (x * threshold);
  return std::sqrt(sum) + 1e-9;
}

}  // namespace

NearCopies::NearCopies(const PairTimes& times)
    : original(identity_order(times.cloud().size)),
      columns_(times.cloud().dimensions),
      metric_(times.cloud().metric) {
  const Cloud& cloud = times.cloud();
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double* const first = cloud.values.begin() + j * cloud.size;
    columns_[j].assign(first, first + cloud.size);
  }
  for (std::size_t k = 0; k < times.lattice()->rank(); ++k) {
    const std::vector<double> dual = times.lattice()->dual(k);
    add_along(times.lattice()->vector(k), dual, reach_along(dual, cloud.threshold));
  }
  for (const Vec<double>& column : columns_)
    values_.insert(values_.end(), column.begin(), column.end());
}

void NearCopies::add_along(const std::vector<double>& vector,
                           const std::vector<double>& dual, double reach) {
  for (std::size_t v = 0, count = original.size(); v < count; ++v) {
    checkpoint(v);
    double share = 0;
    for (std::size_t j = 0; j < columns_.size(); ++j) share += dual[j] * columns_[j][v];
    for (std::size_t j = 0; j < columns_.size(); ++j)
      columns_[j][v] -= std::floor(share) * vector[j];
    share -= std::floor(share);
    if (share > reach && share < 1 - reach) continue;
    original.push_back(original[v]);
    for (std::size_t j = 0; j < columns_.size(); ++j)
      columns_[j].push_back(columns_[j][v] + (share < 0.5 ? vector[j] : -vector[j]));
  }
}

Cloud NearCopies::cloud() const {
  Cloud all;
  all.size = to_index(original.size());
  all.values = values_;
  all.dimensions = columns_.size();
  all.metric = metric_;
  return all;
}

bool has_few_near_copies(const PairTimes& times) {
  constexpr double kMostCopies = 16;
  if (times.lattice() == nullptr || !times.cloud().has_threshold()) return false;
  double copies = 1;
  for (std::size_t k = 0; k < times.lattice()->rank(); ++k) {
    const double reach = reach_along(times.lattice()->dual(k), times.cloud().threshold);
    copies *= reach < 0.5 ? 1 + 2 * reach : kNever;
  }
  return copies <= kMostCopies;
}

std::unique_ptr<SparseGraph> graph_in_box(const PairTimes& times, Span<Vertex> order) {
  const NearCopies copies(times);
  const Cloud all = copies.cloud();
  double largest = times.cloud().threshold;
  for (const double x : times.cloud().box) largest = std::max(largest, std::abs(x));
  const Points points(all);
  const Vec<Vertex> place_order = coordinate_order(points, kWordBits);
  // The copies only propose neighbours. Each pair is then measured as everywhere else.
  const SparseGraph proposed(
      PointGraph(points, place_order, times.cloud().threshold + 1e-12 * largest));
  const Vec<Index> place = positions_in(place_order, all.size);
  const Vec<Vertex> number =
      gather(positions_in(order, order.size()), gather(copies.original, place_order));
  return std::make_unique<SparseGraph>(times, order, [&](Vertex u, Vec<Vertex>& out) {
    for (const Vertex v : proposed.neighbours(place[order[u]])) out.push_back(number[v]);
    std::sort(out.begin(), out.end());
    out.erase(std::unique(out.begin(), out.end()), out.end());
  });
}

}  // namespace barmatch
