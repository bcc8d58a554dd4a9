#include "core/geometry/delaunay.h"

#include <utility>

#include "core/geometry/order.h"

namespace barmatch {
namespace {

// The largest power of two, up to 1, of which all coordinates are multiples, if that is
// not tiny.
double lattice_unit_of(Span<Point> points) {
  double steps = 1;
  for (const Point& point : points) {
    for (const double x : {point.x, point.y, point.z}) {
      while (x * steps != std::floor(x * steps)) {
        steps *= 2;
        if (steps > 0x1p40) return 0;
      }
    }
  }
  return 1 / steps;
}

}  // namespace

Frame::Frame(const Cloud& cloud) {
  std::array<double, 3> origin{};
  double largest = 0;
  for (std::size_t k = 0; k < cloud.dimensions && cloud.size > 0; ++k) {
    const double* const column = cloud.values.begin() + k * cloud.size;
    const auto [low, high] = std::minmax_element(column, column + cloud.size);
    // Numbers within a factor of 2 of each other subtract exactly (Sterbenz's lemma).
    if ((*low > 0 && *high <= 2 * *low) || (*high < 0 && *low >= 2 * *high))
      origin[k] = *low;
    largest =
        std::max({largest, std::abs(*low - origin[k]), std::abs(*high - origin[k])});
  }
  origin_ = {origin[0], origin[1], origin[2]};
  const int shift = largest == 0 ? 0 : std::min(1000, -std::ilogb(largest));
  scale_ = std::ldexp(1.0, shift);
}

template <std::size_t D>
Index Delaunay<D>::locate(const Point& point, Index from,
                          const Predicates& predicates) const {
  for (std::size_t entered = D + 1, k = 0; k <= D;) {
    const Cell& cell = cells[from];
    Corners<D + 1> moved = corners(cell);
    for (k = 0; k <= D; ++k) {
      if (k == entered) continue;
      const Point* const own = std::exchange(moved[k], &point);
      if (predicates.orientation(moved) < 0) break;
      moved[k] = own;
    }
    if (k > D) break;
    if (cell.across[k] == kNone) return kNone;
    from = cell.across[k] / 4;
    entered = cell.across[k] % 4;
  }
  return from;
}

// Bowyer and Watson's insertion. A point on a cell's sphere leaves that cell alone, as if
// each point were lifted infinitesimally higher than those before it. That is a symbolic
// perturbation, so no cell is flat and every walk ends.
template <std::size_t D>
class Delaunay<D>::Builder {
 public:
  explicit Builder(Delaunay& mesh)
      : mesh_(mesh), cells_(mesh.cells), predicates_(mesh.lattice_unit, &work_) {
    marks_.reserve(cells_.capacity());
    marks_.push_back(0);
  }

  // Returns the vertex at this one's place: itself, or an earlier one.
  Vertex insert(Vertex v) {
    const Point& point = mesh_.points[v];
    last_ = mesh_.locate(point, last_, predicates_);
    for (const Vertex u : cells_[last_].corners) {
      if (mesh_.points[u] == point) return u;
    }
    stamp_ += 2;
    dig_cavity(v);
    fill_cavity();
    return v;
  }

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

  void dig_cavity(Vertex v) {
    const Point& point = mesh_.points[v];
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
            mark = stamp_ +
                   (predicates_.conflicts(mesh_.corners(cells_[other]), point) ? 1 : 0);
            if (mark > stamp_) free_.push_back(other);
          }
          if (mark > stamp_) continue;
        }
        fresh_.push_back({cell, k});
        fresh_.back().cell.corners[k] = v;
      }
    }
  }

  // New cells find each other by the corners that they share beside the new vertex.
  void fill_cavity() {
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
  std::uint64_t work_ = 0;
  Predicates predicates_;
  Vec<Index> marks_;  // stamp_ for a cell that was tested, and one more if it conflicts.
  Index stamp_ = 0;
  Index last_ = 0;
  Vec<Index> free_;
  Vec<Fresh> fresh_;
  Vec<Ridge> ridges_;
};

template <std::size_t D>
Delaunay<D>::Delaunay(const Cloud& cloud, const Frame& frame, const MeshBudget& budget) {
  const Stage stage("triangulation");
  order = coordinate_order(Points(cloud), 2);
  inner.resize(cloud.size);
  points.reserve(cloud.size + D + 1);
  for (const Vertex v : order) points.push_back(frame.of(point_of(cloud, v)));
  lattice_unit = lattice_unit_of(points);
  if (D == 2) points.insert(points.end(), {{-32, -32, 0}, {32, -32, 0}, {0, 32, 0}});
  if (D == 3)
    points.insert(points.end(),
                  {{32, 32, 32}, {-32, 32, -32}, {32, -32, -32}, {-32, -32, 32}});
  cells.reserve((D == 2 ? 2 : 7) * points.size());
  Cell& all = cells.emplace_back();
  std::iota(all.corners.begin(), all.corners.end(), cloud.size);
  all.across.fill(kNone);

  // Random rounds of growing size bound the expected work, and within a round the order
  // of place keeps the walks short (Amenta, Choi and Rote 2003).
  std::array<Vec<Vertex>, 22> rounds;
  for (Vertex v = 0; v < cloud.size; ++v)
    rounds[lowest_bit(scramble(v) | Word{1} << 63) / 3].push_back(v);
  Builder builder(*this);
  std::size_t done = 0;
  for (std::size_t round = rounds.size(); round-- > 0;) {
    for (const Vertex v : rounds[round]) {
      if (++done % 256 == 0) stage.report(done, cloud.size);
      inner[order[v]] = builder.insert(v);
      if (builder.is_over(budget, done)) {
        cells.clear();
        return;
      }
    }
  }
  builder.close_gaps();
}

template class Delaunay<2>;
template class Delaunay<3>;

}  // namespace barmatch
