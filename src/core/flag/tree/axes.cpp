#include "core/flag/tree/axes.h"

#include <map>

#include "core/flag/tree/paths.h"

namespace barmatch {
namespace {

// The result relies on this covering the rounding of a Voronoi edge, as a share of the
// longest side of its triangle.
constexpr double kVoronoiMargin = 1e-9;
// A triangle whose largest angle has a squared sine of at most this is left out. That
// angle is at least 60 degrees, where the squared sine is 3/4, so it is then over 123. A
// triangle with a longest side t and the angle A opposite has the circumradius
// t / (2 sin A), which is then over t / sqrt(3): it enters before any Rips triangle can
// reach its Voronoi edge. Any value under 3/4 would do; the rest is room for rounding.
constexpr double kLeastSquaredSine = 0.7;

}  // namespace

Axes::Mesh Axes::triangulate(const PointTree& tree, const MeshBudget& budget) {
  Vec<double> coordinates;
  const Cloud cloud = tree.as_cloud(identity_order(tree.size()), 1, coordinates);
  Delaunay<3> mesh(cloud, Frame(cloud), budget);
  for (auto& cell : mesh.cells) {
    for (Vertex& corner : cell.corners)
      corner = mesh.is_far(corner) ? corner : mesh.order[corner];
  }
  return std::move(mesh.cells);
}

Axes::Axes(const PointTree& tree, const Pairing& pairing, Mesh mesh, double from)
    : tree_(tree), pairing_(pairing), mesh_(std::move(mesh)) {
  constexpr std::size_t kSliceSize = 1 << 14;
  // Like `shorter` and `zero_until_` below, this is a squared length.
  const double shortest = surely_below(tree.length_at(from));
  std::vector<decltype(facets_)> found(mesh_.size() / kSliceSize + 1);
  parallel_each(mesh_.size(), kSliceSize, [&](Index cell) {
    for (Index facet = 4 * cell; facet < 4 * cell + 4; ++facet) {
      if (mesh_[cell].across[facet % 4] > facet) continue;
      const Triangle own = triangle(facet);
      if (own.squared_side < shortest) continue;
      // A Voronoi edge at the distance r from the cloud is crossed from the time sqrt(3)
      // r on. If its own triangle has entered by then, it is never part of an axis.
      const std::optional<VoronoiEdge> edge = voronoi_edge(facet, own);
      if (edge && 3 * edge->least_squared_radius() <= own.squared_side)
        found[cell / kSliceSize].emplace_back(
            std::ldexp(1.0, std::ilogb(3 * edge->least_squared_radius())), facet);
    }
  });
  for (const auto& part : found) facets_.insert(facets_.end(), part.begin(), part.end());
  facets_ =
      gather(facets_, order_by(facets_.size(), [&](Index k) { return facets_[k]; }));
  numbers_.assign(mesh_.size(), {kNone, kNone, kNone, kNone, kNone, kNone});
}

// A facet with a far corner gets a negative length.
Axes::Triangle Axes::triangle(Index facet) const {
  Triangle result{{}, -1};
  std::array<Index, 3> corners{};
  for (Index k = 0; k < 3; ++k) {
    corners[k] = mesh_[facet / 4].corners[(facet + 1 + k) % 4];
    if (corners[k] >= tree_.size()) return result;
  }
  for (Index k = 0; k < 3; ++k) {
    const std::array<Index, 3> turned{corners[k], corners[(k + 1) % 3],
                                      corners[(k + 2) % 3]};
    const double opposite = tree_.squared_length(turned[1], turned[2]);
    if (opposite > result.squared_side) result = {turned, opposite};
  }
  return result;
}

// Gives nothing if the largest angle is well over 120 degrees. Below that, the centre and
// the normal are accurate when they are worked out at that corner. The ends are not, so
// they are moved outwards by as much as rounding could have moved them.
std::optional<VoronoiEdge> Axes::voronoi_edge(Index facet,
                                              const Triangle& triangle) const {
  const Point origin = tree_.point(triangle.corners[0]);
  const double unit = std::sqrt(triangle.squared_side);
  const auto way_to = [&](Index point) {
    return (1 / unit) * (tree_.point(point) - origin);
  };
  const Point a = way_to(triangle.corners[1]);
  const Point b = way_to(triangle.corners[2]);
  const Point upright = cross(a, b);
  const double area = square(upright);  // |a|^2 |b|^2 sin^2 A.
  if (!(area > kLeastSquaredSine * square(a) * square(b))) return std::nullopt;
  const Point centre = (0.5 / area) * cross(square(a) * b - square(b) * a, upright);
  const Point normal = (1 / std::sqrt(area)) * upright;
  // In units of the longest side. Points further out are beyond the reach of t / sqrt(3).
  double low = -1;
  double high = 1;
  for (const Index side : {facet, mesh_[facet / 4].across[facet % 4]}) {
    const Index apex = mesh_[side / 4].corners[side % 4];
    if (apex >= tree_.size()) continue;
    // The apex is outside the sphere about centre + s * normal while s * rise <= power.
    const Point way = way_to(apex);
    const double power =
        square(way) - 2 * dot(way, centre) + kVoronoiMargin * (1 + square(way));
    const double rise = 2 * dot(way, normal);
    if (rise > 0) high = std::min(high, power / rise);
    if (rise < 0) low = std::max(low, power / rise);
  }
  if (low > high) return std::nullopt;
  return VoronoiEdge{origin + unit * centre, normal,
                     (square(centre) - kVoronoiMargin) * triangle.squared_side,
                     unit * low, unit * high};
}

Index& Axes::number_in(Index cell, Index a, Index b) {
  // Corners i < j have the place i + j, less 1 if i is 0.
  std::size_t place = 0;
  for (std::size_t k = 1; k < 4; ++k) {
    const Index corner = mesh_[cell].corners[k];
    place += corner == a || corner == b ? k : 0;
  }
  const Index first = mesh_[cell].corners[0];
  return numbers_[cell][first == a || first == b ? place - 1 : place];
}

// Goes round an edge, to number it in all its cells and to find its shortcut.
Axes::Side Axes::number_side(Index low, Index high, Index cell) {
  Side side{to_index(classes_.size()), low, high, kNone, kNone};
  classes_.push_back({kNone, 0});
  const double shorter = surely_below(tree_.squared_length(low, high));
  double least = kNever;
  for (Index behind = kNone;
       std::exchange(number_in(cell, low, high), side.number) == kNone;) {
    // The way on leaves the corner that this cell shares with the last.
    Index k = 0;
    const auto& corners = mesh_[cell].corners;
    while (corners[k] == low || corners[k] == high || k == behind) ++k;
    if (corners[k] < tree_.size()) {
      const double first = tree_.squared_length(corners[k], low);
      const double second = tree_.squared_length(corners[k], high);
      if (std::max(first, second) < shorter && first + second < least) {
        least = first + second;
        side.shortcut = corners[k];
        side.cell = cell;
      }
    }
    behind = mesh_[cell].across[k] % 4;
    cell = mesh_[cell].across[k] / 4;
  }
  return side;
}

// Appends the class of a Delaunay edge or, if that is not known yet, puts the edge on the
// stack. Only one edge is put there at a time, so each is longer than those above it.
bool Axes::add_if_known(Index from, Index to, Index cell, Column& sum) {
  const Index number = number_in(cell, from, to);
  if (number == kNone) {
    if (tree_.squared_length(from, to) < zero_until_) return true;
    stack_.push_back(number_side(std::min(from, to), std::max(from, to), cell));
    return false;
  }
  const Entry value = classes_[number];
  BARMATCH_INVARIANT(value.index != kNone);
  if (value.value != 0)
    sum.push_back({value.index,
                   from < to ? value.value : pairing_.flow.field().negate(value.value)});
  return true;
}

// An edge without a shortcut gets the class that the flow gives it.
void Axes::evaluate_stack() {
  for (std::size_t step = 1; !stack_.empty(); ++step) {
    checkpoint(step);
    const Side side = stack_.back();
    sum_.clear();
    if (side.shortcut == kNone) {
      add_class(tree_, pairing_, side.low, side.high, sum_);
    } else if (!add_if_known(side.low, side.shortcut, side.cell, sum_) ||
               !add_if_known(side.shortcut, side.high, side.cell, sum_)) {
      continue;
    }
    if (sum_.size() > 1) pairing_.classes.quotient.normalize(sum_);
    classes_[side.number] = pairing_.classes.quotient.abbreviate(sum_);
    stack_.pop_back();
  }
}

double Axes::next_start() const {
  return taken_ < facets_.size() ? tree_.time_at(facets_[taken_].first) : kNever;
}

std::vector<Axis> Axes::take(double from) {
  const Module& module = pairing_.module;
  while (oldest_ + 1 < module.size() && module.death[oldest_] < kNever) ++oldest_;
  zero_until_ = surely_below(tree_.length_at(module.birth[oldest_]));
  const double shortest = surely_below(tree_.length_at(from));
  std::map<ClassName, std::size_t> numbers;
  std::vector<Axis> axes;
  Column boundary;
  for (; next_start() <= from; ++taken_) {
    checkpoint(taken_);
    const Index facet = facets_[taken_].second;
    const Triangle own = triangle(facet);
    if (own.squared_side < shortest) continue;
    boundary.clear();
    for (std::size_t k = 0; k < 3; ++k) {
      while (!add_if_known(own.corners[k], own.corners[(k + 1) % 3], facet / 4, boundary))
        evaluate_stack();
    }
    pairing_.classes.quotient.normalize(boundary);
    const std::optional<VoronoiEdge> edge =
        boundary.empty() ? std::nullopt : voronoi_edge(facet, own);
    if (!edge) continue;
    const std::size_t number =
        numbers.try_emplace(name_of(boundary, pairing_.flow.field()), axes.size())
            .first->second;
    if (number == axes.size()) axes.push_back({boundary, kNever, {}});
    axes[number].end = std::min(axes[number].end, own.squared_side);
    axes[number].edges.push_back(*edge);
  }
  return axes;
}

}  // namespace barmatch
