// The persistent homology of an alpha filtration. A subset's triangulation is no part of
// the whole set's, but both have the homology of their balls, and cycles cross over
// there.
//
// Degree 0 is union-find on the edges, and degree D - 1 on the cells, with time reversed.
// Only the loops in space need a reduction. side.cpp has the clusters and those loops,
// voids.cpp the rest, loops.cpp the tight loops, and holes.cpp the holes.
#ifndef BARMATCH_CORE_ALPHA_SIDE_H
#define BARMATCH_CORE_ALPHA_SIDE_H

#include "core/alpha/hosts.h"
#include "core/alpha/region.h"
#include "core/alpha/wraps.h"
#include "core/cells/homology.h"

namespace barmatch {

template <std::size_t D>
class AlphaSide final : public Side {
 public:
  AlphaSide(const Cloud& cloud, Field field);

  void compute(const Settings& settings, Detail detail);

  Chains cycles(std::size_t degree, Span<Index> bars) const override;
  SparseMatrix express(std::size_t degree, const Images& images,
                       Span<double> times) const override;
  std::vector<Loop> tight_loops(Span<LoopTask> tasks) const override;
  Vec<Index> voids_at(Span<double> marks) const override;
  std::size_t hole_degree() const override { return degrees.size() < D ? 0 : D - 1; }
  std::vector<Hole> holes(Span<LoopTask> tasks, Span<double> guests,
                          HoleDetail detail) const override;

  void transfer(Archive& archive) override {
    Side::transfer(archive);
    archive.each(mesh_, skeleton_, loops_, hosts_, wraps_);
  }

 private:
  class Loops;
  using Region = CellRegion<D>;

  // A mark has the centre of a void, in six numbers, and its place in the order of the
  // vertices. The centre is a corner and the way from there, which keeps the digits of
  // both. On a torus it is a point of the box, and the shift from there to the tile.
  static constexpr std::size_t kMark = 7;
  // Loops that write all over memory ask for it this many steps early.
  static constexpr Index kAhead = 24;

  double cut(double time) const { return time <= end_ ? time : kNever; }
  double roundoff_at(double time) const;
  void add_roundoff(Barcode& barcode) const;

  template <class Vertices>
  std::array<Vertex, 2> longest_edge(const Vertices& v, double time) const {
    if (time == kNever) return kNowhere;
    std::pair<double, std::array<Vertex, 2>> best{-1, kNowhere};
    for (std::size_t b = 1; b < v.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a)
        best = std::max(best,
                        {square(mesh_.points[v[a]] - mesh_.points[v[b]]), {v[a], v[b]}});
    }
    return {mesh_.name(best.second[0]), mesh_.name(best.second[1])};
  }

  Vec<Edge> sorted_edges(const Walls& walls, const Vec<Index>& order);
  Vec<Index> find_clusters(Vec<Edge> edges);
  void find_loops(const Walls& walls, Span<Index> order, Span<Index> forest,
                  Span<Index> closing, Detail detail);
  void close_wrapping_loops(Span<Index> forest);
  SparseMatrix carry_edges(const AlphaSide& domain, Span<Vertex> vertex_map) const;

  Vec<Index> find_voids(Span<double> tops, const Walls& walls, Span<Index> order,
                        Detail detail);
  void mark_void(Index bar);
  void add_deepest(const Walls& walls, Span<Index> order);
  void add_wraps(Span<double> tops, const Walls& walls, Span<Index> order);
  Vec<Index> locate_marks(Span<double> marks, Vec<Shift>* tiles) const;
  SparseMatrix voids_on_torus(const AlphaSide& domain) const;
  SparseMatrix void_cycles() const;

  Step step_between(Vertex from, Vertex to, Coefficient value) const;
  std::vector<Loop> rims(Span<LoopTask> tasks) const;
  Loop rim_on_torus(const LoopTask& task, Span<double> times, Region& region) const;

  Vec<double> facet_times(Span<double> tops) const;
  double clearance(const Point& place, Vertex corner, Index cell, Region& near) const;
  Vec<Index> guests_in_cells(Span<double> guests) const;

  Cloud cloud_;
  Frame frame_;
  Field field_;
  double largest_radius_ = 0;
  double end_;  // What is later never enters.
  Delaunay<D> mesh_;
  Skeleton skeleton_;
  CellHomology loops_;
  Vec<Host> hosts_;
  Vec<Index> windows_;  // For each void, the facet at which it is born.
  // On a torus the tree of `voids` has its root as a last node, the deepest hole. The
  // bars of the tree are followed by those of these classes that enter.
  Wraps wraps_;
};

}  // namespace barmatch

#endif
