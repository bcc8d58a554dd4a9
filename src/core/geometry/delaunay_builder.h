// Inserts points into a triangulation, one at a time.
#ifndef BARMATCH_CORE_GEOMETRY_DELAUNAY_BUILDER_H
#define BARMATCH_CORE_GEOMETRY_DELAUNAY_BUILDER_H

#include "core/base/bits.h"
#include "core/geometry/delaunay.h"

namespace barmatch {

// Bowyer and Watson's insertion. A point on a cell's sphere leaves that cell alone, as if
// each point were lifted infinitesimally higher than those before it. That is a symbolic
// perturbation, so no cell is flat and every walk ends. On a torus all copies must break
// a tie alike, so there the points are lifted in the order of their coordinates
// (Devillers and Teillaud 2011).
template <std::size_t D>
class Delaunay<D>::Builder {
 public:
  Builder(Delaunay& mesh, bool on_torus)
      : mesh_(mesh),
        cells_(mesh.cells),
        on_torus_(on_torus),
        predicates_(mesh.lattice_unit, &work_) {
    marks_.reserve(cells_.capacity());
    marks_.push_back(0);
  }

  // Returns the vertex with this one's place and radius: itself, or an earlier one. The
  // cells that it makes are appended to `made`, if that is given.
  Vertex insert(Vertex v, Vec<Index>* made = nullptr) {
    Point point = mesh_.points[v];
    last_ = mesh_.locate(point, last_, predicates_);
    for (const Vertex u : cells_[last_].corners) {
      if (mesh_.points[u] == point && mesh_.radius(u) == mesh_.radius(v)) return u;
    }
    if (!mesh_.radii.empty() && !conflicts(cells_[last_], v)) return v;
    stamp_ += 2;
    dig_cavity(v);
    fill_cavity(made);
    return v;
  }

  // Random rounds of growing size bound the expected work, and within a round the order
  // of place keeps the walks short (Amenta, Choi and Rote 2003).
  static std::array<Vec<Vertex>, 22> rounds_of(Span<Vertex> vertices) {
    std::array<Vec<Vertex>, 22> rounds;
    for (const Vertex v : vertices)
      rounds[21 - lowest_bit(scramble(v) | Word{1} << 63) / 3].push_back(v);
    return rounds;
  }

  // Until close_gaps(), a cell that was removed may still have its place.
  bool is_removed(Index cell) const { return cells_[cell].corners[0] == kNone; }
  void walk_from(Index cell) { last_ = cell; }

  // The first points may take more than their share.
  bool is_over(const MeshBudget& budget, std::size_t inserted) const {
    const auto shares = static_cast<double>(inserted + 1024);
    return static_cast<double>(cells_.size()) > budget.cells * shares ||
           static_cast<double>(work_) > budget.work * shares;
  }

  void close_gaps() {
    std::sort(free_.begin(), free_.end());
    for (; !free_.empty(); free_.pop_back(), cells_.pop_back()) {
      if (free_.back() + 1 == cells_.size()) continue;
      const Cell& cell = cells_[free_.back()] = cells_.back();
      for (Index k = 0; k <= D; ++k) point_back(cell.across[k], 4 * free_.back() + k);
    }
  }

 private:
  struct Fresh {
    Cell cell;
    Index apex;  // The corner that is the new vertex.
  };
  struct Ridge {
    std::uint64_t key;
    Index facet;
    Index stamp;
  };

  void point_back(Index facet, Index to) {
    if (facet != kNone) cells_[facet / 4].across[facet % 4] = to;
  }

  bool conflicts(const Cell& cell, Vertex v) const {
    const Corners<D + 1> corners = mesh_.corners(cell.corners);
    const Point& point = mesh_.points[v];
    const int depth =
        mesh_.radii.empty()
            ? predicates_.template depth<false>(corners, {}, point, 0)
            : predicates_.template depth<true>(corners, mesh_.radii_of(cell.corners),
                                               point, mesh_.radii[v]);
    return depth > 0 || (depth == 0 && on_torus_ && wins_tie(corners, point));
  }

  // The point that is lifted most decides. Lifting the new point takes it out of the
  // sphere. Lifting a corner takes it in if it is on the corner's side of the opposite
  // facet, and decides nothing if it is in that facet's plane.
  bool wins_tie(const Corners<D + 1>& corners, const Point& point) const {
    bool wins = false;
    const Point* deciding = &point;
    for (std::size_t k = 0; k <= D; ++k) {
      if (comes_before(*corners[k], *deciding)) continue;
      Corners<D + 1> moved = corners;
      moved[k] = &point;
      const int side = predicates_.orientation(moved);
      if (side == 0) continue;
      wins = side > 0;
      deciding = corners[k];
    }
    return wins;
  }

  void dig_cavity(Vertex v) {
    const std::size_t first = free_.size();
    free_.push_back(last_);
    marks_[last_] = stamp_ + 1;
    fresh_.clear();
    for (std::size_t i = first; i < free_.size(); ++i) {
      const Cell cell = cells_[free_[i]];
      for (Index k = 0; k <= D; ++k) {
        if (cell.across[k] != kNone) {
          const Index other = cell.across[k] / 4;
          Index& mark = marks_[other];
          if (mark < stamp_) {
            mark = stamp_ + (conflicts(cells_[other], v) ? 1 : 0);
            if (mark > stamp_) free_.push_back(other);
          }
          if (mark > stamp_) continue;
        }
        fresh_.push_back({cell, k});
        fresh_.back().cell.corners[k] = v;
      }
      cells_[free_[i]].corners[0] = kNone;
    }
  }

  // New cells find each other by the corners that they share beside the new vertex.
  void fill_cavity(Vec<Index>* made) {
    int bits = 6;
    while (std::size_t{1} << bits < 4 * D * fresh_.size()) ++bits;
    const std::size_t slots = std::size_t{1} << bits;
    if (ridges_.size() < slots) ridges_.resize(slots, {0, 0, 0});
    for (const Fresh& fresh : fresh_) {
      const Cell& cell = fresh.cell;
      const Index apex = fresh.apex;
      if (free_.empty()) {
        free_.push_back(to_index(2 * cells_.size()) / 2);
        cells_.emplace_back();
        marks_.push_back(0);
      }
      last_ = free_.back();
      free_.pop_back();
      cells_[last_] = cell;
      if (made != nullptr) made->push_back(last_);
      point_back(cell.across[apex], 4 * last_ + apex);
      for (Index turn = 0; turn < D; ++turn) {
        const auto corner = [&](Index k) {
          return (apex + 1 + (turn + k) % D) % (D + 1);
        };
        const Vertex a = cell.corners[corner(1)];
        const Vertex b = cell.corners[corner(D - 1)];
        const std::uint64_t key = std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
        const auto facet = static_cast<Index>(4 * last_ + corner(0));
        std::size_t slot = (key * 0x9e3779b97f4a7c15ULL) >> (64 - bits);
        while (ridges_[slot].stamp == stamp_ && ridges_[slot].key != key)
          slot = (slot + 1) & (slots - 1);
        if (ridges_[slot].stamp != stamp_) {
          ridges_[slot] = {key, facet, stamp_};
        } else {
          point_back(facet, ridges_[slot].facet);
          point_back(ridges_[slot].facet, facet);
        }
      }
    }
  }

  Delaunay& mesh_;
  Vec<Cell>& cells_;
  bool on_torus_;
  std::uint64_t work_ = 0;
  Predicates predicates_;
  Vec<Index> marks_;  // stamp_ for a cell that was tested, and one more if it conflicts.
  Index stamp_ = 0;
  Index last_ = 0;
  Vec<Index> free_;
  Vec<Fresh> fresh_;
  Vec<Ridge> ridges_;
};

}  // namespace barmatch

#endif
