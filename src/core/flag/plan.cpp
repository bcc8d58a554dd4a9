#include "core/flag/plan.h"

#include <cmath>

#include "core/flag/graph/matrix_graph.h"
#include "core/flag/graph/near_copies.h"
#include "core/flag/graph/order.h"
#include "core/flag/graph/sparse_graph.h"
#include "core/flag/sweep/window.h"

namespace barmatch {
namespace {

// The graph, the sorted list and the cells that follow from it.
constexpr double kBytesPerEdge = 72;
// Coordinates that the distance kernel gets through in one step.
constexpr double kCoordinatesPerStep = 256;
// Up to this size one bit matrix of all the vertices stays in cache.
constexpr Vertex kSmall = 2048;

// What measuring a pair costs, in coordinates. In a slanted box that is a search for the
// nearest copy, whose time about doubles with every two lattice vectors.
double pair_cost(const PairTimes& times) {
  const Lattice* lattice = times.lattice();
  if (lattice == nullptr || !lattice->is_slanted())
    return static_cast<double>(times.cloud().dimensions);
  return 256 * std::pow(2.0, 0.5 * static_cast<double>(lattice->rank()));
}

// Random pairs of a Rips filtration.
class PairSample {
 public:
  explicit PairSample(const PairTimes& times) : cloud_(times.cloud()) {
    const Vertex size = cloud_.size;
    if (size < 2) return;
    for (std::uint64_t k = 0;
         k < (size <= kSmall ? 1024 : std::max<Vertex>(65536, size / 2)); ++k) {
      checkpoint(k);
      const auto u = static_cast<Vertex>(scramble(2 * k) % size);
      const auto v = static_cast<Vertex>(scramble(2 * k + 1) % size);
      if (u != v) times_.push_back(times(u, v));
    }
  }

  double density() const {
    const auto within = std::count_if(times_.begin(), times_.end(),
                                      [&](double t) { return t <= cloud_.threshold; });
    return static_cast<double>(within) /
           std::max(1.0, static_cast<double>(times_.size()));
  }

  // Advice for a request that is too large: a threshold that leaves about `edges`
  // edges, and a sample size.
  [[noreturn]] void refuse(const std::string& need, double edges, double size) {
    std::sort(times_.begin(), times_.end());
    const double share = std::min(edges / cloud_.pairs(), density() / 2);
    const auto rank =
        static_cast<std::size_t>(share * static_cast<double>(times_.size()));
    std::string advice = "`landmarks = " + brief(size, 1) + "` or fewer";
    if (rank > 0 && times_[rank - 1] < times_[rank])
      advice = "`threshold = " + brief(times_[rank - 1]) + "`, or " + advice;
    throw TooLarge("These " + std::to_string(cloud_.size) + " points would need " + need +
                   ".\nUse " + advice + ".");
  }

  // Costs that are quadratic in the points, with a margin for the other side.
  void require(double bytes, double steps) {
    const Limits& limits = Context::current().limits();
    const double excess = std::max(bytes / limits.bytes, steps / limits.steps);
    if (excess <= 1) return;
    refuse(bytes > limits.bytes
               ? "about " + spoken_above(bytes / 1e9, limits.bytes / 1e9) +
                     " GB, over the memory budget of " + brief(limits.bytes / 1e9) + " GB"
               : "about " + spoken_above(excess, 1) +
                     " times the work that the limit allows",
           std::min(limits.bytes / kBytesPerEdge / 4, 25.0 * cloud_.size),
           cloud_.size / std::sqrt(4 * excess));
  }

 private:
  const Cloud& cloud_;
  Vec<double> times_;
};

Plan plan_forest(const PairTimes& times, const Route& route) {
  const Cloud& cloud = times.cloud();
  const auto dimensions = static_cast<double>(cloud.dimensions);
  // A k-d tree prunes only when there are many more points than corners of a box.
  const bool prunes = dimensions <= 6 || cloud.size > std::pow(2.0, dimensions + 2);
  if (times.points() != nullptr &&
      (route.sweep ? route.sweep == Sweep::spanning_tree : prunes)) {
    return {Storage::points, Sweep::spanning_tree,
            coordinate_order(*times.points(), kWordBits)};
  }
  const double steps = cloud.pairs() * (pair_cost(times) + 16) / kCoordinatesPerStep;
  const double limit = Context::current().limits().steps;
  if (steps > limit && !has_few_near_copies(times)) {
    if (times.lattice() != nullptr) {
      throw TooLarge(
          "In a box all " + spoken(cloud.pairs()) +
          " pairs must be measured, which is more work than the limit allows.\nUse a "
          "`threshold` under half the box, or `alpha_filtration()`.");
    }
    throw TooLarge("In this many dimensions all " + spoken(cloud.pairs()) +
                   " pairs must be measured, which is more work than the limit "
                   "allows.\nUse `landmarks = 2000`, a sample of at most " +
                   spoken(cloud.size * std::sqrt(limit / steps / 2)) +
                   " points, or fewer coordinates.");
  }
  return {Storage::points, Sweep::spanning_pairs, identity_order(cloud.size)};
}

Vec<Vertex> spatial_order(const PairTimes& times, Storage storage, std::size_t leaf) {
  if (storage == Storage::coded) return pivot_order(times, leaf, far_clusters(times));
  if (times.lattice() != nullptr) return coordinate_order(Points(times.cloud()), leaf);
  return times.points() != nullptr && storage != Storage::matrix
             ? coordinate_order(*times.points(), leaf)
             : pivot_order(times, leaf);
}

// The share of all pairs that a search within the threshold would measure.
double searched_share(const PairTimes& times, Span<Vertex> order) {
  const PointGraph graph(*times.points(), order, times.cloud().threshold);
  constexpr std::uint64_t kTries = 16;
  std::size_t near = 0;
  for (std::uint64_t k = 0; k < kTries; ++k)
    near += graph.blocks_near(scramble(k) % graph.nodes(0)).size();
  return static_cast<double>(near) / kTries / static_cast<double>(graph.nodes(0));
}

Plan plan_sweep(const PairTimes& times, Rule rule, const Route& route) {
  const Cloud& cloud = times.cloud();
  const double budget = Context::current().limits().bytes;
  PairSample sample(times);
  const double density = sample.density();
  const double edge_bytes = kBytesPerEdge * density * cloud.pairs();
  const double matrix_bytes = 16 * cloud.pairs();
  const double pass_steps = cloud.pairs() * pair_cost(times) / kCoordinatesPerStep;
  const bool has_points = times.points() != nullptr;

  // Beyond some thousands of points, codes are quicker than times as well as smaller.
  const bool coded =
      route.storage ? route.storage == Storage::coded : cloud.size > kSmall;
  const double stored_bytes = coded ? matrix_bytes / 4 : matrix_bytes;
  const double window_bytes =
      Window::bytes_for(cloud.size) + (has_points ? 0 : stored_bytes);
  const bool windows_pay = cloud.size <= kSmall || window_bytes < edge_bytes ||
                           (density > 0.01 && window_bytes < budget / 2);
  if (rule == Rule::connected && cloud.size > 1 &&
      (route.sweep ? route.sweep == Sweep::windows : windows_pay)) {
    const bool store = route.storage
                           ? coded || route.storage == Storage::matrix
                           : cloud.dimensions > 4 && stored_bytes < 0.6 * budget;
    const Storage storage = !store && has_points ? Storage::points
                            : coded              ? Storage::coded
                                                 : Storage::matrix;
    // Without a matrix, each of some dozens of windows measures the pairs anew.
    sample.require(window_bytes, pass_steps * (storage == Storage::points ? 64 : 1));
    return {storage, Sweep::windows, spatial_order(times, storage, 4)};
  }

  const bool dense = cloud.size <= kSmall || density > 1.0 / 16;
  const bool whole = route.sweep ? route.sweep != Sweep::tiles : dense;
  if (whole && route.storage != Storage::sparse) {
    sample.require(matrix_bytes + edge_bytes / 2, pass_steps);
    return {Storage::matrix, Sweep::whole, shuffled_order(cloud.size)};
  }
  sample.require(edge_bytes, 0);
  Vec<Vertex> order = spatial_order(times, Storage::sparse, 16);
  if (times.lattice() != nullptr) {
    if (!has_few_near_copies(times))
      sample.require(0, std::max(pass_steps, cloud.pairs()));
  } else if (4 * pass_steps > Context::current().limits().steps && cloud.dimensions > 4) {
    sample.require(0, 4 * pass_steps * searched_share(times, order));
  }
  return {Storage::sparse, whole ? Sweep::whole : Sweep::tiles, std::move(order)};
}

}  // namespace

Plan plan_listed(const FlagData& data, const Settings& settings, const Route& route) {
  const auto edges = static_cast<double>(data.values.size());
  const bool dense = data.size <= kSmall || edges > data.pairs() / 16;
  const bool whole = route.sweep ? route.sweep != Sweep::tiles : dense;
  if (settings.max_dim == 0)
    return {Storage::sparse, Sweep::spanning_pairs, identity_order(data.size)};
  return {Storage::sparse, whole ? Sweep::whole : Sweep::tiles,
          whole ? shuffled_order(data.size) : patch_order(data)};
}

Plan plan_rips(const PairTimes& times, const Settings& settings, const Route& route) {
  return settings.max_dim == 0 ? plan_forest(times, route)
                               : plan_sweep(times, rule_for(settings), route);
}

std::optional<Plan> plan_tree(const Cloud& cloud, const Settings& settings,
                              const Route& route) {
  const bool applies = settings.max_dim == 1 && settings.collapse &&
                       cloud.dimensions > 0 && cloud.dimensions <= 3 &&
                       cloud.metric == Metric::euclidean && cloud.births.empty() &&
                       cloud.box.empty() && cloud.size > 0;
  const Sweep sweep = route.sweep.value_or(Sweep::plane);
  const bool flat = sweep == Sweep::plane && cloud.dimensions == 2;
  if (!applies || sweep < Sweep::tree ||
      (!route.sweep && cloud.size <= (flat ? kSmall / 4 : 2 * kSmall)))
    return std::nullopt;
  const Stage stage("ordering");
  return Plan{Storage::points, flat ? Sweep::plane : Sweep::tree,
              coordinate_order(Points(cloud), 1)};
}

void check_edges_fit(const PairTimes& times, double bytes_per_edge) {
  PairSample sample(times);
  sample.require(bytes_per_edge * sample.density() * times.cloud().pairs(), 0);
}

}  // namespace barmatch
