#include "core/flag/plane.h"

#include <map>
#include <utility>

#include "core/base/parallel.h"
#include "core/flag/face_ends.h"

namespace barmatch {
namespace {

// The result relies on these. A point x in the disc on an edge (u, v) of length r is
// nearer to v than u is, by at least |x - u|^2 / 2r. That stands out from rounding unless
// x is within kClose r of u. So only an edge with such a close point at an end can have
// an empty link without being a Delaunay edge, and then one next to it has no point kDeep
// r into its lune.
constexpr double kClose = 1e-7;
constexpr double kDeep = 1e-6;
// Beyond so many edges in doubt for each point, the tree sweep is the quicker.
constexpr std::size_t kDoubtsPerPoint = 1000;
// Below this length, in the frame of the triangulation, products could underflow.
constexpr double kShortest = 1e-40;
// An angle whose computed cosine is above this is truly under 60 degrees.
constexpr double kSharpCosine = 0.501;

class PlaneSweep {
 public:
  PlaneSweep(const Cloud& cloud, const PointGraph& graph, Span<Vertex> order, Field field)
      : graph_(graph),
        mesh_(cloud, Frame(cloud), {}, order),
        field_(field),
        name_(mesh_.order.size(), kNone) {
    // A later copy of a point has no edge that matters but the one to the first copy.
    for (Vertex v = 0; v < order.size(); ++v) {
      Vertex& first = name_[mesh_.inner[order[v]]];
      if (first == kNone) {
        first = v;
      } else {
        walls_.push_back({graph.edge(first, v), kNone, kNone});
      }
    }
  }

  std::optional<PlaneCells> run(std::int64_t steps) && {
    is_wall_.assign(mesh_.cells.size(), 0);
    if (!has_all_walls()) return std::nullopt;
    find_empty_links();
    if (!find_ends(steps)) return std::nullopt;
    return list_cells();
  }

 private:
  struct Wall {
    Edge edge;
    // The cells to its left and right, as seen from its low end. A wall between two
    // copies of a point has kNone.
    Index left;
    Index right;
  };
  struct FaceEnd {
    Edge chord;
    Index face;  // One of its cells, the root among `faces_`.
  };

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

  // The lengths between which rounding may empty the link of an edge at a vertex.
  using Doubts = std::map<Vertex, std::pair<double, double>>;

  // Whether rounding has made a wall of no edge that the triangulation lacks.
  bool has_all_walls() const {
    Vec<double> shortest(name_.size(), kNever);
    double longest = 0;
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) {
      checkpoint(cell);
      // Each side at a point starts there in one of its two cells.
      for (Index k = 0; k < 3; ++k) {
        const std::array<Vertex, 2> side = side_of(cell, k);
        if (!is_real(side)) continue;
        shortest[side[0]] = std::min(shortest[side[0]], length_of(side));
        longest = std::max(longest, length_of(side));
      }
    }
    const double least = *std::min_element(shortest.begin(), shortest.end());
    if (least <= kShortest * kShortest) return false;
    if (least > kClose * kClose * longest) return true;
    Doubts doubts;
    Vertex witness = kNone;
    for_each_side(
        [&](Index /*cell*/, Index /*other*/, std::array<Vertex, 2> side, bool /*wall*/) {
          if (!is_real(side)) return;
          if (shortest[side[0]] > shortest[side[1]]) std::swap(side[0], side[1]);
          if (shortest[side[0]] <= kClose * kClose * length_of(side))
            add_doubts(name_[side[0]], name_[side[1]], witness, doubts);
        });
    return doubts.empty() || are_settled(doubts);
  }

  // An edge next to (u, v) has an end at v or close to it. `witness` is the last point
  // that lay deep in a lune, as it mostly does in the next.
  void add_doubts(Vertex u, Vertex v, Vertex& witness, Doubts& doubts) const {
    const double length = graph_.points().distance(u, v);
    const Edge deep = Edge::between(u, v, (1 - kDeep) * length);
    if (witness != kNone && is_in_link(witness, deep)) return;
    witness = graph_.waypoint(deep);
    if (witness != kNone) return;
    Graph::Neighbours near{{0, v}};
    graph_.neighbours_at(v, 2 * kClose * length, near);
    for (const auto& [gap, end] : near) {
      auto& [least, most] = doubts.try_emplace(end, length, length).first->second;
      least = std::min(least, (1 - 5 * kClose) * length);
      most = std::max(most, (1 + 5 * kClose) * length);
    }
  }

  bool is_in_link(Vertex x, const Edge& edge) const {
    return graph_.edge(x, edge.low) < edge && graph_.edge(x, edge.high) < edge;
  }

  // Asks the graph about each edge in doubt, unless those are too many.
  bool are_settled(const Doubts& doubts) const {
    Vec<std::pair<Vertex, Vertex>> sides;
    for_each_side([&](Index /*cell*/, Index /*other*/, const std::array<Vertex, 2>& side,
                      bool /*wall*/) {
      for (const std::size_t k : {0, 1}) {
        if (is_real(side) && doubts.count(name_[side[k]]) > 0)
          sides.emplace_back(name_[side[k]], name_[side[1 - k]]);
      }
    });
    std::sort(sides.begin(), sides.end());
    std::size_t work = 0;
    Graph::Neighbours near;
    for (const auto& [v, lengths] : doubts) {
      near.clear();
      graph_.neighbours_at(v, lengths.second, near);
      if ((work += near.size()) > kDoubtsPerPoint * name_.size()) return false;
      Vertex witness = kNone;
      for (const auto& [time, u] : near) {
        checkpoint();
        const Edge edge = Edge::between(u, v, time);
        if (time < lengths.first || (witness != kNone && is_in_link(witness, edge)) ||
            std::binary_search(sides.begin(), sides.end(), std::pair(v, u)))
          continue;
        witness = graph_.waypoint(edge);
        if (witness == kNone) return false;
      }
    }
    return true;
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
    parallel_each(mesh_.cells.size(), 4096, [&](Index cell) {
      for (Index k = 0; k < 3; ++k) {
        const Index across = mesh_.cells[cell].across[k];
        if (across == kNone || across / 4 < cell || !is_real(side_of(cell, k))) continue;
        if (has_empty_link(side_of(cell, k),
                           {mesh_.cells[cell].corners[k],
                            mesh_.cells[across / 4].corners[across % 4]}))
          is_wall_[cell] |= 1 << k;
      }
    });
    faces_ = DisjointSets(mesh_.cells.size());
    for_each_side(
        [&](Index cell, Index other, const std::array<Vertex, 2>& side, bool wall) {
          if (!wall) return join_faces(cell, other);
          const Edge edge = graph_.edge(name_[side[0]], name_[side[1]]);
          if (edge.low != name_[side[0]]) std::swap(cell, other);
          walls_.push_back({edge, cell, other});
        });
  }

  void join_faces(Index cell, Index other) {
    const auto [first, second] = std::minmax({faces_.find(cell), faces_.find(other)});
    faces_.attach(second, first);
  }

  Index outer_face() {
    for (Index cell = 0;; ++cell) {
      const std::array<Vertex, 3>& corners = mesh_.cells[cell].corners;
      if (mesh_.is_far(*std::max_element(corners.begin(), corners.end())))
        return faces_.find(cell);
    }
  }

  template <class Visit>
  void for_each_side(const Visit& visit) const {
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) {
      checkpoint(cell);
      for (Index k = 0; k < 3; ++k) {
        const Index across = mesh_.cells[cell].across[k];
        if (across != kNone && across / 4 > cell)
          visit(cell, across / 4, side_of(cell, k), (is_wall_[cell] >> k) % 2 == 1);
      }
    }
  }

  // Returns false if the work runs out.
  bool find_ends(std::int64_t steps) {
    Vec<Index> start(mesh_.cells.size() + 1, 0);
    for (Index cell = 0; cell < mesh_.cells.size(); ++cell) ++start[faces_.find(cell)];
    for (Index face = 0, outer = outer_face(); face < mesh_.cells.size(); ++face) {
      if (start[face] > 0 && face != outer) ends_.push_back({{}, face});
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    Vec<Index> cells(mesh_.cells.size());
    for (Index cell = 0; cell < cells.size(); ++cell)
      cells[--start[faces_.find(cell)]] = cell;
    std::atomic<std::int64_t> steps_left{steps};
    std::atomic<bool> failed{false};
    PerWorker<FaceEnds> searches;
    parallel_for(
        ends_.size(), 256, [&](std::size_t first, std::size_t last, std::size_t worker) {
          FaceEnds& search =
              searches.get(worker, PlanarCloud{mesh_, graph_, name_, steps_left});
          for (; first < last && !failed; ++first) {
            const Index face = ends_[first].face;
            const std::optional<Edge> chord =
                search.find({&cells[start[face]], start[face + 1] - start[face]});
            if (!chord) failed = true;
            ends_[first].chord = chord.value_or(Edge());
          }
        });
    return !failed;
  }

  // A wall past the threshold never enters, so the faces on its sides are one. Their
  // loops would have ended after it.
  PlaneCells list_cells() {
    for (const Wall& wall : walls_) {
      if (wall.edge.time == kNever) join_faces(wall.left, wall.right);
    }
    PlaneCells result;
    Vec<Index> numbers(mesh_.cells.size(), kNone);
    const Index outer = outer_face();
    for (const Index k :
         order_by(ends_.size(), [&](Index i) { return ends_[i].chord; })) {
      const auto [chord, face] = ends_[k];
      if (face == outer || faces_.find(face) != face) continue;
      numbers[face] = to_index(result.faces.times.size());
      result.faces.times.push_back(chord.time);
      if (chord.time < kNever) result.chords.push_back(chord);
    }
    const auto number = [&](Index cell) {
      return cell == kNone ? kNone : numbers[faces_.find(cell)];
    };
    for (Wall& wall : walls_) wall = {wall.edge, number(wall.left), number(wall.right)};
    SparseMatrix sides;
    for (const Wall& wall : gather(
             walls_, order_by(walls_.size(), [&](Index i) { return walls_[i].edge; }))) {
      if (wall.edge.time == kNever) break;
      result.walls.push_back(wall.edge);
      if (wall.left != wall.right && wall.left != kNone)
        sides.entries.push_back({wall.left, 1});
      if (wall.left != wall.right && wall.right != kNone)
        sides.entries.push_back({wall.right, field_.sign(1)});
      sides.close_column();
    }
    result.faces.boundaries = transposed(sides, result.faces.times.size());
    return result;
  }

  const PointGraph& graph_;
  Delaunay<2> mesh_;
  Field field_;
  Vec<Vertex> name_;  // For each corner of the triangulation, its point's first copy.
  Vec<std::uint8_t> is_wall_;  // For each cell, a bit for each side with an empty link.
  Vec<Wall> walls_;
  DisjointSets faces_{0};
  Vec<FaceEnd> ends_;
};

}  // namespace

std::optional<PlaneCells> sweep_plane(const Cloud& cloud, const PointGraph& graph,
                                      Span<Vertex> order, Field field,
                                      std::int64_t steps) {
  const Stage stage("collapse");
  return PlaneSweep(cloud, graph, order, field).run(steps);
}

}  // namespace barmatch
