#include "core/flag/filtration.h"

#include "core/base/parallel.h"
#include "core/flag/graph/coded_graph.h"
#include "core/flag/graph/matrix_graph.h"
#include "core/flag/graph/near_copies.h"
#include "core/flag/graph/order.h"
#include "core/flag/graph/spanning.h"
#include "core/flag/graph/sparse_graph.h"

namespace barmatch {

double FlagFiltration::check_map(const Filtration& domain, Span<Vertex> vertex_map,
                                 double tolerance) const {
  const Stage stage("checking the map");
  const auto& source = dynamic_cast<const FlagFiltration&>(domain);
  const FlagData& from = source.data();
  const auto refuse = [&](const Vec<Vertex>& simplex, double time, double image_time) {
    Lateness::refuse(
        simplex_name(simplex), time, simplex_name(gather(vertex_map, simplex)),
        image_time,
        "`vertex_map` must send each vertex and edge to one that is present no later.");
  };
  Lateness late(tolerance);
  for (Vertex v = 0; v < from.size; ++v) {
    if (late(from.birth(v), data_.birth(vertex_map[v])))
      refuse({v}, from.birth(v), data_.birth(vertex_map[v]));
  }
  // Then no edge grows longer, and none needs checking.
  if (keeps_coordinates(from, data_, vertex_map)) return late.longest;
  const double steps = Context::current().limits().steps;
  if (from.dimensions > 0 && !from.has_threshold() && from.pairs() > steps) {
    throw TooLarge(
        "The map moves the points, so all " + spoken(from.pairs()) +
        " pairs would need checking.\nGive the domain a `threshold`, or use at most " +
        spoken(std::sqrt(steps)) + " points.");
  }
  const auto image_time = time_lookup();
  source.for_each_edge([&](const Edge& edge) {
    const Vertex u = vertex_map[edge.low];
    const Vertex v = vertex_map[edge.high];
    if (u != v && late(edge.time, image_time(u, v),
                       from.roundoff_of(edge.low, edge.high) + data_.roundoff_of(u, v)))
      refuse({edge.low, edge.high}, edge.time, image_time(u, v));
  });
  return late.longest;
}

Vec<Edge> FlagFiltration::list_edges(double /*bytes_per_edge*/) const {
  Vec<Edge> edges;
  for_each_edge([&](const Edge& edge) { edges.push_back(edge); });
  return edges;
}

Filtration::Part RipsFiltration::restricted(Span<Vertex> vertices) const {
  auto part = std::make_unique<RipsFiltration>(data_, route());
  part->own_ = CloudPart(data_, vertices);
  part->data_ = {part->own_.view(), {}, {}};
  return {std::move(part), vertices};
}

Plan RipsFiltration::plan(const Settings& settings) const {
  const Stage stage("ordering");
  return plan_rips(PairTimes(data_), settings, route());
}

std::unique_ptr<Graph> RipsFiltration::graph(Storage storage, Span<Vertex> order) const {
  const Stage stage("edges");
  const PairTimes times(data_);
  if (storage == Storage::matrix) return std::make_unique<MatrixGraph>(times, order);
  if (storage == Storage::coded) return std::make_unique<CodedGraph>(times, order);
  if (has_few_near_copies(times)) return graph_in_box(times, order);
  if (times.points() == nullptr) return std::make_unique<SparseGraph>(times, order);
  auto tree = std::make_unique<PointGraph>(*times.points(), order, data_.threshold);
  if (storage == Storage::points) return tree;
  return std::make_unique<SparseGraph>(*tree);
}

Vec<Edge> RipsFiltration::spanning_edges(const Plan& plan) const {
  const PairTimes times(data_);
  if (has_few_near_copies(times)) return list_edges(4 * sizeof(Edge));
  if (plan.sweep == Sweep::spanning_pairs) return spanning_edges_by_pairs(times);
  return spanning_edges_by_tree(PointGraph(*times.points(), plan.order, data_.threshold));
}

void RipsFiltration::for_each_edge(const std::function<void(const Edge&)>& visit) const {
  const PairTimes times(data_);
  if ((times.points() == nullptr && !has_few_near_copies(times)) ||
      !data_.has_threshold()) {
    for (Vertex u = 0; u < data_.size; ++u) {
      checkpoint();
      for (Vertex v = u + 1; v < data_.size; ++v) {
        const double time = times(u, v);
        if (time <= data_.threshold) visit(Edge{time, u, v});
      }
    }
    return;
  }
  const Vec<Vertex> order = coordinate_order(Points(data_), kWordBits);
  const std::unique_ptr<Graph> stored = this->graph(Storage::sparse, order);
  const auto& graph = dynamic_cast<const SparseGraph&>(*stored);
  Vec<std::pair<Vertex, double>> later;
  for (const Index u : positions_in(order, data_.size)) {
    checkpoint();
    later.clear();
    for (std::size_t k = 0; k < graph.degree(u); ++k) {
      const Vertex v = order[graph.neighbours(u)[k]];
      if (v > order[u]) later.emplace_back(v, graph.times(u)[k]);
    }
    std::sort(later.begin(), later.end());
    for (const auto& [v, time] : later) visit(Edge{time, order[u], v});
  }
}

Vec<Edge> RipsFiltration::list_edges(double bytes_per_edge) const {
  check_edges_fit(PairTimes(data_), bytes_per_edge);
  return FlagFiltration::list_edges(bytes_per_edge);
}

Spacing RipsFiltration::time_lookup() const {
  return [times = std::make_shared<PairTimes>(data_)](Vertex u, Vertex v) {
    const double time = (*times)(u, v);
    return time <= times->cloud().threshold ? time : kNever;
  };
}

Spacing RipsFiltration::spacing() const { return PairTimes(data_); }

Filtration::Part ListedFiltration::restricted(Span<Vertex> vertices) const {
  auto part = std::make_unique<ListedFiltration>(data_, route());
  part->own_ = CloudPart(data_, vertices, false);
  const Vec<Index> position = positions_in(vertices, data_.size);
  for_each_edge([&](const Edge& edge) {
    if (position[edge.low] == kNone || position[edge.high] == kNone) return;
    part->from_.push_back(static_cast<std::int32_t>(position[edge.low] + 1));
    part->to_.push_back(static_cast<std::int32_t>(position[edge.high] + 1));
    part->own_.values.push_back(edge.time);
  });
  part->data_ = {part->own_.view(), part->from_, part->to_};
  return {std::move(part), vertices};
}

Plan ListedFiltration::plan(const Settings& settings) const {
  const Stage stage("ordering");
  return plan_listed(data_, settings, route());
}

std::unique_ptr<Graph> ListedFiltration::graph(Storage /*storage*/,
                                               Span<Vertex> order) const {
  const Stage stage("edges");
  return std::make_unique<SparseGraph>(data_, order);
}

Vec<Edge> ListedFiltration::spanning_edges(const Plan& /*plan*/) const {
  return list_edges(0);
}

void ListedFiltration::for_each_edge(
    const std::function<void(const Edge&)>& visit) const {
  for (std::size_t k = 0; k < data_.values.size(); ++k) {
    checkpoint(k);
    if (data_.values[k] <= data_.threshold) visit(data_.listed_edge(k));
  }
}

Spacing ListedFiltration::time_lookup() const {
  return [graph = std::make_shared<SparseGraph>(data_, identity_order(data_.size))](
             Vertex u, Vertex v) { return graph->time(u, v); };
}

Vec<Index> first_copies(Span<std::int32_t> from, Span<std::int32_t> to) {
  const auto ends = [&](Index k) {
    return std::pair<double, std::int32_t>(from[k], to[k]);
  };
  Vec<Index> first = identity_order(from.size());
  const Vec<Index> order = order_by(from.size(), ends);
  for (std::size_t i = 1; i < order.size(); ++i) {
    checkpoint(i);
    if (ends(order[i]) == ends(order[i - 1])) first[order[i]] = first[order[i - 1]];
  }
  return first;
}

}  // namespace barmatch
