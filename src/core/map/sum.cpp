#include "core/map/sum.h"

#include "core/base/parallel.h"

namespace barmatch {
namespace {

Index shifted(Index item, Index by) { return item == kNone ? kNone : item + by; }

void append_shifted(Vec<Index>& all, Span<Index> items, Index by) {
  for (const Index item : items) all.push_back(shifted(item, by));
}

void append_barcode(Barcode& all, const Barcode& part, Vertex first_vertex) {
  const Index first = to_index(all.bars.size());
  all.bars.insert(all.bars.end(), part.bars.begin(), part.bars.end());
  if (part.deepest != kNone) all.bars[first + part.deepest] = {0, 0};
  all.roundoff.insert(all.roundoff.end(), part.roundoff.begin(), part.roundoff.end());
  all.roundoff.resize(all.bars.size(), {0, 0});
  for (EndEdges edges : part.end_edges) {
    for (Vertex& v : edges.birth) v = shifted(v, first_vertex);
    for (Vertex& v : edges.death) v = shifted(v, first_vertex);
    all.end_edges.push_back(edges);
  }
  // The tight loops and the local pairs of a part compare its own ranks alone.
  append_shifted(
      all.death_ranks,
      part.death_ranks.empty() ? identity_order(part.bars.size()) : part.death_ranks, 0);
}

class SumSide final : public Side {
 public:
  SumSide(std::vector<std::unique_ptr<Side>> parts, std::vector<Summand> placed)
      : parts_(std::move(parts)) {
    summands = std::move(placed);
    degrees.resize(1);
    for (const Summand& summand : summands) {
      const Side& part = *summand.side;
      const Index first_bar = to_index(clusters.parent.size());
      append_shifted(clusters.owner, part.clusters.owner, first_bar);
      append_shifted(clusters.parent, part.clusters.parent, first_bar);
      append_shifted(clusters.seed, part.clusters.seed, summand.first_vertex);
      degrees.resize(std::max(degrees.size(), part.degrees.size()));
      for (std::size_t d = 0; d < part.degrees.size(); ++d)
        append_barcode(degrees[d], part.degrees[d], summand.first_vertex);
    }
  }

  Chains cycles(std::size_t degree, Span<Index> bars) const override {
    Vec<LoopTask> tasks;
    for (const Index bar : bars) tasks.push_back({bar, 0});
    std::vector<Chains> found(summands.size());
    Vec<std::pair<Index, Index>> where(bars.size());  // The summand, and its chain.
    for_each_summand(*this, degree, tasks,
                     [&](const Summand& summand, std::size_t k, Span<LoopTask> own,
                         Span<Index> places) {
                       Vec<Index> numbers;
                       for (Index i = 0; i < own.size(); ++i) {
                         numbers.push_back(own[i].bar);
                         where[places[i]] = {to_index(k), i};
                       }
                       found[k] = summand.side->cycles(degree, numbers);
                     });
    Chains all(degree + 1);
    for (const auto& [k, chain] : where) {
      for (Index term = found[k].start[chain]; term < found[k].start[chain + 1]; ++term) {
        append_shifted(all.vertices, found[k].simplex(term), summands[k].first_vertex);
        all.coefficients.push_back(found[k].coefficients[term]);
      }
      all.close_chain();
    }
    return all;
  }

  SparseMatrix express(std::size_t /*degree*/, const Images& /*images*/,
                       Span<double> /*times*/) const override {
    SumFiltration::refuse();
  }

  std::vector<Loop> tight_loops(Span<LoopTask> tasks) const override {
    std::vector<Loop> loops(tasks.size());
    for_each_summand(*this, 1, tasks,
                     [&](const Summand& summand, std::size_t /*k*/, Span<LoopTask> own,
                         Span<Index> places) {
                       std::vector<Loop> found = summand.side->tight_loops(own);
                       for (std::size_t i = 0; i < found.size(); ++i) {
                         for (Step& step : found[i]) {
                           step.from += summand.first_vertex;
                           step.to += summand.first_vertex;
                         }
                         loops[places[i]] = std::move(found[i]);
                       }
                     });
    return loops;
  }

  std::size_t hole_degree() const override { return parts_[0]->hole_degree(); }

  Vec<Index> holders() const override {
    Vec<Index> all;
    Index first_bar = 0;
    for (const Summand& summand : summands) {
      append_shifted(all, summand.side->holders(), first_bar);
      first_bar += summand.bars_in(0);
    }
    return all;
  }

 private:
  std::vector<std::unique_ptr<Side>> parts_;
};

}  // namespace

SumFiltration::SumFiltration(std::shared_ptr<Filtration> whole,
                             std::vector<Vec<Vertex>> subsets, Vertex fixed_size)
    : whole_(std::move(whole)), subsets_(std::move(subsets)), fixed_size_(fixed_size) {
  for (const Vec<Vertex>& subset : subsets_)
    append_shifted(inclusion_, fixed_size > 0 ? identity_order(fixed_size) : subset, 0);
}

std::unique_ptr<Side> SumFiltration::compute(const Settings& settings,
                                             Detail detail) const {
  parts_.resize(subsets_.size());
  std::vector<std::unique_ptr<Side>> sides(subsets_.size());
  run_tasks(sides.size(), [&](std::size_t k, std::size_t /*worker*/) {
    if (!parts_[k].filtration) parts_[k] = whole_->restricted(subsets_[k]);
    sides[k] = parts_[k].filtration->compute(settings, detail);
  });
  std::vector<Summand> summands;
  Vertex first = 0;
  for (std::size_t k = 0; k < sides.size(); ++k) {
    summands.push_back({sides[k].get(), parts_[k].vertex_map, first});
    first += fixed_size_ > 0 ? fixed_size_ : to_index(subsets_[k].size());
  }
  return std::make_unique<SumSide>(std::move(sides), std::move(summands));
}

Spacing SumFiltration::spacing() const {
  return [this, whole = whole_->spacing()](Vertex u, Vertex v) {
    return whole(inclusion_[u], inclusion_[v]);
  };
}

Vec<double> SumFiltration::ways(const std::vector<Loop>& loops) const {
  std::vector<Loop> in_whole = loops;
  for (Loop& loop : in_whole) {
    for (Step& step : loop) {
      step.from = inclusion_[step.from];
      step.to = inclusion_[step.to];
    }
  }
  return whole_->ways(in_whole);
}

}  // namespace barmatch
