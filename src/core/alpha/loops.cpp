// The tight loops of an alpha filtration.
#include <map>

#include "core/alpha/side.h"
#include "core/loops/rims.h"

namespace barmatch {

template <std::size_t D>
Step AlphaSide<D>::step_between(Vertex from, Vertex to, Coefficient value) const {
  const Point way = frame_.unit() * (mesh_.points[to] - mesh_.points[from]);
  return {mesh_.name(from), mesh_.name(to), value, {way.x, way.y, way.z}};
}

template <std::size_t D>
class AlphaSide<D>::Loops final : public LoopGraph {
 public:
  explicit Loops(const AlphaSide& side)
      : side_(side), mesh_(side.mesh_), reader_(side.loops_, side.field_) {}

  Vertex size() const override { return to_index(mesh_.order.size()); }
  Vertex inner(Vertex callers) const override { return mesh_.inner[callers]; }
  void arcs(Vertex from, double scale, Vec<Arc>& out) override {
    for (const auto [to, edge] : side_.skeleton_.around(from)) {
      if (side_.skeleton_.times[edge] > scale) continue;
      out.push_back({mesh_.original(to), edge, mesh_.is_lower(from, to),
                     std::sqrt(square(mesh_.points[to] - mesh_.points[from]))});
    }
  }
  void classify(Index edge, double scale, Column& out) override {
    out.push_back({edge, 1});
    reader_.express(out, scale);
  }
  void append_step(Vertex /*from*/, const Arc& arc, Loop& out) const override {
    const auto [low, high] = side_.skeleton_.ends[arc.edge];
    out.push_back(arc.forwards ? side_.step_between(low, high, 1)
                               : side_.step_between(high, low, 1));
  }

 private:
  const AlphaSide& side_;
  const Delaunay<D>& mesh_;
  CellHomology::Reader reader_;
};

// The wall of the deepest hole, or of a hole that meets its own copy; or else nothing.
template <std::size_t D>
Loop AlphaSide<D>::rim_on_torus(const LoopTask& task, Span<double> times,
                                Region& region) const {
  region.fill(voids.tree.seed[task.bar],
              [&](Index facet, const Point&) { return times[facet] > task.scale; });
  std::map<Vertex, std::vector<Point>> places;
  bool meets = false;
  Loop loop;
  region.for_each_wall(times, task.scale, [&](Index facet, const Point& shift) {
    const std::array<Vertex, D> ends = mesh_.facet_corners(facet);
    Step& step = loop.emplace_back(step_between(ends[0], ends[1], field_.sign(facet)));
    for (const std::size_t k : {0, 1}) {
      std::vector<Point>& copies = places[mesh_.name(ends[k])];
      const Point place = mesh_.points[ends[k]] + shift;
      const auto found = std::find(copies.begin(), copies.end(), place);
      step.copies.at(k) = static_cast<Index>(found - copies.begin());
      if (found == copies.end()) copies.push_back(place);
      meets = meets || copies.size() > 1;
    }
  });
  // The wall of a hole that runs round the torus does not close in the plane.
  std::map<std::pair<Vertex, Index>, bool> odd;
  for (const Step& step : loop) {
    odd[{step.from, step.copies[0]}] ^= true;
    odd[{step.to, step.copies[1]}] ^= true;
  }
  const bool closed =
      std::none_of(odd.begin(), odd.end(), [](const auto& end) { return end.second; });
  if (task.bar == degrees[1].deepest || (meets && closed)) return loop;
  return {};
}

// In the plane. A loop round the torus has no hole, and keeps its cycle.
template <std::size_t D>
std::vector<Loop> AlphaSide<D>::rims(Span<LoopTask> tasks) const {
  const Vec<double> tops = cell_times(mesh_, frame_);
  const Vec<double> times = facet_times(tops);
  const auto across = [&](Index facet) {
    return mesh_.cells[facet / 4].across[facet % 4];
  };
  Region region(mesh_);
  const auto time = [&](Index cell) { return cut(tops[cell]); };
  const auto each_wall = [&](Index cell, const auto& visit) {
    for (Index facet = 4 * cell; facet <= 4 * cell + D; ++facet)
      visit(facet, times[facet], across(facet) == kNone ? kNone : across(facet) / 4);
  };
  Rims rims(tops.size(), time, each_wall);
  std::optional<SparseMatrix> wrapping;
  std::vector<Loop> loops;
  for (const auto [bar, scale] : tasks) {
    Loop& loop = loops.emplace_back();
    const auto add = [&](Index facet, Coefficient value) {
      const std::array<Vertex, D> ends = mesh_.facet_corners(facet);
      loop.push_back(step_between(ends[0], ends[1], value));
    };
    if (bar + wraps_.classes.size() < degrees[1].bars.size()) {
      if (mesh_.is_torus()) loop = rim_on_torus({bar, scale}, times, region);
      if (!loop.empty()) continue;
      rims.trace(voids.tree.seed[bar], scale, degrees[1].bars[bar].death,
                 [&](Index /*cell*/, Index facet) { add(facet, field_.sign(facet)); });
      continue;
    }
    if (!wrapping) wrapping = void_cycles();
    for (const Entry& term : (*wrapping)[bar]) add(term.index, term.value);
  }
  return loops;
}

template <std::size_t D>
std::vector<Loop> AlphaSide<D>::tight_loops(Span<LoopTask> tasks) const {
  if (D == 2) return rims(tasks);
  std::vector<Loop> loops = search_loops(degrees[1], tasks, field_, false,
                                         [&] { return std::make_unique<Loops>(*this); });
  for (std::size_t k = 0; k < loops.size(); ++k) {
    if (!loops[k].empty()) continue;
    for (const Entry& term : loops_.cycles[tasks[k].bar]) {
      const auto [low, high] = skeleton_.ends[term.index];
      loops[k].push_back(step_between(low, high, term.value));
    }
  }
  return loops;
}

template std::vector<Loop> AlphaSide<2>::tight_loops(Span<LoopTask>) const;
template std::vector<Loop> AlphaSide<3>::tight_loops(Span<LoopTask>) const;

}  // namespace barmatch
