#include "core/flag/plane.h"

#include <utility>

#include "core/geometry/bounds.h"
#include "core/geometry/delaunay.h"

namespace barmatch {
namespace {

// The result relies on these. Where no edge at a point is under kLocalRatio times
// another, and none at all under kGlobalRatio times the cloud's width, rounding cannot
// turn an inequality of the proofs. kRoom widens every other comparison with a bound.
constexpr double kLocalRatio = 1e-6;
constexpr double kGlobalRatio = 1e-12;
constexpr double kRoom = 1e-9;
// An angle whose computed cosine is above this is truly under 60 degrees.
constexpr double kSharpCosine = 0.501;

// These only bound the work. All large faces together may take so many steps, each
// of which visits one corner,
// and so many more for each point of the cloud: about the time that the tree sweep needs.
constexpr std::size_t kFirstSteps = 4000000;
constexpr std::size_t kStepsPerPoint = 500;
// Corners come in order of place. In a large face, a block of so many shares a box.
constexpr Index kBlock = 32;

// One thread's search for the chords of a face that have a disconnected link.
//
// The two halves of a lune are cliques, so the link is disconnected exactly if both hold
// a point, and no point of one is joined to a point of the other.
class Chords {
 public:
  // All threads add their work to `all_steps`.
  Chords(const Delaunay<2>& mesh, const PointGraph& graph, Span<Vertex> name,
         std::atomic<std::size_t>& all_steps)
      : mesh_(mesh), graph_(graph), name_(name), all_steps_(all_steps) {}

  // `longest` is the squared length of the face's longest Delaunay edge. Returns false if
  // the work runs out.
  bool search(Span<Vertex> corners, double longest, Cells& out) {
    corners_ = corners;
    points_.clear();
    for (const Vertex corner : corners) points_.push_back(mesh_.points[corner]);
    boxes_.clear();
    if (points_.size() > 2 * std::size_t{kBlock}) find_boxes();
    steps_ = corners.size() * corners.size() / 2;
    if (!can_pay()) return false;
    bridge_ = {0, 0};
    for (Index u = 0; u < corners.size(); ++u) {
      checkpoint(corners.size() > 64 ? 0 : 1);
      for (Index v = u + 1; v < corners.size(); ++v) {
        const double length = square(points_[u] - points_[v]);
        if (length >= 0.75 * (1 - kRoom) * longest && length <= (1 + kRoom) * longest)
          settle(u, v, length, out);
      }
      if (!can_pay()) return false;
    }
    return true;
  }

 private:
  bool can_pay() {
    return boxes_.empty() || (all_steps_ += std::exchange(steps_, 0)) <=
                                 kFirstSteps + kStepsPerPoint * name_.size();
  }

  Bounds box_of(Index corner) const { return {points_[corner], points_[corner]}; }

  void find_boxes() {
    for (Index x = 0; x < points_.size(); ++x) {
      if (x % kBlock == 0) boxes_.push_back(box_of(x));
      boxes_.back() = enclosing(boxes_.back(), box_of(x));
    }
  }

  Edge edge_of(Index a, Index b) const {
    return graph_.edge(name_[corners_[a]], name_[corners_[b]]);
  }

  // Whether two corners are joined before the chord. The graph decides what is close.
  bool joined(Index a, Index b) const {
    const double length = square(points_[a] - points_[b]);
    return length < (1 - kRoom) * length_ ||
           (length <= (1 + kRoom) * length_ && edge_of(a, b) < edge_of(u_, v_));
  }

  // The half of the lune that a corner is in, or kNone. A corner on the chord, of which
  // rounding may choose the half, is joined to both.
  Index half_of(Index x) const {
    if (x == u_ || x == v_ || !joined(x, u_) || !joined(x, v_)) return kNone;
    return cross(points_[v_] - points_[u_], points_[x] - points_[u_]).z > 0 ? 1 : 0;
  }

  // Lists the blocks that may hold a corner of each half.
  void find_blocks() {
    const Point& u = points_[u_];
    const Point& v = points_[v_];
    const Point way = v - u;
    for (Vec<Index>& blocks : blocks_) blocks.clear();
    for (Index block = 0; block < boxes_.size(); ++block) {
      const Bounds& box = boxes_[block];
      if (!may_join({u, u}, box) || !may_join({v, v}, box)) continue;
      const Point low = box.low - u;
      const Point high = box.high - u;
      const std::array<double, 2> ahead{way.x * low.y, way.x * high.y};
      const std::array<double, 2> behind{way.y * low.x, way.y * high.x};
      if (std::min(ahead[0], ahead[1]) <=
          std::max(behind[0], behind[1]) + kRoom * length_)
        blocks_[0].push_back(block);
      if (std::max(ahead[0], ahead[1]) >=
          std::min(behind[0], behind[1]) - kRoom * length_)
        blocks_[1].push_back(block);
    }
    steps_ += boxes_.size();
  }

  bool may_join(const Bounds& a, const Bounds& b) const {
    return nearest(a, b) <= (1 + 2 * kRoom) * length_;
  }

  void list_block(Index block, Index half) {
    for (Index x = block * kBlock; x < (block + 1) * kBlock && x < points_.size(); ++x) {
      if (half_of(x) == half) halves_[half].push_back(x);
    }
    steps_ += kBlock;
  }

  // In a large face this lists the smaller half whole. Of the other it lists the first
  // corner, and all that may be joined to the smaller.
  void list_halves() {
    for (Vec<Index>& half : halves_) half.clear();
    if (boxes_.empty()) {
      for (Index x = 0; x < points_.size(); ++x) {
        const Index half = half_of(x);
        if (half != kNone) halves_[half].push_back(x);
      }
      return;
    }
    find_blocks();
    const Index few = blocks_[0].size() < blocks_[1].size() ? 0 : 1;
    for (const Index block : blocks_[few]) list_block(block, few);
    if (halves_[few].empty()) return;
    Bounds box = box_of(halves_[few][0]);
    for (const Index x : halves_[few]) box = enclosing(box, box_of(x));
    for (const Index block : blocks_[1 - few]) {
      if (halves_[1 - few].empty() || may_join(box, boxes_[block]))
        list_block(block, 1 - few);
    }
  }

  // The corner of a half that is nearest to both ends of the chord and to another corner.
  Index most_central(const Vec<Index>& half, Index other) const {
    std::pair<double, Index> best{kNever, kNone};
    for (const Index x : half) {
      const auto from = [&](Index to) { return square(points_[x] - points_[to]); };
      best = std::min(best, {std::max({from(u_), from(v_), from(other)}), x});
    }
    return best.second;
  }

  // Central corners serve many chords, so it tries those before all pairs.
  bool find_bridge() {
    const std::size_t few = halves_[0].size() < halves_[1].size() ? 0 : 1;
    bridge_[few] = most_central(halves_[few], u_);
    bridge_[1 - few] = most_central(halves_[1 - few], bridge_[few]);
    if (joined(bridge_[0], bridge_[1])) return true;
    for (const Index a : halves_[0]) {
      steps_ += halves_[1].size();
      for (const Index b : halves_[1]) {
        if (joined(a, b)) return true;
      }
    }
    return false;
  }

  void settle(Index u, Index v, double length, Cells& out) {
    u_ = u;
    v_ = v;
    length_ = length;
    if (half_of(bridge_[0]) == 0 && half_of(bridge_[1]) == 1 &&
        joined(bridge_[0], bridge_[1]))
      return;
    list_halves();
    if (halves_[0].empty() || halves_[1].empty() || find_bridge()) return;
    const Edge edge = edge_of(u, v);
    if (edge.time == kNever) return;
    for (const Vec<Index>& half : halves_) out.add(edge, &name_[corners_[half[0]]]);
  }

  const Delaunay<2>& mesh_;
  const PointGraph& graph_;
  Span<Vertex> name_;
  std::atomic<std::size_t>& all_steps_;
  Span<Vertex> corners_;
  Vec<Point> points_;
  Vec<Bounds> boxes_;  // Of the blocks; empty in a small face.
  std::array<Vec<Index>, 2> blocks_;
  std::size_t steps_ = 0;  // Those that all_steps_ does not have yet.
  Index u_ = 0;
  Index v_ = 0;
  double length_ = 0;
  std::array<Vec<Index>, 2> halves_;
  std::array<Index, 2> bridge_{};  // The last two corners that joined the halves.
};

class PlaneSweep {
 public:
  PlaneSweep(const Cloud& cloud, const PointGraph& graph, Span<Vertex> order)
      : graph_(graph), mesh_(cloud, Frame(cloud)), name_(mesh_.order.size(), kNone) {
    // A later copy of a point has no edge that matters but the one to the first copy.
    for (Vertex v = 0; v < order.size(); ++v) {
      Vertex& first = name_[mesh_.inner[order[v]]];
      if (first == kNone) {
        first = v;
      } else {
        edges_.add(graph.edge(first, v));
      }
    }
  }

  std::optional<CriticalCells> run() && {
    if (!is_well_spaced()) return std::nullopt;
    find_empty_links();
    std::optional<Cells> triangles = search_faces();
    if (!triangles) return std::nullopt;
    edges_.sort();
    triangles->sort();
    return CriticalCells{std::move(edges_), std::move(*triangles)};
  }

 private:
  // Side k of a cell lies opposite corner k.
  std::array<Vertex, 2> side_of(Index cell, Index k) const {
    return {mesh_.cells[cell].corners[(k + 1) % 3],
            mesh_.cells[cell].corners[(k + 2) % 3]};
  }
  double length_of(const std::array<Vertex, 2>& side) const {
    return square(mesh_.points[side[0]] - mesh_.points[side[1]]);
  }
  bool is_real(const std::array<Vertex, 2>& side) const {
    return !mesh_.is_far(side[0]) && !mesh_.is_far(side[1]);
  }

  bool is_well_spaced() const {
    Vec<std::array<double, 2>> range(name_.size(), {kNever, 0});
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) {
      checkpoint(cell);
      for (Index k = 0; k < 3; ++k) {
        const std::array<Vertex, 2> side = side_of(cell, k);
        if (!is_real(side)) continue;
        auto& [shortest, longest] = range[side[0]];
        shortest = std::min(shortest, length_of(side));
        longest = std::max(longest, length_of(side));
      }
    }
    return std::all_of(range.begin(), range.end(), [](const std::array<double, 2>& ends) {
      return ends[0] >
             std::max(kLocalRatio * kLocalRatio * ends[1], kGlobalRatio * kGlobalRatio);
    });
  }

  // The tip of a lune sees the side under 60 degrees, and the rest of that half under
  // more. So if a corner sees it under less, then by the inscribed angle theorem the
  // triangle's circle, which is empty, holds that half. Otherwise the graph is asked.
  bool has_empty_link(const std::array<Vertex, 2>& side,
                      const std::array<Vertex, 2>& opposite) const {
    bool empty = true;
    for (const Vertex corner : opposite) {
      const Point a = mesh_.points[side[0]] - mesh_.points[corner];
      const Point b = mesh_.points[side[1]] - mesh_.points[corner];
      if (std::max(square(a), square(b)) < (1 - kRoom) * length_of(side)) return false;
      empty = empty && dot(a, b) > kSharpCosine * std::sqrt(square(a) * square(b));
    }
    const Vertex u = name_[side[0]];
    const Vertex v = name_[side[1]];
    return empty ||
           graph_.waypoint(Edge::between(u, v, graph_.points().distance(u, v))) == kNone;
  }

  // Each side is judged from the cell with the lower number. Edges past the threshold
  // still bound faces.
  void find_empty_links() {
    walls_.assign(mesh_.cells.size(), 0);
    parallel_each(mesh_.cells.size(), 4096, [&](Index cell) {
      for (Index k = 0; k < 3; ++k) {
        const Index across = mesh_.cells[cell].across[k];
        if (across == kNone || across / 4 < cell || !is_real(side_of(cell, k))) continue;
        if (has_empty_link(side_of(cell, k),
                           {mesh_.cells[cell].corners[k],
                            mesh_.cells[across / 4].corners[across % 4]}))
          walls_[cell] |= 1 << k;
      }
    });
    faces_ = DisjointSets(mesh_.cells.size());
    for_each_side(
        [&](Index cell, Index other, const std::array<Vertex, 2>& side, bool wall) {
          if (wall) {
            const Edge edge = graph_.edge(name_[side[0]], name_[side[1]]);
            if (edge.time < kNever) edges_.add(edge);
          } else if (faces_.find(cell) != faces_.find(other)) {
            faces_.attach(faces_.find(other), faces_.find(cell));
          }
        });
  }

  template <class Visit>
  void for_each_side(const Visit& visit) const {
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) {
      checkpoint(cell);
      for (Index k = 0; k < 3; ++k) {
        const Index across = mesh_.cells[cell].across[k];
        if (across != kNone && across / 4 > cell)
          visit(cell, across / 4, side_of(cell, k), (walls_[cell] >> k) % 2 == 1);
      }
    }
  }

  std::optional<Cells> search_faces() {
    // For each face, under the number of one of its cells. The outer face has kNever.
    Vec<double> longest(mesh_.cells.size(), 0);
    for_each_side(
        [&](Index cell, Index /*other*/, const std::array<Vertex, 2>& side, bool wall) {
          double& length = longest[faces_.find(cell)];
          if (!wall) length = std::max(length, is_real(side) ? length_of(side) : kNever);
        });
    Vec<Index> start(mesh_.cells.size() + 1, 0);
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) start[faces_.find(cell)] += 3;
    std::partial_sum(start.begin(), start.end(), start.begin());
    Vec<Vertex> corners(start.back());
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) {
      for (const Vertex corner : mesh_.cells[cell].corners)
        corners[--start[faces_.find(cell)]] = corner;
    }
    constexpr std::size_t kSliceSize = 2048;
    std::vector<Cells> found(longest.size() / kSliceSize + 1, Cells(2));
    std::atomic<bool> failed{false};
    std::atomic<std::size_t> looks{0};
    parallel_for(
        longest.size(), kSliceSize,
        [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
          Chords chords(mesh_, graph_, name_, looks);
          for (std::size_t face = first; face < last && !failed; ++face) {
            if (longest[face] == 0 || longest[face] == kNever) continue;
            Vertex* const own = corners.data() + start[face];
            std::sort(own, corners.data() + start[face + 1]);
            const auto count = static_cast<std::size_t>(
                std::unique(own, corners.data() + start[face + 1]) - own);
            if (!chords.search({own, count}, longest[face], found[first / kSliceSize]))
              failed = true;
          }
        });
    if (failed) return std::nullopt;
    Cells triangles(2);
    for (const Cells& part : found) triangles.append(part);
    return triangles;
  }

  const PointGraph& graph_;
  Delaunay<2> mesh_;
  Vec<Vertex> name_;  // The graph's vertex for each of the triangulation's.
  Cells edges_{1};
  Vec<std::uint8_t> walls_;  // For each cell, a bit for each side with an empty link.
  DisjointSets faces_{0};
};

}  // namespace

std::optional<CriticalCells> sweep_plane(const Cloud& cloud, const PointGraph& graph,
                                         Span<Vertex> order) {
  const Stage stage("collapse");
  return PlaneSweep(cloud, graph, order).run();
}

}  // namespace barmatch
