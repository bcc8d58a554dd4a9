// R's entry points for tight loops.
#include "core/algebra/endpoints.h"
#include "core/base/parallel.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

// A loop round two holes is born before the wall between them, but its place is the hole
// in which it dies. So its scale waits for any wall that enters nearby until `latest`,
// and starts a bar of at least a quarter of its own length. `by_birth` lists the bars by
// rising birth.
double scale_after_walls(const Barcode& loops, Span<Index> by_birth, const LoopTask& task,
                         double latest, const Spacing& spacing) {
  const Bar& own = loops.bars[task.bar];
  const Index* end =
      std::partition_point(by_birth.begin(), by_birth.end(),
                           [&](Index bar) { return loops.bars[bar].birth <= latest; });
  for (; end != by_birth.begin() && loops.bars[end[-1]].birth > task.scale; --end) {
    const Bar& other = loops.bars[end[-1]];
    if (4 * (other.death - other.birth) >= own.death - own.birth &&
        other.death > latest &&
        spacing(loops.end_edges[end[-1]].birth[0], loops.end_edges[task.bar].death[0]) <=
            1.25 * own.death)
      return other.birth;
  }
  return task.scale;
}

// The bars with some `numbers`, each at one of the `scales`, or by the `latest` after it.
Vec<LoopTask> loop_tasks(const Filtration& filtration, const Side& side,
                         Span<Index> numbers, Span<double> scales, Span<double> latest,
                         double tolerance) {
  Barcode merged = side.degrees.size() > 1 ? side.degrees[1] : Barcode();
  const Vec<Index> numbering = merge_endpoints({&merged}, tolerance)[0];
  const Span<Index> by_birth(numbering.data(),
                             numbering.size() - (merged.has_deepest(numbering) ? 1 : 0));
  const Spacing spacing = filtration.spacing();
  Vec<LoopTask> tasks;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    checkpoint();
    if (numbers[k] >= numbering.size())
      throw BadInput("The bars do not fit the data that they came with.");
    const Barcode& loops = side.degrees[1];
    LoopTask task{numbering[numbers[k]], scales[k]};
    const Bar& bar = loops.bars[task.bar];
    if (task.scale < latest[k] && bar.death < kNever)
      task.scale = scale_after_walls(loops, by_birth, task, latest[k], spacing);
    task.scale = std::clamp(task.scale, bar.birth, std::nextafter(bar.death, -kNever));
    tasks.push_back(task);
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

// The steps of a tight loop for each of the `bars`, which have a `number`, a
// `scale` and a `latest` one. In a box, `ways` has the displacement of each step.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tight_loops(const Rcpp::List& filtration, const Rcpp::List& bars,
                           const Rcpp::List& control) {
  const auto input = read_filtration(filtration);
  const Vec<Index> wanted = read_numbers(bars["number"]);
  const Span<double> scales = view_doubles(bars["scale"]);
  const Span<double> latest = view_doubles(bars["latest"]);
  require(scales.size() == wanted.size() && latest.size() == wanted.size(), "bars");
  const Settings settings = read_settings(control);
  std::vector<Loop> loops;
  Vec<LoopTask> tasks;
  Vec<double> ways;
  run(control, [&] {
    // Only a search that fails needs the cycles, and those can cost more than the rest.
    for (Detail detail = input->detail_for_loops();; detail = Detail::all) {
      const std::unique_ptr<Side> side = input->compute(settings, detail);
      tasks = loop_tasks(*input, *side, wanted, scales, latest, settings.tolerance);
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
    ways = input->ways(loops);
  });
  List result = write_loops(loops, ways);
  result["scale"] = tabulate<Rcpp::NumericVector>(
      tasks.size(), [&](std::size_t k) { return tasks[k].scale; });
  return result;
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
