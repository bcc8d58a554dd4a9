// R's entry points for tight loops.
#include "core/flag/filtration.h"
#include "core/geometry/lattice.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

// The side's bar for each of the `wanted`: its `source` or, without those, the nearest.
Vec<LoopTask> loop_tasks(const Side& side, Span<Bar> wanted, Span<Index> source,
                         Span<double> scales) {
  const Span<Bar> bars = side.degrees.size() > 1 ? side.degrees[1].bars : Span<Bar>();
  const auto gap = [](double a, double b) { return a == b ? 0 : std::abs(a - b); };
  Vec<LoopTask> tasks;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    std::pair<double, Index> best{kNever, source.empty() ? kNone : source[k]};
    for (Index j = 0; source.empty() && j < bars.size(); ++j) {
      best = std::min(
          best,
          {gap(bars[j].birth, wanted[k].birth) + gap(bars[j].death, wanted[k].death), j});
    }
    if (best.second >= bars.size() ||
        !(bars[best.second].birth < bars[best.second].death))
      throw BadInput("The bars do not fit the data that they came with.");
    const Bar& bar = bars[best.second];
    tasks.push_back({best.second, std::clamp(scales[k], bar.birth,
                                             std::nextafter(bar.death, -kNever))});
  }
  return tasks;
}

List write_loops(const std::vector<Loop>& loops, Span<double> ways) {
  Vec<Index> sizes;
  Loop steps;
  for (const Loop& loop : loops) {
    sizes.push_back(to_index(loop.size()));
    steps.insert(steps.end(), loop.begin(), loop.end());
  }
  const auto column = [&](auto member, int offset) {
    return tabulate<Rcpp::IntegerVector>(steps.size(), [&](std::size_t k) {
      return static_cast<int>(steps[k].*member) + offset;
    });
  };
  return List::create(
      Named("size") = write_counts(sizes), Named("from") = column(&Step::from, 1),
      Named("to") = column(&Step::to, 1), Named("value") = column(&Step::value, 0),
      Named("piece") = column(&Step::piece, 1), Named("ways") = write_doubles(ways));
}

}  // namespace

// The steps of a tight loop for each of the `bars`, which have a `birth`, a `death`, a
// `scale` and perhaps a `source`. In a box, `ways` has the displacement of each step.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tight_loops(const Rcpp::List& filtration, const Rcpp::List& bars,
                           bool in_box, const Rcpp::List& control) {
  const auto input = read_filtration(filtration);
  const Cloud cloud = in_box ? read_cloud(filtration) : Cloud();
  const Vec<Bar> wanted = read_bars(bars);
  const Vec<Index> source = read_numbers(bars["source"]);
  const Span<double> scales = view_doubles(bars["scale"]);
  const Settings settings = read_settings(control);
  std::vector<Loop> loops;
  Vec<double> ways;
  run(control, [&] {
    // Only a search that fails needs the cycles, and those can cost more than the rest.
    for (Detail detail = input->detail_for_loops();; detail = Detail::all) {
      const std::unique_ptr<Side> side = input->compute(settings, detail);
      const Vec<LoopTask> tasks = loop_tasks(*side, wanted, source, scales);
      const Stage stage("tight loops");
      loops = side->tight_loops(tasks);
      Vec<Index> failed;
      for (Index k = 0; k < loops.size(); ++k) {
        if (loops[k].empty()) failed.push_back(k);
      }
      if (failed.empty()) break;
      if (!side->needs_cycles(detail)) continue;
      Vec<Index> numbers;
      for (const Index k : failed) numbers.push_back(tasks[k].bar);
      const Chains cycles = side->cycles(1, numbers);
      for (Index k = 0; k < failed.size(); ++k) loops[failed[k]] = steps_of(cycles, k);
      break;
    }
    parallel_each(loops.size(), 64, [&](Index k) {
      loops[k] = closed_paths(std::move(loops[k]), settings.field);
    });
    if (!in_box) return;
    const Lattice lattice(cloud);
    // An edge of a flag filtration joins the nearest copies.
    const bool nearest = dynamic_cast<const FlagFiltration*>(input.get()) != nullptr;
    for (const Loop& loop : loops) {
      for (const Step& step : loop) {
        if (nearest) {
          lattice.append_step(cloud, step.from, step.to, ways);
        } else {
          ways.insert(ways.end(), step.way.data(), step.way.data() + cloud.dimensions);
        }
      }
    }
  });
  return write_loops(loops, ways);
}

// The same for given cycles. `sizes` tells how many edges each has.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_closed_paths(SEXP sizes, SEXP from, SEXP to, SEXP values,
                            const Rcpp::List& control) {
  const std::array<Vec<Vertex>, 2> ends{read_numbers(from), read_numbers(to)};
  const Span<int> counts = view_integers(sizes);
  const Span<int> coefficients = view_integers(values);
  const Field field = read_settings(control).field;
  std::vector<Loop> loops;
  run(control, [&] {
    std::size_t k = 0;
    for (const int count : counts) {
      Loop loop;
      for (int j = 0; j < count; ++j, ++k)
        loop.push_back(
            {ends[0][k], ends[1][k], static_cast<Coefficient>(coefficients[k])});
      loops.push_back(closed_paths(std::move(loop), field));
    }
  });
  return write_loops(loops, {});
}
