// The tight loops of a flag filtration.
#include "core/flag/side.h"
#include "core/geometry/lattice.h"
#include "core/loops/search.h"

namespace barmatch {

class FlagSide::Loops final : public LoopGraph {
 public:
  explicit Loops(const FlagSide& side)
      : side_(side),
        position_(positions_in(side.plan_.order, side.plan_.order.size())),
        flow_(*side.graph_, rule_for(side.settings_), side.settings_.field, 1,
              side.cocycles_[0].generators, Flow::Terms::nonzero),
        classes_(flow_, side.cocycles_[0].module),
        bars_(side.cocycles_[0].module) {}

  Vertex size() const override { return side_.graph_->size(); }
  Vertex inner(Vertex callers) const override { return position_[callers]; }

  // Beyond the nearest, an edge is left out if a triangle of earlier edges replaces it.
  void arcs(Vertex from, double scale, Vec<Arc>& out) override {
    near_.clear();
    side_.graph_->neighbours_at(from, scale, near_);
    if (near_.size() > kCrowded && side_.has_lengths_) thin_out();
    std::sort(near_.begin(), near_.end());
    for (const auto& [time, to] : near_) {
      const auto replaces = [&, time = time, to = to](const Arc& arc) {
        return side_.graph_->time(arc.to, to) < time &&
               side_.graph_->time(from, arc.to) < time;
      };
      if (out.size() >= kNearest && std::any_of(out.begin(), out.end(), replaces))
        continue;
      const std::array<Vertex, 2> ends{std::min(from, to), std::max(from, to)};
      // A step between repeats of a point must cost something too.
      const double length = side_.has_lengths_ ? std::max(time, 1e-9 * scale) : 1;
      out.push_back({to, edges_.number(ends.data()), from < to, length});
    }
  }

  void classify(Index edge, double scale, Column& out) override {
    const Index number = flow_.follow(edges_[edge])[0];
    classes_.quotient.advance(scale);
    classes_.add(number, 1, out);
    bars_.express(classes_.quotient, out);
  }

  void append_step(Vertex from, const Arc& arc, Loop& out) const override {
    out.push_back({side_.plan_.order[from], side_.plan_.order[arc.to], 1});
  }

 private:
  static constexpr std::size_t kNearest = 12;
  static constexpr std::size_t kCrowded = 512;
  static constexpr std::size_t kSampled = 64;

  // Keeps a sample of the neighbours. All vertices draw it by one random order, so the
  // whole search stays among few of them.
  void thin_out() {
    const std::uint64_t cut = UINT64_MAX / near_.size() * kSampled;
    const auto is_left_out = [cut](const auto& near) {
      return scramble(near.second) > cut;
    };
    near_.erase(std::remove_if(near_.begin(), near_.end(), is_left_out), near_.end());
  }

  const FlagSide& side_;
  Vec<Index> position_;
  Flow flow_;
  Classes classes_;
  BarReader bars_;
  SimplexTable edges_{2};
  Graph::Neighbours near_;
};

std::vector<Loop> FlagSide::tight_loops(Span<LoopTask> tasks) const {
  return search_loops(degrees[1], tasks, settings_.field, false,
                      [&] { return std::make_unique<Loops>(*this); });
}

// An edge joins the nearest copies of its ends.
Vec<double> RipsFiltration::ways(const std::vector<Loop>& loops) const {
  Vec<double> ways;
  if (data_.box.empty()) return ways;
  const Lattice lattice(data_);
  for (const Loop& loop : loops) {
    for (const Step& step : loop) lattice.append_step(data_, step.from, step.to, ways);
  }
  return ways;
}

}  // namespace barmatch
