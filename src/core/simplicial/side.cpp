// The persistent homology of a listed complex.
#include "core/algebra/forest.h"
#include "core/base/parallel.h"
#include "core/cells/homology.h"
#include "core/cells/loops.h"
#include "core/simplicial/complex.h"

namespace barmatch {
namespace {

using Sorted = SimplicialFiltration::Sorted;

SparseMatrix boundaries_of(const SimplexTable& cofaces, const SimplexTable& faces,
                           Field field) {
  const std::size_t width = cofaces.width();
  SparseMatrix matrix{Vec<Index>(std::size_t{cofaces.size()} + 1),
                      Column(to_index(cofaces.size() * width))};
  parallel_for(cofaces.size(), 4096,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 Vec<Vertex> facet;
                 for (auto k = static_cast<Index>(first); k < last; ++k) {
                   Entry* const column = &matrix.entries[k * width];
                   for (std::size_t lacking = 0; lacking < width; ++lacking) {
                     facet_of(cofaces[k], lacking, facet);
                     column[lacking] = {faces.find(facet.data()), field.sign(lacking)};
                     if (column[lacking].index == kNone)
                       throw BadInput("A simplex enters without one of its faces.");
                   }
                   std::sort(column, column + width);
                   matrix.start[k + 1] = static_cast<Index>((k + 1) * width);
                 }
               });
  return matrix;
}

// Each edge counts as one step.
class ListedLoops final : public LoopGraph {
 public:
  ListedLoops(Span<Edge> edges, Vertex size, const CellHomology& homology, Field field)
      : edges_(edges),
        size_(size),
        incidence_(edges, identity_order(edges.size()), size),
        reader_(homology, field) {}

  Vertex size() const override { return size_; }
  Vertex inner(Vertex callers) const override { return callers; }
  void arcs(Vertex from, double scale, Vec<Arc>& out) override {
    for (const auto [to, edge] : incidence_[from]) {
      if (edges_[edge].time <= scale) out.push_back({to, edge, from < to, 1});
    }
  }
  void classify(Index edge, double scale, Column& out) override {
    out.push_back({edge, 1});
    reader_.express(out, scale);
  }
  void append_step(Vertex from, const Arc& arc, Loop& out) const override {
    out.push_back({from, arc.to, 1});
  }

 private:
  Span<Edge> edges_;
  Vertex size_;
  Incidence incidence_;
  CellHomology::Reader reader_;
};

class SimplicialSide final : public Side {
 public:
  SimplicialSide(Field field, Archive& archive) : field_(field) { transfer(archive); }

  SimplicialSide(const SimplicialFiltration& filtration, const Settings& settings,
                 Detail detail)
      : field_(settings.field), vertices_(filtration.births().size()) {
    const std::size_t last = std::min(settings.max_dim, filtration.layers() - 1);
    std::vector<Sorted> layers(last + 2);
    run_tasks(last + 1, [&](std::size_t k, std::size_t /*worker*/) {
      layers[last + 1 - k] = filtration.sorted(last + 1 - k);
    });
    for (Index k = 0; k < layers[1].times.size(); ++k)
      edges_.push_back(
          {layers[1].times[k], layers[1].table[k][0], layers[1].table[k][1]});
    Merges merges = merge_clusters(filtration.births(), edges_);
    degrees.push_back(cluster_barcode(merges, edges_));
    clusters = std::move(merges.clusters);
    std::size_t bound = vertices_;
    for (std::size_t d = 1; d <= last; ++d) bound += layers[d].times.size();
    complete = detail == Detail::all || bound <= kFewBars;
    below_.negative = std::move(merges.forest);
    for (std::size_t d = 1; d <= last; ++d) {
      add_degree(layers, d, detail);
      degrees[d].share_death_ranks(filtration.births());
    }
    for (std::size_t d = 1; d <= last; ++d) tables_.push_back(std::move(layers[d].table));
    below_ = {};
    if (detail != Detail::all) edges_ = {};
  }

  Chains cycles(std::size_t degree, Span<Index> bars) const override {
    return cycles_.at(degree - 1).mapped(bars, field_, [](Vertex v) { return v; });
  }

  SparseMatrix express(std::size_t degree, const Images& images,
                       Span<double> times) const override {
    const auto chains = [&](Span<Index> some) {
      Chains image = images(some);
      SparseMatrix columns{std::move(image.start), Column(image.coefficients.size())};
      for (std::size_t k = 0; k < columns.entries.size(); ++k)
        columns.entries[k] = {tables_[degree - 1].find(image.simplex(k).begin()),
                              image.coefficients[k]};
      const auto is_absent = [](const Entry& entry) { return entry.index == kNone; };
      if (std::any_of(columns.entries.begin(), columns.entries.end(), is_absent))
        throw BadInput("The image of a simplex is not in the codomain.");
      return columns;
    };
    return homology_[degree - 1].express(chains, times, field_);
  }

  std::vector<Loop> tight_loops(Span<LoopTask> tasks) const override {
    return search_loops(degrees[1], tasks, field_, false, [&] {
      return std::make_unique<ListedLoops>(edges_, to_index(vertices_), homology_[0],
                                           field_);
    });
  }

  void transfer(Archive& archive) override {
    Side::transfer(archive);
    archive.each(tables_, homology_, cycles_);
  }

 private:
  // What one degree leaves for the next.
  struct Below {
    Vec<Index> negative;
    SparseMatrix boundaries;
    std::optional<Reduction> reduction;
  };

  void add_degree(const std::vector<Sorted>& layers, std::size_t d, Detail detail) {
    const Sorted& cells = layers[d];
    const bool with_cycles = needs_cycles(detail);
    Cofaces cofaces{layers[d + 1].times,
                    boundaries_of(layers[d + 1].table, cells.table, field_)};
    Below next;
    {
      const Stage stage("cohomology in degree " + std::to_string(d));
      next.negative = find_killers(cells.times, below_.negative, cofaces, field_);
    }
    Cofaces killers{gather(cofaces.times, next.negative), {}};
    for (const Index k : next.negative) killers.boundaries.append(cofaces.boundaries[k]);
    next.boundaries = std::move(cofaces.boundaries);
    const bool can_fill = with_cycles && d + 2 < layers.size();
    CellHomology& homology = homology_.emplace_back(
        cells.times, below_.negative, std::move(killers),
        CellHomology::Options{field_, detail, with_cycles, can_fill},
        can_fill ? &next.reduction : nullptr);
    Barcode& barcode =
        degrees.emplace_back(Barcode{homology.bars, {}, {}, homology.death_cells});
    for (std::size_t k = 0; k < homology.bars.size(); ++k) {
      const Index killer = homology.death_cells[k];
      barcode.end_edges.push_back(
          {last_edge(cells.table[homology.birth_cells[k]], layers[1].table),
           killer == kNone
               ? kNowhere
               : last_edge(layers[d + 1].table[next.negative[killer]], layers[1].table)});
    }
    if (with_cycles) cycles_.push_back(all_cycles(homology, cells.table));
    homology.cycles = {};
    below_ = std::move(next);
  }

  std::array<Vertex, 2> last_edge(Span<Vertex> simplex, const SimplexTable& edges) const {
    Index last = 0;
    for (std::size_t b = 1; b < simplex.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a)
        last = std::max(last,
                        edges.find(std::array<Vertex, 2>{simplex[a], simplex[b]}.data()));
    }
    return {edges_[last].low, edges_[last].high};
  }

  Chains all_cycles(const CellHomology& homology, const SimplexTable& cells) {
    const auto same = [](Vertex v) { return v; };
    Vec<Edge> loops;
    for (std::size_t k = 0; cells.width() == 2 && k < homology.bars.size(); ++k) {
      if (homology.death_cells[k] == kNone)
        loops.push_back(edges_[homology.birth_cells[k]]);
    }
    const Chains closed = close_loops(loops, edges_, below_.negative,
                                      static_cast<Vertex>(vertices_), field_, false);
    Chains result(cells.width());
    Column filling;
    for (Index k = 0, loop = 0; k < homology.bars.size(); ++k) {
      checkpoint();
      const Index cell = homology.birth_cells[k];
      if (homology.death_cells[k] != kNone) {
        for (const Entry& term : homology.cycles[k])
          result.add(cells[term.index], term.value, field_, same);
      } else if (cells.width() == 2) {
        for (Index t = closed.start[loop]; t < closed.start[loop + 1]; ++t)
          result.add(closed.simplex(t), closed.coefficients[t], field_, same);
        ++loop;
      } else {
        result.add(cells[cell], 1, field_, same);
        below_.reduction->fill(below_.boundaries[cell], filling);
        for (const Entry& term : filling)
          result.add(cells[below_.negative[term.index]], field_.negate(term.value),
                     field_, same);
      }
      result.close_chain();
    }
    return result;
  }

  Field field_;
  // From degree 1 on.
  std::vector<SimplexTable> tables_;
  std::vector<CellHomology> homology_;
  std::vector<Chains> cycles_;
  // Only while the degrees are climbed.
  std::size_t vertices_ = 0;
  Vec<Edge> edges_;
  Below below_;
};

}  // namespace

std::unique_ptr<Side> SimplicialFiltration::compute(const Settings& settings,
                                                    Detail detail) const {
  return std::make_unique<SimplicialSide>(*this, settings, detail);
}

std::unique_ptr<Side> SimplicialFiltration::restore(const Settings& settings,
                                                    Archive& archive) const {
  return std::make_unique<SimplicialSide>(settings.field, archive);
}

}  // namespace barmatch
