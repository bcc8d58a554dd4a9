// The triangulation of a torus, from one of the plane or of space.
//
// The points are triangulated with their copies in a thin margin round the box. Then each
// cell at a point is checked: if a missing copy lies in its sphere, that is inserted too.
// So a large void gets the few copies that bound it, and no wider margin. At the end all
// cells at the points are cells of the infinite triangulation, and one translate of each
// is kept.
#include "core/base/parallel.h"
#include "core/geometry/ball_tree.h"
#include "core/geometry/delaunay_builder.h"

namespace barmatch {

template <std::size_t D>
class Delaunay<D>::Copier {
 public:
  Copier(Delaunay& mesh, const Frame& frame)
      : mesh_(mesh),
        frame_(frame),
        size_(to_index(mesh.order.size())),
        tree_({mesh.points.data(), size_},
              {mesh.radii.data(), mesh.radii.empty() ? 0 : size_}, frame),
        builder_(mesh, true) {
    mesh.next_copy_.assign(mesh.points.size(), kNone);
    for (const double radius : mesh.radii) largest_ = std::max(largest_, radius);
  }

  void run() {
    insert_with_margin();
    Vec<std::uint8_t> doubted(mesh_.cells.size());
    parallel_each(doubted.size(), 4096, [&](Index cell) {
      doubted[cell] = own_corner(cell) != kNone && !is_within_margin(cell) ? 1 : 0;
    });
    for (Index cell = 0; cell < doubted.size(); ++cell) {
      if (doubted[cell] != 0) pending_.push_back(cell);
      while (!pending_.empty()) check_last();
    }
    keep_one_translate();
  }

 private:
  // The width of the margin, in mean spacings of the points. It only steers the speed.
  static constexpr double kMargin = 1.6;
  // Powers within this share of a sphere's size count as ties. A needless copy does no
  // harm.
  static constexpr double kDoubt = 1e-9;

  // Of equal balls the first stands for all, so that every copy of it has one name.
  Vec<Vertex> distinct_points() {
    const auto key = [&](Vertex v) {
      const Point& p = mesh_.points[v];
      return std::pair(p.x, std::array{p.y, p.z, mesh_.radius(v)});
    };
    Vertex first = kNone;
    for (const Vertex v : order_by(size_, key)) {
      if (first == kNone || key(first) != key(v)) first = v;
      mesh_.inner[mesh_.order[v]] = first;
    }
    Vec<Vertex> distinct;
    for (Vertex v = 0; v < size_; ++v) {
      if (is_first(v)) distinct.push_back(v);
    }
    return distinct;
  }
  bool is_first(Vertex v) const { return mesh_.inner[mesh_.order[v]] == v; }

  template <class Visit>
  static void for_each_adjacent_cell(const Visit& visit) {
    for (std::int32_t k = 0; k < (D == 2 ? 9 : 27); ++k) {
      const Shift shift{k % 3 - 1, k / 3 % 3 - 1, D == 2 ? 0 : k / 9 - 1};
      if (!(shift == Shift{0, 0, 0})) visit(shift);
    }
  }

  void insert_with_margin() {
    const Stage stage("copies");
    const Vec<Vertex> distinct = distinct_points();
    const Point base = cross(frame_.vector(0), frame_.vector(1));
    const double volume = std::abs(D == 2 ? base.z : dot(base, frame_.vector(2)));
    const double width = kMargin * std::pow(volume / size_, 1.0 / D);
    for (std::size_t k = 0; k < D; ++k) {
      steepness_[k] = std::sqrt(square(frame_.dual(k)));
      margins_[k] = std::min(0.9, width * steepness_[k]);
    }
    std::size_t done = 0;
    for (const Vec<Vertex>& round : Builder::rounds_of(distinct)) {
      for (const Vertex v : round) {
        if (++done % 256 == 0) stage.report(done, size_);
        builder_.insert(v);
      }
      Vec<Vertex> near_walls;
      for (const Vertex v : round) {
        if (!is_within(mesh_.points[v], 2 * width)) near_walls.push_back(v);
      }
      for_each_adjacent_cell([&](const Shift& shift) {
        const Point way = frame_.translation(shift);
        for (const Vertex v : near_walls) {
          // The margin that is filled is a little wider than the one relied on.
          const Point place = mesh_.points[v] + way;
          if (is_within(place, -1e-6 * width)) add_copy(v, place, nullptr);
        }
      });
    }
  }

  // Whether a ball lies within the cell and its margin.
  bool is_within(const Point& centre, double radius) const {
    for (std::size_t k = 0; k < D; ++k) {
      const double out = std::abs(dot(frame_.dual(k), centre) - 0.5) - 0.5;
      if (!(out + radius * steepness_[k] < margins_[k])) return false;
    }
    return true;
  }

  void add_copy(Vertex v, const Point& place, Vec<Index>* made) {
    checkpoint(mesh_.points.size());
    const Vertex copy = to_index(mesh_.points.size());
    mesh_.points.push_back(place);
    if (!mesh_.radii.empty()) mesh_.radii.push_back(mesh_.radii[v]);
    mesh_.originals_.push_back(v);
    mesh_.next_copy_.push_back(std::exchange(mesh_.next_copy_[v], copy));
    builder_.insert(copy, made);
  }

  // A corner that is no copy and not far, or kNone.
  Vertex own_corner(Index cell) const {
    const auto& corners = mesh_.cells[cell].corners;
    const Vertex v = *std::min_element(corners.begin(), corners.end());
    return v < size_ && !builder_.is_removed(cell) ? v : kNone;
  }

  // A sphere by its centre, the power there of its corners, and the doubt about that.
  struct Orthosphere {
    Point centre;
    double power;
    double doubt;
  };
  Orthosphere sphere_of(Index cell) const {
    const auto& corners = mesh_.cells[cell].corners;
    const Sphere sphere = mesh_.sphere(corners);
    return {mesh_.points[corners[0]] + sphere.centre,
            heavier(sphere.radius, mesh_.radius(corners[0])),
            kDoubt * (sphere.radius * sphere.radius + largest_ * largest_) +
                1e-14 * sphere.radius};
  }

  bool is_within_margin(Index cell) const {
    const Orthosphere sphere = sphere_of(cell);
    return is_within(sphere.centre,
                     std::sqrt(sphere.power + sphere.doubt + largest_ * largest_));
  }

  // Checks the last pending cell. If that brings a new copy, the cell stays pending,
  // under those that the copy has made.
  void check_last() {
    checkpoint();
    const Index cell = pending_.back();
    const Vertex own = own_corner(cell);
    if (own == kNone || is_within_margin(cell)) return pending_.pop_back();
    builder_.walk_from(cell);
    const Orthosphere sphere = sphere_of(cell);
    const std::size_t before = mesh_.points.size();
    if (!(std::sqrt(square(sphere.centre - mesh_.points[own])) <=
          1.01 * frame_.covering_radius())) {
      // The point's own copies bound its power cell, and keep the search near the box.
      for_each_adjacent_cell([&](const Shift& shift) {
        const Point place = mesh_.points[own] + frame_.translation(shift);
        if (mesh_.copy_at(own, place) == kNone) add_copy(own, place, &pending_);
      });
    } else {
      double limit = sphere.power + sphere.doubt;
      std::pair<Vertex, Point> deepest{kNone, {}};
      tree_.search(sphere.centre, limit, [&](Vertex v, const Point& place, double power) {
        if (!is_first(v) || mesh_.copy_at(v, place) != kNone) return;
        deepest = {v, place};
        limit = power;
      });
      if (deepest.first != kNone) add_copy(deepest.first, deepest.second, &pending_);
    }
    if (mesh_.points.size() == before) pending_.pop_back();
  }

  // The translate that is kept has an original as its lowest corner. Facets whose
  // neighbour is dropped find each other by their translate of that kind.
  void keep_one_translate() {
    Vec<Cell>& cells = mesh_.cells;
    Vec<Index> number(cells.size(), kNone);
    Index kept = 0;
    for (Index cell = 0; cell < cells.size(); ++cell) {
      checkpoint(cell);
      if (own_corner(cell) == kNone) continue;
      if (mesh_.sorted(cells[cell].corners)[0] < size_) number[cell] = kept++;
    }
    Vec<std::pair<std::array<Vertex, D>, Index>> loose;
    for (Index cell = 0; cell < cells.size(); ++cell) {
      checkpoint(cell);
      if (number[cell] == kNone) continue;
      Cell& own = cells[number[cell]] = cells[cell];
      for (Index k = 0; k <= D; ++k) {
        const Index other = own.across[k] == kNone ? kNone : number[own.across[k] / 4];
        if (other != kNone) {
          own.across[k] = 4 * other + own.across[k] % 4;
          continue;
        }
        std::array<Vertex, D> v = mesh_.sorted(mesh_.facet_corners(4 * number[cell] + k));
        for (std::size_t i = D; i-- > 0;) v[i] = mesh_.seen_from(v[0], v[i]);
        loose.emplace_back(v, 4 * number[cell] + k);
      }
    }
    cells.resize(kept);
    std::sort(loose.begin(), loose.end());
    for (std::size_t k = 0; k < loose.size(); ++k) {
      if ((k ^ 1) >= loose.size() || loose[k].first != loose[k ^ 1].first)
        throw std::logic_error("the cells of a box do not fit together");
      cells[loose[k].second / 4].across[loose[k].second % 4] = loose[k ^ 1].second;
    }
    mesh_.is_glued_ = true;
  }

  Delaunay& mesh_;
  const Frame& frame_;
  Vertex size_;
  BallTree tree_;
  Builder builder_;
  double largest_ = 0;  // Of the radii.
  // For each vector: the share of it that a step of 1 can cover, and that of the margin.
  std::array<double, D> steepness_{};
  std::array<double, D> margins_{};
  Vec<Index> pending_;  // Cells to check. They may have been removed since.
};

template <std::size_t D>
void Delaunay<D>::triangulate_torus(const Frame& frame) {
  Copier(*this, frame).run();
}

template void Delaunay<2>::triangulate_torus(const Frame&);
template void Delaunay<3>::triangulate_torus(const Frame&);

}  // namespace barmatch
