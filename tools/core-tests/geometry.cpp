// The triangulation by itself, judged in exact arithmetic with no filter.
#include "check.h"
#include "core/geometry/delaunay.h"
#include "core/geometry/exact.h"

namespace checks {
namespace {

using Matrix = std::vector<std::vector<Exact>>;

Exact determinant(const Matrix& rows) {
  if (rows.empty()) return 1.0;
  Exact sum = 0.0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    Matrix minor;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i != k) minor.emplace_back(rows[i].begin() + 1, rows[i].end());
    }
    sum = sum + Exact(k % 2 == 0 ? 1.0 : -1.0) * rows[k][0] * determinant(minor);
  }
  return sum;
}

// The corners from `first` on as seen from a point, with their squared distances if
// `lifted`.
template <std::size_t Count>
Exact volume(const Corners<Count>& corners, std::size_t first, const Point& from,
             bool lifted) {
  Matrix rows;
  for (std::size_t k = first; k < Count; ++k) {
    const Triple<Exact> v{Exact(corners[k]->x) - from.x, Exact(corners[k]->y) - from.y,
                          Exact(corners[k]->z) - from.z};
    rows.push_back({v.x, v.y, v.z});
    rows.back().resize(Count - 1);
    if (lifted) rows.back().insert(rows.back().begin(), square(v));
  }
  return determinant(rows);
}

// Positive cells that fit together and fill the outer simplex once are a triangulation,
// and one that is Delaunay at each facet is Delaunay.
template <std::size_t D>
void check_triangulation(Random& random) {
  const examples::Owned cloud =
      examples::degenerate_cloud(random, random.below(D == 2 ? 150 : 40), D);
  const Frame frame(cloud.view());
  const Delaunay<D> mesh(cloud.view(), frame);
  Corners<D + 1> outer;
  for (std::size_t k = 0; k <= D; ++k) outer[k] = &mesh.points[cloud.shape.size + k];
  Exact unfilled = volume(outer, 1, *outer[0], false);
  Vec<std::uint8_t> used(mesh.points.size(), 0);
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    const auto& cell = mesh.cells[c];
    const Corners<D + 1> corners = mesh.corners(cell.corners);
    const Exact own = volume(corners, 1, *corners[0], false);
    expect(own.sign() > 0, "a positive cell");
    unfilled = unfilled - own;
    for (Index k = 0; k <= D; ++k) {
      used[cell.corners[k]] = 1;
      if (cell.across[k] == kNone) continue;
      const auto& other = mesh.cells.at(cell.across[k] / 4);
      expect(other.across.at(cell.across[k] % 4) == 4 * c + k, "mutual neighbours");
      auto swapped = cell.corners;
      const Vertex opposite = swapped[k] = other.corners.at(cell.across[k] % 4);
      expect(std::is_permutation(swapped.begin(), swapped.end(), other.corners.begin()),
             "a shared facet");
      if (cell.across[k] / 4 > c)
        expect(volume(corners, 0, mesh.points[opposite], true).sign() <= 0,
               "an empty sphere");
    }
  }
  expect(unfilled.sign() == 0, "the whole volume");
  for (Vertex v = 0; v < cloud.shape.size; ++v) {
    expect(used[mesh.inner[v]] == 1 &&
               mesh.points[mesh.inner[v]] == frame.of(point_of(cloud.view(), v)),
           "every point is a corner");
  }
}

void triangulations_are_valid(Random& random) {
  check_triangulation<2>(random);
  check_triangulation<3>(random);
}

void exact_numbers_do_not_round(Random& random) {
  for (int k = 0; k < 100; ++k) {
    const double a =
        std::ldexp(random.unit() - 0.5, -static_cast<int>(random.below(300))) / 3;
    const double b = (random.unit() - 0.5) / 7;
    expect(((Exact(a) + b) * (Exact(a) - b) - Exact(a) * a + Exact(b) * b).sign() == 0,
           "a product");
    expect((Exact(b) + a - b - a).sign() == 0 &&
               (Exact(b) + a - b).sign() == Exact(a).sign(),
           "a sum");
  }
}

}  // namespace

Tests geometry_tests() {
  return {{"triangulations are valid", triangulations_are_valid},
          {"exact numbers do not round", exact_numbers_do_not_round}};
}

}  // namespace checks
