// The matching from explicit boundary matrices, with no collapse and no cleverness.
#ifndef BARMATCH_TOOLS_CORE_TESTS_REFERENCE_H
#define BARMATCH_TOOLS_CORE_TESTS_REFERENCE_H

#include <array>
#include <map>

#include "core/algebra/bar_map.h"
#include "core/algebra/chains.h"
#include "core/flag/filtration.h"

namespace reference {

using barmatch::Bar;
using barmatch::Coefficient;
using barmatch::Field;
using barmatch::kNever;
using barmatch::Vertex;
using Simplex = std::vector<Vertex>;
using Vector = std::map<std::size_t, Coefficient>;

// Domain birth and death, then codomain birth and death; kNever for no bar. Sorted.
using Matching = std::vector<std::array<double, 4>>;

inline void add(Vector& target, const Vector& source, Coefficient factor, Field field) {
  for (const auto& [row, value] : source) {
    target[row] = field.add(target[row], field.multiply(value, factor));
    if (target[row] == 0) target.erase(row);
  }
}

// With their times, and faces before their cofaces.
using Simplices = std::vector<std::pair<double, Simplex>>;

inline Simplices cliques(const barmatch::FlagFiltration& filtration, std::size_t top) {
  const auto time = filtration.time_lookup();
  const barmatch::FlagData& data = filtration.data();
  Simplices simplices;
  for (Vertex v = 0; v < data.size; ++v) {
    if (data.birth(v) < kNever) simplices.push_back({data.birth(v), {v}});
  }
  for (std::size_t i = 0; i < simplices.size(); ++i) {
    if (simplices[i].second.size() > top) continue;
    for (Vertex v = simplices[i].second.back() + 1; v < data.size; ++v) {
      auto larger = simplices[i];
      for (const Vertex u : larger.second)
        larger.first = std::max(larger.first, time(u, v));
      larger.second.push_back(v);
      if (larger.first < kNever) simplices.push_back(larger);
    }
  }
  return simplices;
}

class Homology {
 public:
  Homology(Simplices listed, Field field) : simplices(std::move(listed)), field_(field) {
    std::stable_sort(simplices.begin(), simplices.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::size_t i = 0; i < simplices.size(); ++i) number_[simplices[i].second] = i;
    std::vector<Vector> chains(simplices.size());
    std::map<std::size_t, std::size_t> killer;
    std::vector<Vector> reduced(simplices.size());
    for (std::size_t j = 0; j < simplices.size(); ++j) {
      chains[j][j] = 1;
      reduced[j] = boundary(simplices[j].second);
      while (!reduced[j].empty() && killer.count(reduced[j].rbegin()->first) > 0) {
        const std::size_t other = killer[reduced[j].rbegin()->first];
        const Coefficient factor = field.cancelling(reduced[j].rbegin()->second,
                                                    reduced[other].rbegin()->second);
        add(reduced[j], reduced[other], factor, field);
        add(chains[j], chains[other], factor, field);
      }
      if (reduced[j].empty()) {
        basis[j] = {{simplices[j].first, kNever}, chains[j]};
        continue;
      }
      const std::size_t low = reduced[j].rbegin()->first;
      killer[low] = j;
      basis[low] = {{simplices[low].first, simplices[j].first}, reduced[j]};
    }
  }

  // The coefficient of each basis cycle in a cycle.
  Vector coordinates(Vector cycle) const {
    Vector result;
    while (!cycle.empty()) {
      const auto [low, value] = *cycle.rbegin();
      const Vector& element = basis.at(low).second;
      const Coefficient factor = field_.cancelling(value, element.rbegin()->second);
      result[low] = field_.negate(factor);
      add(cycle, element, factor, field_);
    }
    return result;
  }

  void add_simplex(Vector& chain, Simplex simplex, Coefficient value) const {
    const barmatch::Index swaps = barmatch::orient(simplex.data(), simplex.size());
    if (swaps != barmatch::kNone)
      add(chain, {{number_.at(simplex), value}}, field_.sign(swaps), field_);
  }

  std::vector<std::size_t> bars(std::size_t degree) const {
    std::vector<std::size_t> found;
    for (const auto& [low, element] : basis) {
      if (simplices[low].second.size() == degree + 1 &&
          element.first.birth < element.first.death)
        found.push_back(low);
    }
    return found;
  }
  const Bar& bar(std::size_t low) const { return basis.at(low).first; }

  Simplices simplices;
  std::map<std::size_t, std::pair<Bar, Vector>> basis;

 private:
  Vector boundary(const Simplex& simplex) const {
    Vector result;
    for (std::size_t k = 0; k < simplex.size() && simplex.size() > 1; ++k) {
      Simplex facet = simplex;
      facet.erase(facet.begin() + static_cast<std::ptrdiff_t>(k));
      result[number_.at(facet)] = field_.sign(k);
    }
    return result;
  }

  Field field_;
  std::map<Simplex, std::size_t> number_;
};

inline Matching matching(const Homology& domain, const Homology& codomain,
                         barmatch::Span<Vertex> map, std::size_t degree, Field field) {
  std::vector<std::size_t> columns = domain.bars(degree);
  std::vector<std::size_t> rows = codomain.bars(degree);
  std::sort(columns.begin(), columns.end(), [&](std::size_t a, std::size_t b) {
    return std::tie(domain.bar(a).birth, domain.bar(a).death) <
           std::tie(domain.bar(b).birth, domain.bar(b).death);
  });
  std::sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
    return std::tie(codomain.bar(a).death, codomain.bar(a).birth) <
           std::tie(codomain.bar(b).death, codomain.bar(b).birth);
  });
  Matching result;
  std::map<std::size_t, Vector> by_pivot;
  for (const std::size_t j : columns) {
    Vector image;
    for (const auto& [number, value] : domain.basis.at(j).second) {
      Simplex simplex = domain.simplices[number].second;
      for (Vertex& v : simplex) v = map[v];
      codomain.add_simplex(image, simplex, value);
    }
    const Vector coordinates = codomain.coordinates(image);
    Vector column;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (coordinates.count(rows[i]) > 0) column[i] = coordinates.at(rows[i]);
    }
    while (!column.empty() && by_pivot.count(column.rbegin()->first) > 0) {
      const Vector& other = by_pivot[column.rbegin()->first];
      add(column, other,
          field.cancelling(column.rbegin()->second, other.rbegin()->second), field);
    }
    const Bar& from = domain.bar(j);
    Bar to{kNever, kNever};
    if (!column.empty() &&
        codomain.bar(rows[column.rbegin()->first]).death > from.birth) {
      to = codomain.bar(rows[column.rbegin()->first]);
      by_pivot[column.rbegin()->first] = column;
    }
    result.push_back({from.birth, from.death, to.birth, to.death});
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (by_pivot.count(i) == 0)
      result.push_back(
          {kNever, kNever, codomain.bar(rows[i]).birth, codomain.bar(rows[i]).death});
  }
  std::sort(result.begin(), result.end());
  return result;
}

}  // namespace reference

#endif
