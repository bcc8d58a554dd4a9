#include "core/graph/vertex_map.h"

#include <cmath>
#include <sstream>

#include "core/graph/listing.h"

namespace barmatch {
namespace {

// Then every edge keeps its length, and none needs checking.
bool keeps_coordinates(const Filtration& domain, const Filtration& codomain,
                       Span<Vertex> map) {
  if (domain.kind != Filtration::Kind::points || codomain.kind != domain.kind ||
      codomain.metric != domain.metric || codomain.dimensions != domain.dimensions ||
      codomain.threshold < domain.threshold) {
    return false;
  }
  for (std::size_t k = 0; k < domain.dimensions; ++k) {
    for (Vertex v = 0; v < domain.size; ++v) {
      if (domain.values[k * domain.size + v] !=
          codomain.values[k * codomain.size + map[v]])
        return false;
    }
  }
  return true;
}

[[noreturn]] void report_late(const std::string& source, double time,
                              const std::string& image, double image_time) {
  std::ostringstream message;
  message.precision(std::abs(image_time - time) < 1e-5 * std::abs(time) ? 17 : 7);
  message << "The domain's " << source << " enters at time " << time
          << ", but its image, " << image << ", ";
  if (image_time == kNever) {
    message << "is not in the codomain.";
  } else {
    message << "enters the codomain later, at " << image_time << ".";
  }
  message
      << "\n`vertex_map` must send each vertex and edge to one that is present no later.";
  throw BadInput(message.str());
}

std::string vertex_name(Vertex v) { return "vertex " + std::to_string(v + 1); }
std::string edge_name(Vertex u, Vertex v) {
  return "edge (" + std::to_string(u + 1) + ", " + std::to_string(v + 1) + ")";
}

}  // namespace

double check_vertex_map(const Filtration& domain, const Filtration& codomain,
                        Span<Vertex> map, double tolerance) {
  const Stage stage("checking the map");
  double longest = 0;
  const auto too_late = [&](double time, double image_time, double blur) {
    const double delay = image_time - time;
    longest = std::max(longest, delay);
    return delay > (tolerance == 0 ? 0 : tolerance * std::abs(time) + blur);
  };
  for (Vertex v = 0; v < domain.size; ++v) {
    if (too_late(domain.birth(v), codomain.birth(map[v]), 0)) {
      report_late(vertex_name(v), domain.birth(v), vertex_name(map[v]),
                  codomain.birth(map[v]));
    }
  }
  if (keeps_coordinates(domain, codomain, map)) return longest;
  if (domain.kind == Filtration::Kind::points && !domain.has_threshold() &&
      domain.pairs() > Context::current().limits().steps) {
    throw TooLarge(
        "The map moves the points, so all " + brief(domain.pairs()) +
        " pairs would need checking.\nGive the domain a `threshold`, or use at most " +
        brief(std::sqrt(Context::current().limits().steps)) + " points.");
  }
  const auto image_time = time_lookup(codomain);
  for_each_edge(domain, [&](const Edge& edge) {
    const Vertex u = map[edge.low];
    const Vertex v = map[edge.high];
    if (u != v &&
        too_late(edge.time, image_time(u, v),
                 domain.blur_of(edge.low, edge.high) + codomain.blur_of(u, v))) {
      report_late(edge_name(edge.low, edge.high), edge.time, edge_name(u, v),
                  image_time(u, v));
    }
  });
  return longest;
}

}  // namespace barmatch
