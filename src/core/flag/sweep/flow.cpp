#include "core/flag/sweep/flow.h"

#include <iterator>

#include "core/algebra/chains.h"

namespace barmatch {

Flow::Flow(const Graph& graph, Rule rule, Field field, std::size_t degree,
           Span<Vertex> generators, Terms kept)
    : graph_(graph),
      rule_(rule),
      field_(field),
      kept_(kept),
      table_(degree + 1),
      generators_(to_index(generators.size() / (degree + 1))) {
  Vec<Index> numbers(generators_);
  table_.number(generators, numbers.data());
  find_edges(0);
}

// Gives the simplices from `first` on their nodes.
void Flow::find_edges(Index first) {
  nodes_.resize(size());
  parallel_for(
      size() - first, 4096,
      [&](std::size_t begin, std::size_t end, std::size_t /*worker*/) {
        for (auto i = static_cast<Index>(first + begin); i < first + end; ++i) {
          const Span<Vertex> vertices = table_[i];
          Edge last = Edge::opening(-kNever);
          for (std::size_t b = 1; b < vertices.size(); ++b) {
            for (std::size_t a = 0; a < b; ++a)
              last = std::max(last, graph_.edge(vertices[a], vertices[b]));
          }
          if (last.time == kNever)
            throw std::logic_error("a chain has a simplex outside the filtration");
          nodes_[i].edge = last;
        }
      });
}

void Flow::set_floor(double time) {
  if (time >= std::exchange(floor_, time)) return;
  for (const Index simplex : std::exchange(below_floor_, {})) open(simplex);
  expand();
}

Vec<Index> Flow::follow(Span<Vertex> simplices) {
  Vec<Index> numbers(simplices.size() / width());
  const Index known = size();
  table_.number(simplices, numbers.data());
  find_edges(known);
  for (Index i = known; i < size(); ++i) open(i);
  expand();
  return numbers;
}

Vec<Index> Flow::follow_facets(Span<Vertex> cofacets) {
  Vec<Vertex> facets;
  facets.reserve(cofacets.size() * width());
  const std::size_t corners = width() + 1;
  for (std::size_t lacking = 0; lacking < cofacets.size(); ++lacking) {
    checkpoint(lacking);
    const Vertex* const first = cofacets.begin() + lacking / corners * corners;
    const Vertex* const gap = cofacets.begin() + lacking;
    std::copy(first, gap, std::back_inserter(facets));
    std::copy(gap + 1, first + corners, std::back_inserter(facets));
  }
  return follow(facets);
}

// Works in rounds: the threads classify what is open, then one numbers the results.
void Flow::expand() {
  constexpr std::size_t kSlice = 1 << 14;
  PerWorker<Gradient> gradients;
  Vec<Gradient::Step> steps;
  while (!open_.empty()) {
    // Sorted by edge, neighbours share a link and lie close in memory.
    const Vec<Index> round =
        gather(open_, order_by_comparing(open_.size(), [&](Index k) {
                 return std::uint64_t{edge(open_[k]).low} << 32 | edge(open_[k]).high;
               }));
    open_.clear();
    for (std::size_t first = 0; first < round.size(); first += kSlice) {
      const Span<Index> slice(round.data() + first,
                              std::min(kSlice, round.size() - first));
      steps.resize(slice.size());
      // With noted apexes, a short round is done sooner than a thread starts.
      const bool quick = graph_.noted_apex(edge(slice[0])) != kNone;
      parallel_for(slice.size(), quick ? 1024 : 128,
                   [&](std::size_t begin, std::size_t end, std::size_t worker) {
                     Gradient& gradient = gradients.get(worker, graph_, rule_);
                     for (std::size_t k = begin; k < end; ++k)
                       steps[k] = gradient(table_[slice[k]], edge(slice[k]));
                   });
      replace(slice, steps);
    }
  }
}

// With apex x, the boundary of [x, s] makes s equal to the alternating sum of the
// [x, s without one vertex].
void Flow::replace(Span<Index> simplices, Span<Gradient::Step> steps) {
  const std::size_t first_term = terms_.size();
  terms_.resize(first_term + simplices.size() * width());
  Vec<Vertex> facets(simplices.size() * width() * width());
  Vec<std::uint8_t> may_collapse(simplices.size() * width());
  std::size_t term = first_term;
  std::size_t count = 0;
  for (std::size_t i = 0; i < simplices.size(); ++i) {
    const Vertex apex = steps[i].apex;
    if (apex == kNone) continue;
    Node& node = nodes_[simplices[i]];
    node.apex = apex;
    node.first_term = to_index(term);
    const Span<Vertex> vertices = table_[simplices[i]];
    for (Index lacking = 0; lacking < width(); ++lacking, ++term) {
      may_collapse[count] = (steps[i].pinned >> lacking) % 2;
      if (may_collapse[count] == 0 && kept_ == Terms::nonzero) {
        terms_[term] = kNone;
        continue;
      }
      Vertex* const facet = facets.data() + width() * count++;
      facet[0] = apex;
      for (Index k = 1; k < width(); ++k) facet[k] = vertices[k <= lacking ? k - 1 : k];
      terms_[term] = (orient(facet, width()) + lacking) % 2;
    }
  }
  terms_.resize(term);
  Vec<Index> numbers(count);
  Index fresh = size();
  table_.number({facets.data(), count * width()}, numbers.data());
  find_edges(fresh);
  for (std::size_t k = 0, place = first_term; k < count; ++k) {
    while (terms_[place] == kNone) ++place;
    terms_[place++] += 2 * numbers[k];
    if (numbers[k] != fresh) continue;
    if (may_collapse[k] != 0) open(fresh);
    ++fresh;
  }
}

void Classes::add(Index simplex, Coefficient factor, Column& sum) {
  if (values_.size() < flow_.size()) values_.resize(flow_.size(), {kNone, 0});
  if (values_[simplex].index == kNone) evaluate(simplex);
  const Entry& value = values_[simplex];
  if (value.value != 0)
    sum.push_back({value.index, flow_.field().multiply(value.value, factor)});
}

void Classes::evaluate(Index root) {
  stack_.assign(1, root);
  for (std::size_t step = 1; !stack_.empty(); ++step) {
    checkpoint(step);
    const Index top = stack_.back();
    if (flow_.is_generator(top)) {
      values_[top] = {top, 1};
    } else if (!flow_.is_replaced(top)) {
      values_[top] = {0, 0};
    } else if (values_[top].index == kNone) {
      const std::size_t depth = stack_.size();
      sum_.clear();
      flow_.for_each_replacement(top, [&](Index term, Coefficient sign) {
        const Entry& value = values_[term];
        if (value.index == kNone) stack_.push_back(term);
        if (value.value != 0)
          sum_.push_back({value.index, flow_.field().multiply(value.value, sign)});
      });
      if (stack_.size() > depth) continue;
      if (sum_.size() > 1) quotient.normalize(sum_);
      values_[top] = quotient.abbreviate(sum_);
    }
    stack_.pop_back();
  }
}

}  // namespace barmatch
