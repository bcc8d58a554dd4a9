#include "core/cubical/loops.h"

#include "core/loops/rims.h"

namespace barmatch {
namespace {

// Its vertices are sites, and its steps lie between cubes until they are subdivided.
class VoxelLoops final : public LoopGraph {
 public:
  VoxelLoops(const Grid& grid, Field field, EdgeFlow& flow, const CellHomology& homology)
      : grid_(grid), flow_(flow), reader_(homology, field) {}

  Vertex size() const override { return grid_.sites(); }
  Vertex inner(Vertex callers) const override { return grid_.site_of_pixel(callers); }
  void arcs(Vertex from, double scale, Vec<Arc>& out) override {
    for (Index k = 0; k < 6; ++k) {
      const bool forwards = k % 2 == 0;
      if (!forwards && from < grid_.stride(k / 2)) continue;
      const Cube edge = grid_.step(grid_.vertex_at(from), k / 2, forwards);
      if (grid_.time(edge) <= scale)
        out.push_back({grid_.site(grid_.step(edge, k / 2, forwards)), edge, forwards, 1});
    }
  }
  void classify(Index edge, double scale, Column& out) override {
    flow_.add(edge, 1, out);
    reader_.express(out, scale);
  }
  // A step has its edge as `from`, and as `to` 1 if it goes backwards.
  void append_step(Vertex /*from*/, const Arc& arc, Loop& out) const override {
    out.push_back({arc.edge, arc.forwards ? 0U : 1U, 1});
  }

 private:
  const Grid& grid_;
  EdgeFlow::Reader flow_;
  CellHomology::Reader reader_;
};

Loop between_pixels(const Grid& grid, Field field, const Loop& edges) {
  Chains chains(2);
  Vec<Vertex> flag;
  for (const Step& step : edges)
    subdivide(grid, field, step.from, field.sign(step.to), flag, chains);
  chains.close_collected(field);
  return steps_of(chains, 0);
}

}  // namespace

void subdivide(const Grid& grid, Field field, Cube cube, Coefficient value,
               Vec<Vertex>& flag, Chains& out) {
  if (out.width == 2 && !grid.image().pixels_are_cells) {
    // Between two pixels, an edge is its own subdivision.
    const std::array<Index, 2> ends = grid.pixels_at(cube);
    return out.add({ends.data(), 2}, value, field, [](Vertex v) { return v; });
  }
  const Index owner = grid.owner(cube);
  if (!flag.empty() && flag.back() == owner) return;
  flag.push_back(owner);
  if (flag.size() == out.width) out.add(flag, value, field, [](Vertex v) { return v; });
  grid.for_each_facet(cube, [&](Cube facet, Index sign) {
    subdivide(grid, field, facet, field.multiply(value, field.sign(sign)), flag, out);
  });
  flag.pop_back();
}

std::vector<Loop> pixel_rims(const Grid& grid, Field field, const Side& side,
                             Span<LoopTask> tasks) {
  const auto time = [&](Index site) { return grid.time(grid.top_at(site)); };
  const auto wall_of = [&](Index site, Index k) {
    return grid.step(grid.top_at(site), k / 2, k % 2 == 0);
  };
  const auto each_wall = [&](Index site, const auto& visit) {
    for (Index k = 0; k < 4; ++k) {
      const Cube other = grid.step(wall_of(site, k), k / 2, k % 2 == 0);
      visit(k, grid.time(wall_of(site, k)), grid.holds(other) ? grid.site(other) : kNone);
    }
  };
  Rims rims(grid.sites(), time, each_wall);
  std::vector<Loop> loops;
  for (const auto [bar, scale] : tasks) {
    Loop edges;
    rims.trace(static_cast<Index>(side.voids.marks[bar]), scale,
               side.degrees[1].bars[bar].death, [&](Index site, Index k) {
                 edges.push_back({wall_of(site, k), (k / 2 + k) % 2, 1});
               });
    loops.push_back(between_pixels(grid, field, edges));
  }
  return loops;
}

// The bars of a mask are all equal, and each should keep its own place.
std::vector<Loop> voxel_loops(const Grid& grid, Field field, const Barcode& barcode,
                              Span<LoopTask> tasks, EdgeFlow& flow,
                              const CellHomology& homology) {
  std::vector<Loop> loops = search_loops(barcode, tasks, field, true, [&] {
    return std::make_unique<VoxelLoops>(grid, field, flow, homology);
  });
  for (Loop& loop : loops) loop = between_pixels(grid, field, loop);
  return loops;
}

}  // namespace barmatch
