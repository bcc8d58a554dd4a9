// R's entry point for holes.
#include "core/algebra/endpoints.h"
#include "core/map/sum.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

template <class T>
Vec<T> joined(const std::vector<Hole>& holes, Vec<T> Hole::*member) {
  Vec<T> all;
  for (const Hole& hole : holes)
    all.insert(all.end(), (hole.*member).begin(), (hole.*member).end());
  return all;
}

List write_holes(const std::vector<Hole>& holes) {
  const auto each = [&](const auto& value) {
    return tabulate<Rcpp::NumericVector>(holes.size(),
                                         [&](std::size_t k) { return value(holes[k]); });
  };
  const Vec<Coefficient> values = joined(holes, &Hole::values);
  return List::create(
      Named("centre") = tabulate<Rcpp::NumericVector>(
          3 * holes.size(), [&](std::size_t k) { return holes[k / 3].centre.at(k % 3); }),
      Named("radius") = each(std::mem_fn(&Hole::radius)),
      Named("window") = each(std::mem_fn(&Hole::window)),
      Named("volume") = each(std::mem_fn(&Hole::volume)),
      Named("points") = each(std::mem_fn(&Hole::points)),
      Named("guests") = each(std::mem_fn(&Hole::guests)),
      Named("lining") = write_numbers(joined(holes, &Hole::lining)),
      Named("size") =
          each([](const Hole& hole) { return 1.0 * to_index(hole.values.size()); }),
      Named("corners") = write_numbers(joined(holes, &Hole::corners)),
      Named("values") = write_counts(Vec<Index>(values.begin(), values.end())),
      Named("places") = write_doubles(joined(holes, &Hole::places)));
}

}  // namespace

// The `bars` of the top degree, which is `max_dim`, and the holes of some. `wanted` has
// their `numbers`, or NULL for all of at least `min_length`; a `scale` for each or for
// all, or none; a list of `guests`, by subset; and the name of a HoleDetail.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_holes(const Rcpp::List& filtration, const Rcpp::List& wanted,
                     const Rcpp::List& control) {
  const auto input = read_filtration(filtration);
  const bool all = Rf_isNull(wanted["numbers"]) == TRUE;
  Vec<Index> numbers = read_numbers(wanted["numbers"]);
  const auto min_length = Rcpp::as<double>(wanted["min_length"]);
  const Span<double> scales = view_doubles(wanted["scale"]);
  std::vector<Span<double>> guests;
  for (SEXP own : List(wanted["guests"])) guests.push_back(view_doubles(own));
  const auto detail =
      read_choice<HoleDetail>(wanted["detail"], {"measures", "lining", "wall"});
  require(scales.size() <= 1 || scales.size() == numbers.size(), "bars");
  Settings settings = read_settings(control);
  settings.features = Features::regions;
  Barcode merged;
  Vec<Index> numbering;
  Vec<double> used;
  std::vector<Hole> holes;
  run(control, [&] {
    const std::unique_ptr<Side> side = input->compute(settings, Detail::cycles);
    if (side->hole_degree() != settings.max_dim)
      throw BadInput("These data have no holes.");
    merged = side->degrees[settings.max_dim];
    numbering = merge_endpoints({&merged}, settings.tolerance)[0];
    for (Index k = 0; all && k < numbering.size(); ++k) {
      const Bar& bar = merged.bars[numbering[k]];
      if (bar.death - bar.birth >= min_length) numbers.push_back(k);
    }
    Vec<LoopTask> tasks;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      if (numbers[k] >= numbering.size())
        throw BadInput("The bars do not fit the data that they came with.");
      const Index number = numbering[numbers[k]];
      const Bar& bar = side->degrees[settings.max_dim].bars[number];
      const double scale = scales.empty()
                               ? hole_scale(merged.bars[number], settings.end_time)
                               : scales[k % scales.size()];
      const double last = std::min(std::nextafter(bar.death, -kNever), settings.end_time);
      tasks.push_back({number, std::max(bar.birth, std::min(scale, last))});
      used.push_back(tasks.back().scale);
    }
    const Stage stage("holes");
    holes.resize(tasks.size());
    for_each_summand(*side, settings.max_dim, tasks,
                     [&](const Summand& summand, std::size_t k, Span<LoopTask> own,
                         Span<Index> places) {
                       std::vector<Hole> found = summand.side->holes(
                           own, k < guests.size() ? guests[k] : Span<double>(), detail);
                       for (std::size_t i = 0; i < found.size(); ++i) {
                         for (Vertex& v : found[i].lining) v += summand.first_vertex;
                         for (Vertex& v : found[i].corners) v += summand.first_vertex;
                         holes[places[i]] = std::move(found[i]);
                       }
                     });
  });
  List result = write_holes(holes);
  result["number"] = write_numbers(numbers);
  result["scale"] = write_doubles(used);
  result["bars"] = write_bars(merged, numbering);
  return result;
}
