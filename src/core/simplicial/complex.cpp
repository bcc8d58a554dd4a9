#include "core/simplicial/complex.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

using Sorted = SimplicialFiltration::Sorted;

std::string time_name(double time) { return brief(time, 15); }

// Whether given times are equal but for the rounding of a few operations.
bool same_time(double a, double b) {
  return a == b || std::abs(a - b) <= 1e-14 * std::min(std::abs(a), std::abs(b));
}

void add_listed(Vec<Vertex>& simplex, double time, std::size_t place, Sorted& layer) {
  const auto where = [&] {
    return "Simplex " + std::to_string(place + 1) + " of the list, the ";
  };
  if (orient(simplex.data(), simplex.size()) == kNone) {
    std::sort(simplex.begin(), simplex.end());
    throw BadInput(where() + simplex_name(simplex) +
                   ", repeats a vertex.\nList each vertex of a simplex once.");
  }
  const Index number = layer.table.number(simplex.data());
  if (number == layer.times.size()) layer.times.push_back(time);
  if (!same_time(layer.times[number], time)) {
    throw BadInput(where() + simplex_name(simplex) + ", has the time " + time_name(time) +
                   ", but was listed before with " + time_name(layer.times[number]) +
                   ".\nGive each simplex one time.");
  }
}

void add_facets(const Sorted& cofaces, Sorted& faces) {
  const Index listed = faces.table.size();
  Vec<Vertex> facet;
  for (Index k = 0; k < cofaces.table.size(); ++k) {
    checkpoint(k);
    const double time = cofaces.times[k];
    for (std::size_t lacking = 0; lacking < cofaces.table.width(); ++lacking) {
      facet_of(cofaces.table[k], lacking, facet);
      const Index number = faces.table.number(facet.data());
      if (number == faces.times.size()) faces.times.push_back(time);
      if (faces.times[number] <= time) continue;
      if (number < listed && !same_time(faces.times[number], time)) {
        throw BadInput(
            "The " + simplex_name(facet) + " enters at " +
            time_name(faces.times[number]) + ", after the " +
            simplex_name(cofaces.table[k]) + " that it is a face of, at " +
            time_name(time) +
            ".\nLower its time, or leave it out to let it enter with its first coface.");
      }
      faces.times[number] = time;
    }
  }
}

}  // namespace

std::vector<OwnLayer> close_complex(Vertex size, Span<std::int32_t> sizes,
                                    Span<std::int32_t> vertices, Span<double> times) {
  const Stage stage("faces");
  const int widest = sizes.empty() ? 1 : *std::max_element(sizes.begin(), sizes.end());
  if (std::ldexp(8.0 * widest, widest) > Context::current().limits().bytes ||
      widest > 30) {
    throw TooLarge("A simplex with " + std::to_string(widest) + " vertices has about " +
                   spoken(std::ldexp(1.0, widest)) +
                   " faces, too many for the memory budget.\nList its faces of low "
                   "dimension only, or use `flag_filtration()`.");
  }
  std::vector<Sorted> layers;
  while (layers.size() < static_cast<std::size_t>(widest))
    layers.push_back({SimplexTable(layers.size() + 1), {}});
  Vec<Vertex> simplex;
  for (std::size_t k = 0, next = 0; k < sizes.size(); ++k) {
    checkpoint(k);
    simplex.resize(static_cast<std::size_t>(sizes[k]));
    for (Vertex& v : simplex) v = static_cast<Vertex>(vertices[next++] - 1);
    add_listed(simplex, times[k], k, layers[simplex.size() - 1]);
  }
  for (std::size_t d = layers.size() - 1; d > 0; --d)
    add_facets(layers[d], layers[d - 1]);

  std::vector<OwnLayer> result(layers.size());
  result[0].times = filled(size, kNever);
  for (Vertex v = 0; v < size; ++v)
    result[0].vertices.push_back(static_cast<std::int32_t>(v + 1));
  for (Index k = 0; k < layers[0].table.size(); ++k)
    result[0].times[layers[0].table[k][0]] = layers[0].times[k];
  for (std::size_t d = 1; d < layers.size(); ++d) {
    for (Index k = 0; k < layers[d].table.size(); ++k) {
      checkpoint(k);
      if (layers[d].times[k] == kNever) continue;
      result[d].times.push_back(layers[d].times[k]);
      for (const Vertex v : layers[d].table[k])
        result[d].vertices.push_back(static_cast<std::int32_t>(v + 1));
    }
  }
  return result;
}

Sorted SimplicialFiltration::sorted(std::size_t dimension) const {
  Sorted result{SimplexTable(dimension + 1), {}};
  if (dimension >= layers_.size()) return result;
  const Layer& layer = layers_[dimension];
  Vec<Vertex> vertices;
  vertices.reserve(layer.vertices.size());
  for (const Index k :
       order_by(layer.times.size(), [&](Index i) { return layer.times[i]; })) {
    if (layer.times[k] > threshold_) break;
    result.times.push_back(layer.times[k]);
    for (std::size_t i = 0; i <= dimension; ++i)
      vertices.push_back(
          static_cast<Vertex>(layer.vertices[k * (dimension + 1) + i] - 1));
  }
  Vec<Index> numbers(result.times.size());
  result.table.number(vertices, numbers.data());
  return result;
}

Vec<double> SimplicialFiltration::births() const {
  Vec<double> births(layers_[0].times.begin(), layers_[0].times.end());
  for (double& birth : births) birth = birth <= threshold_ ? birth : kNever;
  return births;
}

Filtration::Part SimplicialFiltration::restricted(Span<Vertex> vertices) const {
  auto part = std::make_unique<SimplicialFiltration>(std::vector<Layer>(), threshold_);
  part->own_.resize(layers_.size());
  part->own_[0].times = gather(layers_[0].times, vertices);
  for (std::size_t v = 0; v < vertices.size(); ++v)
    part->own_[0].vertices.push_back(static_cast<std::int32_t>(v + 1));
  const Vec<Index> position = positions_in(vertices, layers_[0].times.size());
  for (std::size_t d = 1; d < layers_.size(); ++d) {
    Vec<Vertex> simplex(d + 1);
    for (std::size_t k = 0, next = 0; k < layers_[d].times.size(); ++k) {
      checkpoint(k);
      for (Vertex& v : simplex)
        v = position[static_cast<Vertex>(layers_[d].vertices[next++] - 1)];
      if (std::find(simplex.begin(), simplex.end(), kNone) != simplex.end()) continue;
      orient(simplex.data(), simplex.size());
      for (const Vertex v : simplex)
        part->own_[d].vertices.push_back(static_cast<std::int32_t>(v + 1));
      part->own_[d].times.push_back(layers_[d].times[k]);
    }
  }
  for (const OwnLayer& layer : part->own_)
    part->layers_.push_back({layer.vertices, layer.times});
  return {std::move(part), vertices};
}

double SimplicialFiltration::check_map(const Filtration& domain, Span<Vertex> vertex_map,
                                       double tolerance) const {
  const Stage stage("checking the map");
  const auto& source = dynamic_cast<const SimplicialFiltration&>(domain);
  std::vector<Sorted> targets;
  Lateness late(tolerance);
  Vec<Vertex> image;
  for (std::size_t d = 0; d < source.layers(); ++d) {
    targets.push_back(sorted(d));
    const Sorted from = source.sorted(d);
    for (Index k = 0; k < from.times.size(); ++k) {
      checkpoint(k);
      image.clear();
      for (const Vertex v : from.table[k]) image.push_back(vertex_map[v]);
      std::sort(image.begin(), image.end());
      image.erase(std::unique(image.begin(), image.end()), image.end());
      const Sorted& to = targets[image.size() - 1];
      const Index number = to.table.find(image.data());
      const double time = number == kNone ? kNever : to.times[number];
      if (late(from.times[k], time)) {
        Lateness::refuse(
            simplex_name(from.table[k]), from.times[k], simplex_name(image), time,
            "`vertex_map` must send each simplex to one that is present no later.");
      }
    }
  }
  return late.longest;
}

}  // namespace barmatch
