// Distances between points. Every routine here rounds in the same way, so an edge
// has exactly one length, whichever side or kernel measures it.
#ifndef BARMATCH_CORE_GEOMETRY_POINTS_H
#define BARMATCH_CORE_GEOMETRY_POINTS_H

#include <array>
#include <optional>

#include "core/base/bits.h"
#include "core/geometry/lattice.h"

namespace barmatch {

// The corners of an axis-parallel box; a point is a box too.
struct Box {
  const double* low;
  const double* high;
};

// Coordinates by row, scaled by a power of two so that no square overflows. With
// weights, the birth is one more column, so that boxes bound it too, and every distance
// is the time of the weighted edge.
class Points {
 public:
  explicit Points(const Cloud& cloud);
  Points(const Points& other, Span<Vertex> order);

  Vertex size() const { return size_; }
  std::size_t dimensions() const { return dimensions_; }
  const double* operator[](Vertex v) const { return rows_.data() + v * dimensions_; }
  Box box(Vertex v) const { return {(*this)[v], (*this)[v]}; }

  // The length of a step of 1 in those coordinates.
  double unit() const { return unscale_; }

  double distance(Vertex u, Vertex v) const;
  // Bounds on the distance between any points of two boxes. Rounding is monotone,
  // so they hold for the computed distances too.
  double nearest(Box a, Box b) const;
  double farthest(Box a, Box b) const;

 private:
  friend class PointBlocks;
  template <class Gap>
  double measure(const Gap& gap, const double* a, const double* b) const;

  Vertex size_;
  std::size_t coordinates_;
  std::size_t dimensions_;
  Metric metric_;
  double unscale_ = 1;
  Vec<double> rows_;
};

// One value for each vertex of a block of 64, which is one word of a bit row.
using Lanes = std::array<double, kWordBits>;

// Some of the points, interleaved in blocks for the vector kernels.
class PointBlocks {
 public:
  PointBlocks(const Points& points, Vertex first, Vertex last);
  explicit PointBlocks(const Points& points) : PointBlocks(points, 0, points.size()) {}

  // The distances from a point to a block; lanes past the last point get kNever.
  void distances(Vertex from, std::size_t block, double* out) const;
  void copy_lane(std::size_t from, std::size_t to);

 private:
  std::size_t place(std::size_t lane) const {
    return lane / kWordBits * points_.dimensions() * kWordBits + lane % kWordBits;
  }
  const Points& points_;
  Vec<double> lanes_;
  bool vectors_;
};

// The time of any pair of a Rips filtration, threshold aside, in the caller's numbering.
class PairTimes {
 public:
  explicit PairTimes(const Cloud& cloud) : cloud_(cloud) {
    if (!cloud.box.empty()) {
      lattice_.emplace(cloud);
    } else if (cloud.dimensions > 0) {
      points_.emplace(cloud);
    }
  }
  const Cloud& cloud() const { return cloud_; }
  // Points in a box count as distances, since no k-d tree of them bounds those.
  const Points* points() const { return points_ ? &*points_ : nullptr; }
  const Lattice* lattice() const { return lattice_ ? &*lattice_ : nullptr; }

  double operator()(Vertex u, Vertex v) const {
    if (points_) return points_->distance(u, v);
    const double length = u == v     ? 0
                          : lattice_ ? lattice_->distance(cloud_, u, v)
                                     : cloud_.values[triangle_place(cloud_.size, u, v)];
    if (cloud_.births.empty()) return length;
    return weighted_time(length, cloud_.births[u], cloud_.births[v]);
  }

 private:
  Cloud cloud_;
  std::optional<Points> points_;
  std::optional<Lattice> lattice_;
};

}  // namespace barmatch

#endif
