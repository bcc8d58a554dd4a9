// Points or their distances, as views of the caller's memory in R's layouts.
#ifndef BARMATCH_CORE_GEOMETRY_CLOUD_H
#define BARMATCH_CORE_GEOMETRY_CLOUD_H

#include <algorithm>

#include "core/base/types.h"

namespace barmatch {

// Half the squared distance is the cosine dissimilarity of unit vectors.
enum class Metric { euclidean, manhattan, maximum, half_square };

struct Cloud {
  Vertex size = 0;
  // Coordinates by column or, with no `dimensions`, the lower triangle by column.
  Span<double> values;
  std::size_t dimensions = 0;
  Metric metric = Metric::euclidean;
  // Empty means all 0. A point that is born at 2w has the weight w.
  Span<double> births;
  // How far rounding may have moved each point. Empty means not at all.
  Span<double> roundoff;
  // Whatever is later than this never enters.
  double threshold = std::numeric_limits<double>::max();
  // The lattice vectors of a periodic box, one after another. There may be fewer than
  // `dimensions`, and without a box there are none.
  Span<double> box;
  // For an alpha filtration, the radius of each ball at time 0. Empty means all 0.
  Span<double> radii;

  double radius(Vertex v) const { return radii.empty() ? 0 : radii[v]; }
  double birth(Vertex v) const {
    if (births.empty()) return 0;
    return births[v] <= threshold ? births[v] : kNever;
  }
  double roundoff_of(Vertex u, Vertex v) const {
    return roundoff.empty() ? 0 : roundoff[u] + roundoff[v];
  }
  bool has_threshold() const { return threshold < std::numeric_limits<double>::max(); }
  double pairs() const { return 0.5 * size * (size - 1.0); }
};

// The time of an edge of a given length between points that are born at a and b. Halving
// is exact, so fusing the multiplication changes nothing.
inline double weighted_time(double length, double a, double b) {
  return std::max(std::max(a, b), length + 0.5 * (a + b));
}

// Some of the points of a cloud, with memory of their own.
class CloudPart {
 public:
  CloudPart() = default;
  // Without `with_values`, the caller fills in `values`.
  CloudPart(const Cloud& whole, Span<Vertex> vertices, bool with_values = true);
  Cloud view() const;

  Vec<double> values;

 private:
  Cloud shape_;
  Vec<double> births_;
  Vec<double> roundoff_;
  Vec<double> radii_;
};

inline std::size_t triangle_place(std::size_t size, Vertex u, Vertex v) {
  const std::size_t low = std::min(u, v);
  return low * size - low * (low + 1) / 2 + std::max(u, v) - low - 1;
}

// Whether `map` sends every point to one with the same coordinates, in the same box.
bool keeps_coordinates(const Cloud& domain, const Cloud& codomain, Span<Vertex> map);

}  // namespace barmatch

#endif
