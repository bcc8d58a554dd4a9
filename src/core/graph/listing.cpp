#include "core/graph/listing.h"

#include "core/base/parallel.h"
#include "core/graph/order.h"
#include "core/graph/sparse_graph.h"

namespace barmatch {

void for_each_edge(const Filtration& filtration,
                   const std::function<void(const Edge&)>& visit) {
  if (filtration.kind == Filtration::Kind::edges) {
    for (std::size_t k = 0; k < filtration.values.size(); ++k) {
      checkpoint(k);
      if (filtration.values[k] <= filtration.threshold) visit(filtration.listed_edge(k));
    }
    return;
  }
  const PairTimes times(filtration);
  if (times.points() == nullptr || !filtration.has_threshold()) {
    for (Vertex u = 0; u < filtration.size; ++u) {
      checkpoint();
      for (Vertex v = u + 1; v < filtration.size; ++v) {
        const double time = times(u, v);
        if (time <= filtration.threshold) visit(Edge{time, u, v});
      }
    }
    return;
  }
  const Vec<Vertex> order = coordinate_order(*times.points(), kWordBits);
  const SparseGraph graph(PointGraph(*times.points(), order, filtration.threshold));
  Vec<std::pair<Vertex, double>> later;
  for (const Index u : positions_in(order, filtration.size)) {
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

Restriction::Restriction(const Filtration& whole, Span<Vertex> vertices) : part_(whole) {
  part_.size = static_cast<Vertex>(vertices.size());
  for (const Vertex v : vertices) {
    if (!whole.births.empty()) births_.push_back(whole.births[v]);
    if (!whole.blur.empty()) blur_.push_back(whole.blur[v]);
  }
  if (whole.kind == Filtration::Kind::points) {
    values_.reserve(vertices.size() * whole.dimensions);
    for (std::size_t k = 0; k < whole.dimensions; ++k) {
      checkpoint();
      for (const Vertex v : vertices) values_.push_back(whole.values[k * whole.size + v]);
    }
  } else if (whole.kind == Filtration::Kind::distances) {
    const PairTimes times(whole);
    values_.reserve(static_cast<std::size_t>(part_.pairs()));
    for (std::size_t a = 0; a < vertices.size(); ++a) {
      checkpoint();
      for (std::size_t b = a + 1; b < vertices.size(); ++b)
        values_.push_back(times(vertices[a], vertices[b]));
    }
  } else {
    const Vec<Index> position = positions_in(vertices, whole.size);
    for_each_edge(whole, [&](const Edge& edge) {
      if (position[edge.low] == kNone || position[edge.high] == kNone) return;
      from_.push_back(static_cast<std::int32_t>(position[edge.low] + 1));
      to_.push_back(static_cast<std::int32_t>(position[edge.high] + 1));
      values_.push_back(edge.time);
    });
  }
  part_.values = values_;
  part_.from = from_;
  part_.to = to_;
  part_.births = births_;
  part_.blur = blur_;
}

std::function<double(Vertex, Vertex)> time_lookup(const Filtration& filtration) {
  if (filtration.kind == Filtration::Kind::edges) {
    const auto graph =
        std::make_shared<SparseGraph>(filtration, identity_order(filtration.size));
    return [graph](Vertex u, Vertex v) { return graph->time(u, v); };
  }
  const auto times = std::make_shared<PairTimes>(filtration);
  return [times](Vertex u, Vertex v) {
    const double time = (*times)(u, v);
    return time <= times->filtration().threshold ? time : kNever;
  };
}

Vec<Edge> list_edges(const Filtration& filtration) {
  Vec<Edge> edges;
  for_each_edge(filtration, [&](const Edge& edge) { edges.push_back(edge); });
  return edges;
}

Vec<Index> first_copies(Span<std::int32_t> from, Span<std::int32_t> to) {
  const auto ends = [&](Index k) { return std::int64_t{from[k]} << 32 | to[k]; };
  Vec<Index> first = identity_order(from.size());
  const Vec<Index> order = order_by(from.size(), ends);
  for (std::size_t i = 1; i < order.size(); ++i) {
    checkpoint(i);
    if (ends(order[i]) == ends(order[i - 1])) first[order[i]] = first[order[i - 1]];
  }
  return first;
}

}  // namespace barmatch
