#include "core/map/side.h"

#include <sstream>

#include "core/base/parallel.h"

namespace barmatch {

Chains Images::operator()(Span<Index> bars) const {
  Chains chains = domain.cycles(degree, bars);
  if (vertex_map.empty()) return chains;
  return chains.mapped(identity_order(chains.size()), field,
                       [&](Vertex v) { return vertex_map[v]; });
}

Vec<Index> times_with_bars(Span<Bar> bars, Span<double> times) {
  Vec<Index> wanted;
  double reach = -kNever;
  for (Index j = 0, born = 0; j < times.size(); ++j) {
    for (; born < bars.size() && bars[born].birth <= times[j]; ++born)
      reach = std::max(reach, bars[born].death);
    if (times[j] < reach) wanted.push_back(j);
  }
  return wanted;
}

void Lateness::refuse(const std::string& source, double time, const std::string& image,
                      double image_time, const std::string& advice) {
  std::ostringstream message;
  message.precision(std::abs(image_time - time) < 1e-5 * std::abs(time) ? 17 : 7);
  message << "The domain's " << source << " enters at time " << time
          << ", but its image, " << image << ", ";
  if (std::isinf(image_time)) {
    message << "is not in the codomain.";
  } else {
    message << "enters the codomain later, at " << image_time << ".";
  }
  throw BadInput(message.str() + "\n" + advice);
}

std::string simplex_name(Span<Vertex> vertices) {
  if (vertices.size() == 1) return "vertex " + std::to_string(vertices[0] + 1);
  std::string name = vertices.size() == 2 ? "edge (" : "simplex (";
  for (std::size_t k = 0; k < vertices.size(); ++k)
    name += (k > 0 ? ", " : "") + std::to_string(vertices[k] + 1);
  return name + ")";
}

SparseMatrix columns_in_halves(std::size_t count, Span<Index> wanted,
                               const std::function<SparseMatrix(Span<Index>)>& columns) {
  std::vector<SparseMatrix> parts(wanted.empty()                  ? 0
                                  : wanted.size() <= kFewBars / 4 ? 1
                                                                  : 2);
  run_tasks(parts.size(), [&](std::size_t k, std::size_t /*worker*/) {
    const std::size_t first = wanted.size() * k / parts.size();
    parts[k] = columns({&wanted[first], wanted.size() * (k + 1) / parts.size() - first});
  });
  SparseMatrix matrix;
  const Index* next = wanted.begin();
  for (const SparseMatrix& part : parts) {
    for (Index j = 0; j < part.columns(); ++j) {
      checkpoint(j);
      matrix.pad_to(*next++);
      matrix.append(part[j]);
    }
  }
  matrix.pad_to(count);
  return matrix;
}

}  // namespace barmatch
