#include "core/flag/face_ends.h"

#include <utility>

namespace barmatch {
namespace {

// These only steer the work. A face from kWideFace corners on may have millions of chords
// with a disconnected link after its loop has ended. So it is searched in stretches whose
// squared lengths grow by kGrowth.
constexpr std::size_t kWideFace = 1024;
constexpr double kGrowth = 1.01;
constexpr std::int64_t kStepsPerWaypoint = 64;
// Relative to the radius, more than the error of the centre of a circle.
constexpr double kCentreError = 1e-10;

// A squared length below which no triangle of the cloud covers `centre`, or `limit`. The
// loop round a point lives while it is uncovered, since in the plane a Rips complex has
// the loops of the union of its triangles (Chambers, de Silva, Erickson and Ghrist 2010).
//
// The directions from the centre are cut into sectors. A covering triangle goes once
// round, in three steps of at most half a turn. Each is at least as long as the nearest
// points of its two sectors allow, at the least angle between those.
double covering_length(const Delaunay<2>& mesh, const Point& centre, double limit) {
  constexpr std::size_t kSectors = 256;
  constexpr double kAngle = 6.283185307179586 / kSectors;
  std::array<double, kSectors> reach{};
  reach.fill(std::sqrt(limit));
  for (Vertex v = 0; !mesh.is_far(v); ++v) {
    const Point way = mesh.points[v] - centre;
    if (square(way) >= limit) continue;
    double& own =
        reach[static_cast<std::size_t>(std::atan2(way.y, way.x) / kAngle + kSectors) %
              kSectors];
    own = std::min(own, std::sqrt(square(way)));
  }
  std::vector<std::array<double, kSectors>> step(kSectors);  // From a sector to another.
  for (std::size_t by = 0; by < kSectors; ++by) {
    const double cosine = std::cos(
        std::max(0.0, static_cast<double>(std::min(by, kSectors - by)) - 1.001) * kAngle);
    for (std::size_t i = 0; i < kSectors; ++i) {
      const std::size_t j = (i + by) % kSectors;
      const double far = std::max(reach[i], reach[j]);
      const double near = std::max(std::min(reach[i], reach[j]), far * cosine);
      step[i][j] =
          by > kSectors / 2 + 1 ? kNever : far * far + near * (near - 2 * far * cosine);
    }
  }
  for (std::size_t i = 0; i < kSectors; ++i) {
    for (std::size_t j = i; j < kSectors; ++j) {
      for (std::size_t k = std::max(j, i + 1); k < kSectors && step[i][j] < limit; ++k)
        limit = std::min(limit, std::max({step[i][j], step[j][k], step[k][i]}));
    }
  }
  return limit;
}

}  // namespace

std::optional<Edge> FaceEnds::find(Span<Index> cells) {
  measure(cells);
  const Point& start = cloud_.mesh.points[longest_[0]];
  const Point& end = cloud_.mesh.points[longest_[1]];
  const double longest = square(end - start);
  const double allowed =
      cloud_.graph.threshold() / cloud_.graph.points().distance(longest_[0], longest_[1]);
  const double last = (1 + 3 * kRoom) * longest * std::min(1.0, allowed * allowed);
  double first = std::max(0.75 * (1 - kRoom) * longest, uncovered_);
  const bool wide = corners_.size() >= kWideFace;
  if (wide && first <= last) {
    first = std::max(
        first, (1 - 1e-6) * covering_length(cloud_.mesh, 0.5 * (start + end), longest));
  }
  std::optional<CornerTree> tree;
  if (corners_.size() > Chords::kFewCorners) tree.emplace(cloud_.mesh, corners_);
  // Stretches overlap, since only the graph orders chords of nearly one length.
  for (double until = 0; until < last && first <= last; first = (1 - 3 * kRoom) * until) {
    until = wide ? std::min(last, kGrowth * first) : last;
    found_.clear();
    if (tree) {
      chords_.search(*tree, {first, until}, wide, found_);
    } else {
      chords_.search(corners_, {first, until}, found_);
    }
    if (cloud_.steps_left < 0) return std::nullopt;
    std::sort(found_.begin(), found_.end(),
              [](const SplitChord& a, const SplitChord& b) { return a.edge < b.edge; });
    for (const SplitChord& chord : found_) {
      if (chord.length > (1 - kRoom) * until) break;
      // With four corners, the quadrilateral is the face.
      const std::optional<int> turns = corners_.size() == 4 ? 1 : winding(chord);
      if (!turns) return std::nullopt;
      if (*turns != 0) return chord.edge;
    }
  }
  if (allowed > 1 + kRoom) return std::nullopt;
  return Edge::opening(kNever);
}

// The centre of a cell's circle lies in the cell's own face, since every edge between the
// two has a corner of the cell in its lune. A triangle that covers the centre has a side
// of at least sqrt(3) times the radius.
void FaceEnds::measure(Span<Index> cells) {
  const Delaunay<2>& mesh = cloud_.mesh;
  corners_.resize(3 * cells.size());
  std::size_t count = 0;
  double longest = 0;
  double largest = 0;
  Index roomiest = cells[0];
  for (const Index cell : cells) {
    const std::array<Vertex, 3>& own = mesh.cells[cell].corners;
    double product = 1;
    for (std::size_t k = 0; k < 3; ++k) {
      corners_[count] = own[k];
      count += std::exchange(last_face_[own[k]], cells[0]) != cells[0] ? 1 : 0;
      const std::array<Vertex, 2> side{own[k], own[(k + 1) % 3]};
      const double length = square(mesh.points[side[0]] - mesh.points[side[1]]);
      product *= length;
      longest_ = length > longest ? side : longest_;
      longest = std::max(longest, length);
    }
    const Point& first = mesh.points[own[0]];
    // About the squared diameter. Any cell would do, so rounding does no harm.
    const double circle =
        product / square(cross(mesh.points[own[1]] - first, mesh.points[own[2]] - first));
    roomiest = circle > largest ? cell : roomiest;
    largest = std::max(largest, circle);
  }
  corners_.resize(count);
  corner_ = mesh.points[mesh.cells[roomiest].corners[0]];
  to_centre_ = mesh.sphere(mesh.cells[roomiest].corners).centre;
  uncovered_ = 3 * (1 - kRoom) * square(to_centre_);
}

// Counts the crossings of a ray from the centre. An edge that is too short to be part of
// a covering triangle crosses as its walls do. Gives nothing if the work runs out, or if
// the face is so thin that a wall passes the centre within rounding.
std::optional<int> FaceEnds::winding(const SplitChord& chord) {
  const Vec<Point>& points = cloud_.mesh.points;
  sides_.clear();
  for (std::size_t k = 0; k < 4; ++k) {
    sides_.emplace_back(cloud_.name[chord.quadrilateral[k]],
                        cloud_.name[chord.quadrilateral[(k + 1) % 4]]);
  }
  int turns = 0;
  while (!sides_.empty()) {
    const auto [u, v] = sides_.back();
    sides_.pop_back();
    if (square(points[u] - points[v]) >= uncovered_) {
      checkpoint();
      if ((cloud_.steps_left -= kStepsPerWaypoint) < 0) return std::nullopt;
      const Vertex waypoint = cloud_.graph.waypoint(cloud_.graph.edge(u, v));
      if (waypoint != kNone) {
        sides_.insert(sides_.end(), {{u, waypoint}, {waypoint, v}});
        continue;
      }
    }
    const Point from = points[u] - corner_ - to_centre_;
    const Point to = points[v] - corner_ - to_centre_;
    if ((from.y > 0) == (to.y > 0)) continue;
    const double side = cross(from, to).z;
    if (dot(from, to) <= 0 &&
        side * side <= kCentreError * kCentreError * uncovered_ * square(to - from))
      return std::nullopt;
    // An edge that does not pass the centre has both ends on one side of it.
    if (dot(from, to) <= 0 ? (side > 0) == (to.y > 0) : from.x + to.x > 0)
      turns += to.y > 0 ? 1 : -1;
  }
  return turns;
}

}  // namespace barmatch
