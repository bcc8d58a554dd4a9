#include "core/graph/vertex_map.h"

#include <cmath>
#include <sstream>

#include "core/base/parallel.h"
#include "core/graph/order.h"
#include "core/graph/sparse_graph.h"

namespace barmatch {
namespace {

bool has_threshold(const Filtration& filtration) {
  return filtration.threshold < std::numeric_limits<double>::max();
}

// Visits the edges in the order in which the caller would list them.
template <class Visit>
void for_each_edge(const Filtration& filtration, const Visit& visit) {
  if (filtration.kind == Filtration::Kind::edges) {
    for (std::size_t k = 0; k < filtration.values.size(); ++k) {
      checkpoint(k);
      if (filtration.values[k] <= filtration.threshold) visit(filtration.listed_edge(k));
    }
    return;
  }
  const PairTimes times(filtration);
  if (times.points() == nullptr || !has_threshold(filtration)) {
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

// Then every edge keeps its length, and none needs checking.
bool keeps_coordinates(const Filtration& domain, const Filtration& codomain, Span<Vertex> map) {
  if (domain.kind != Filtration::Kind::points || codomain.kind != domain.kind || codomain.metric != domain.metric ||
      codomain.dimensions != domain.dimensions || codomain.threshold < domain.threshold) {
    return false;
  }
  for (std::size_t k = 0; k < domain.dimensions; ++k) {
    for (Vertex v = 0; v < domain.size; ++v) {
      if (domain.values[k * domain.size + v] != codomain.values[k * codomain.size + map[v]]) return false;
    }
  }
  return true;
}

[[noreturn]] void report_late(const std::string& source, double time, const std::string& image, double image_time) {
  std::ostringstream message;
  message.precision(std::abs(image_time - time) < 1e-5 * std::abs(time) ? 17 : 7);
  message << "The domain's " << source << " enters at time " << time << ", but its image, " << image << ", ";
  if (image_time == kNever) {
    message << "is not in the codomain.";
  } else {
    message << "enters the codomain later, at " << image_time << ".";
  }
  message << "\n`vertex_map` must send each vertex and edge to one that is present no later.";
  throw BadInput(message.str());
}

std::string vertex_name(Vertex v) { return "vertex " + std::to_string(v + 1); }
std::string edge_name(Vertex u, Vertex v) {
  return "edge (" + std::to_string(u + 1) + ", " + std::to_string(v + 1) + ")";
}

}  // namespace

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
      for (std::size_t b = a + 1; b < vertices.size(); ++b) values_.push_back(times(vertices[a], vertices[b]));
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
    const auto graph = std::make_shared<SparseGraph>(filtration, identity_order(filtration.size));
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

double check_vertex_map(const Filtration& domain, const Filtration& codomain, Span<Vertex> map, double tolerance) {
  const Stage stage("checking the map");
  double longest = 0;
  const auto too_late = [&](double time, double image_time, double blur) {
    const double delay = image_time - time;
    longest = std::max(longest, delay);
    return delay > (tolerance == 0 ? 0 : tolerance * std::abs(time) + blur);
  };
  for (Vertex v = 0; v < domain.size; ++v) {
    if (too_late(domain.birth(v), codomain.birth(map[v]), 0)) {
      report_late(vertex_name(v), domain.birth(v), vertex_name(map[v]), codomain.birth(map[v]));
    }
  }
  if (keeps_coordinates(domain, codomain, map)) return longest;
  if (domain.kind == Filtration::Kind::points && !has_threshold(domain) &&
      domain.pairs() > Context::current().limits().steps) {
    throw TooLarge("The map moves the points, so all " + brief(domain.pairs()) +
                   " pairs would need checking.\nGive the domain a `threshold`, or use at most " +
                   brief(std::sqrt(Context::current().limits().steps)) + " points.");
  }
  const auto image_time = time_lookup(codomain);
  for_each_edge(domain, [&](const Edge& edge) {
    const Vertex u = map[edge.low];
    const Vertex v = map[edge.high];
    if (u != v && too_late(edge.time, image_time(u, v), domain.blur_of(edge.low, edge.high) + codomain.blur_of(u, v))) {
      report_late(edge_name(edge.low, edge.high), edge.time, edge_name(u, v), image_time(u, v));
    }
  });
  return longest;
}

}  // namespace barmatch
