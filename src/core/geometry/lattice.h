// The lattice of a periodic box, in any number of coordinates.
#ifndef BARMATCH_CORE_GEOMETRY_LATTICE_H
#define BARMATCH_CORE_GEOMETRY_LATTICE_H

#include <array>

#include "core/geometry/cloud.h"

namespace barmatch {

class Lattice {
 public:
  // A box whose vectors are not along the axes has at most so many coordinates.
  static constexpr std::size_t kMostSlanted = 16;

  // The cloud has a box, whose vectors are independent.
  explicit Lattice(const Cloud& cloud);

  // The vectors are the shortest that span the lattice: for up to four of them, a
  // Minkowski-reduced basis (Nguyen and Stehle 2009).
  std::size_t rank() const { return vectors_.size(); }
  bool is_slanted() const { return periods_.empty(); }
  const std::vector<double>& vector(std::size_t k) const { return vectors_[k]; }
  // Its dot product with a point is the point's coordinate along vector k.
  std::vector<double> dual(std::size_t k) const;

  // The least distance between any copies of two points of the cloud.
  double distance(const Cloud& cloud, Vertex u, Vertex v) const;
  // Appends the step from u to that copy of v.
  void append_step(const Cloud& cloud, Vertex u, Vertex v, Vec<double>& out) const;

 private:
  using Step = std::array<double, kMostSlanted>;

  void reduce_basis();
  void orthogonalise();
  Step slanted_step(const Cloud& cloud, Vertex u, Vertex v) const;
  Step shortened(const Step& step, std::size_t count) const;
  void search(const Step& step, std::size_t count, double spent, double& least,
              Step& best) const;
  double along_axis(const Cloud& cloud, Vertex u, Vertex v, std::size_t k) const;

  std::size_t dimensions_;
  double scale_ = 1;  // A power of two that keeps squares of lengths finite.
  std::vector<std::vector<double>> vectors_;
  std::vector<double> periods_;  // For each axis, if all vectors are along the axes.
  // The part of each vector that is upright on those before it, over its squared length,
  // and that squared length. Both are of the vectors times scale_.
  std::vector<std::vector<double>> uprights_;
  std::vector<double> heights_;
};

}  // namespace barmatch

#endif
