// Lists of simplicial chains.
#ifndef BARMATCH_CORE_ALGEBRA_CHAINS_H
#define BARMATCH_CORE_ALGEBRA_CHAINS_H

#include <algorithm>
#include <utility>

#include "core/algebra/field.h"
#include "core/base/archive.h"
#include "core/base/parallel.h"

namespace barmatch {

// Sorts a simplex's vertices. Returns the number of swaps, whose parity is the change
// of orientation, or kNone if a vertex repeats and the simplex is flat.
inline Index orient(Vertex* vertices, std::size_t width) {
  Index swaps = 0;
  for (std::size_t i = 1; i < width; ++i) {
    for (std::size_t k = i; k > 0 && vertices[k] <= vertices[k - 1]; --k, ++swaps) {
      if (vertices[k] == vertices[k - 1]) return kNone;
      std::swap(vertices[k], vertices[k - 1]);
    }
  }
  return swaps;
}

// Chain j has the terms from start[j] up to start[j + 1]. A term is a coefficient and
// `width` vertices in rising order.
struct Chains {
  explicit Chains(std::size_t width = 1) : width(width) {}

  Index size() const { return static_cast<Index>(start.size() - 1); }
  Span<Vertex> simplex(std::size_t term) const {
    return {vertices.data() + term * width, width};
  }
  void close_chain() { start.push_back(to_index(coefficients.size())); }

  // Adds the image of a simplex under a vertex map, unless the map flattens it.
  template <class Map>
  void add(Span<Vertex> simplex, Coefficient coefficient, Field field, const Map& map) {
    for (const Vertex v : simplex) vertices.push_back(map(v));
    const Index swaps = orient(vertices.data() + vertices.size() - width, width);
    if (swaps == kNone) return vertices.resize(vertices.size() - width);
    coefficients.push_back(swaps % 2 == 0 ? coefficient : field.negate(coefficient));
  }

  // Adds a cell of a torus. It may have one vertex twice, and is kept all the same.
  void add_cell(Span<Vertex> corners, Coefficient coefficient, Field field) {
    Index swaps = 0;
    for (std::size_t b = 1; b < width; ++b) {
      for (std::size_t a = 0; a < b; ++a) swaps += corners[a] > corners[b] ? 1 : 0;
    }
    const auto first = vertices.insert(vertices.end(), corners.begin(), corners.end());
    std::sort(first, vertices.end());
    coefficients.push_back(swaps % 2 == 0 ? coefficient : field.negate(coefficient));
  }

  // Closes the chain, after adding up the terms of each simplex in it.
  void close_collected(Field field) {
    const Index first = start.back();
    const Vec<Vertex> names(vertices.data() + first * width,
                            vertices.data() + vertices.size());
    const Vec<Coefficient> values(coefficients.begin() + first, coefficients.end());
    const auto before = [&](Index a, Index b) {
      return std::lexicographical_compare(&names[a * width], &names[a * width] + width,
                                          &names[b * width], &names[b * width] + width);
    };
    Vec<Index> order = identity_order(values.size());
    if (width == 2) {
      // An edge fits in one word, which sorts several times faster.
      sort_by_key(order.data(), order.size(), [&](Index k) {
        return std::uint64_t{names[width * k]} << 32 | names[width * k + 1];
      });
    } else {
      std::sort(order.begin(), order.end(), before);
    }
    vertices.resize(first * width);
    coefficients.resize(first);
    Coefficient sum = 0;
    for (std::size_t k = 0; k < order.size(); ++k) {
      sum = field.add(sum, values[order[k]]);
      if (sum == 0 || (k + 1 < order.size() && !before(order[k], order[k + 1]))) continue;
      vertices.insert(vertices.end(), &names[order[k] * width],
                      &names[order[k] * width] + width);
      coefficients.push_back(std::exchange(sum, 0));
    }
    close_chain();
  }

  // The chains with the given numbers, sent through a vertex map.
  template <class Map>
  Chains mapped(Span<Index> which, Field field, const Map& map) const {
    Chains result(width);
    if (which.size() == size()) {
      result.vertices.reserve(vertices.size());
      result.coefficients.reserve(coefficients.size());
    }
    for (const Index j : which) {
      checkpoint();
      for (Index k = start[j]; k < start[j + 1]; ++k)
        result.add(simplex(k), coefficients[k], field, map);
      result.close_chain();
    }
    return result;
  }

  void transfer(Archive& archive) { archive.each(width, start, vertices, coefficients); }

  std::size_t width;
  Vec<Index> start{0};
  Vec<Vertex> vertices;
  Vec<Coefficient> coefficients;
};

}  // namespace barmatch

#endif
