// R's entry points for comparisons through a middle.
#include "core/cubical/filtration.h"
#include "core/map/tracks.h"
#include "core/masks/comparison.h"
#include "kinds.h"
#include "table.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

std::vector<ComparedRows> rows_of(const ComparisonResult& result, double end_time) {
  const Stage stage("rows");
  std::vector<ComparedRows> rows(result.degrees.size());
  parallel_each(rows.size(), 1,
                [&](Index d) { rows[d] = compared_rows(result.degrees[d], end_time); });
  return rows;
}

struct Compared : ComparisonResult {
  std::vector<ComparedRows> rows;
  bool of_masks = false;
  std::optional<std::array<Chains, 2>> loops;  // Cycles that replace those of the sides.
};

// Two filtrations and their middle, as native_comparisons() in R lays them out.
struct Triple {
  explicit Triple(const List& list)
      : left(read_filtration(list["x"])),
        right(read_filtration(list["y"])),
        middle(Rf_isNull(list["middle"]) == TRUE ? nullptr
                                                 : read_filtration(list["middle"])),
        left_map(read_numbers(list["x_map"])),
        right_map(read_numbers(list["y_map"])),
        role(Rcpp::as<bool>(list["union"]) ? Middle::codomain : Middle::domain),
        slack(view_integers(list["slack"])),
        zoom(Rcpp::as<Index>(list["zoom"])) {}

  std::optional<MaskPair> masks() const {
    const auto* const first = dynamic_cast<const CubicalFiltration*>(left.get());
    const auto* const second = dynamic_cast<const CubicalFiltration*>(right.get());
    if (first == nullptr || second == nullptr) return std::nullopt;
    return as_masks(first->image(), second->image(), role, slack, zoom);
  }

  Compared compare(Settings settings, bool keep_sides,
                   std::unique_ptr<Side> known = nullptr) const {
    const std::optional<MaskPair> pair = masks();
    const bool displaced = pair && pair->has_slack();
    if (!displaced && !middle)
      throw BadInput("`slack` applies to masks, but these are not.");
    settings.follow_cycles = !pair;
    Compared result{
        displaced ? unpaired_masks(*left, *right, settings, keep_sides, std::move(known))
                  : compare_through(
                        *middle, {Operand{*left, left_map}, Operand{*right, right_map}},
                        role, settings, std::move(known)),
        {},
        pair.has_value(),
        {}};
    if (!pair && !keep_sides) result.sides = {};
    if (!displaced) result.rows = rows_of(result, settings.end_time);
    if (!pair) return result;
    result.loops = pair_masks(*pair, settings, keep_sides, result);
    std::vector<ComparedRows> rows = rows_of(result, settings.end_time);
    // Bars keep the numbers of the comparison through the middle, where there was one.
    for (std::size_t d = 0; d < result.rows.size(); ++d)
      rows[d].numbering = std::move(result.rows[d].numbering);
    result.rows = std::move(rows);
    return result;
  }

  std::shared_ptr<Filtration> left;
  std::shared_ptr<Filtration> right;
  std::shared_ptr<Filtration> middle;  // Masks with slack have none.
  Vec<Vertex> left_map;
  Vec<Vertex> right_map;
  Middle role;
  Span<std::int32_t> slack;
  std::size_t zoom;
};

List write_rows(const Compared& result, double sign, bool with_pixels,
                const List& control) {
  const std::vector<ComparedRows>& rows = result.rows;
  std::array<std::vector<Vec<Index>>, 2> numbers;
  Table table(addresses(rows));
  for (const std::size_t side : {0, 1}) {
    const std::string name = side == 0 ? "x" : "y";
    std::vector<Span<Bar>> bars;
    for (std::size_t d = 0; d < rows.size(); ++d) {
      bars.emplace_back(result.degrees[d].barcodes.at(side).bars);
      numbers.at(side).push_back(
          positions_in(rows[d].numbering.at(side), bars[d].size()));
    }
    table.add_numbers(name + "_bar", side, [&numbers, side](std::size_t d, Index i) {
      return numbers[side][d][i];
    });
    table.add_times(name + "_birth", side, bars, &Bar::birth, sign);
    table.add_times(name + "_death", side, bars, &Bar::death, sign);
  }
  table.add<Rcpp::NumericVector>(
      "affinity", [&](std::size_t d, std::size_t k) { return rows[d].affinity[k]; });
  for (std::size_t k = 0; with_pixels && k < 4; ++k) {
    const std::size_t side = k / 2;
    const auto end = k % 2 == 0 ? &EndEdges::birth : &EndEdges::death;
    table.add_numbers(std::string(side == 0 ? "x" : "y") +
                          (k % 2 == 0 ? "_birth_pixel" : "_death_pixel"),
                      side, [&result, side, end](std::size_t d, Index i) {
                        return (result.degrees[d].barcodes[side].end_edges[i].*end)[0];
                      });
  }
  return table.fill(control);
}

// The shared parts of one side's bars in one degree, by their numbers. With `with_edges`,
// also their endpoints, the edges at those, and their bars in the middle.
List write_shared(const Compared& result, std::size_t d, std::size_t side,
                  bool with_edges, double end_time) {
  const ComparedDegree& degree = result.degrees[d];
  const Vec<Index>& bars = result.rows[d].numbering.at(side);
  const Vec<SharedPart> shared = gather(degree.shared.at(side), bars);
  const Vec<Bar> own = gather(degree.barcodes.at(side).bars, bars);
  const auto times = [&](double SharedPart::*end) {
    return tabulate<Rcpp::NumericVector>(shared.size(),
                                         [&](std::size_t k) { return shared[k].*end; });
  };
  List list = List::create(Named("from") = times(&SharedPart::from),
                           Named("until") = times(&SharedPart::until),
                           Named("at") = write_places(shared));
  list["lacking"] = tabulate<Rcpp::LogicalVector>(bars.size(), [&](std::size_t k) {
    return is_lacking(own[k], shared[k], end_time);
  });
  if (result.of_masks) {
    list["size"] = tabulate<Rcpp::NumericVector>(
        bars.size(), [&](std::size_t k) { return degree.sizes.at(side)[bars[k]]; });
  }
  if (d == 0) list["points"] = write_points(shared);
  if (with_edges) {
    const List ends = write_bars(own);
    list["birth"] = ends["birth"];
    list["death"] = ends["death"];
    list["end_edges"] = write_end_edges(degree.barcodes.at(side).end_edges, bars);
    list["middle"] = write_numbers(gather(degree.pairs.middle.at(side), bars));
  }
  return list;
}

}  // namespace

// The `columns` of a `cloud_matching`, and for each degree the shared parts of the bars
// of `x` and `y`. `detail` is "pixels" for columns of pixels; "edges" for the end edges
// of both sides; "middle" for those and the bars of the middle; or "bars" for none of
// these.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare(const Rcpp::List& comparison, double sign,
                       const std::string& detail, const Rcpp::List& control) {
  const Triple input(comparison);
  const Settings settings = read_settings(control);
  Compared result;
  run(control, [&] { result = input.compare(settings, false); });
  const bool with_edges = detail == "edges" || detail == "middle";
  List degrees;
  for (std::size_t d = 0; d < result.degrees.size(); ++d) {
    List degree = List::create(
        Named("x") = write_shared(result, d, 0, with_edges, settings.end_time),
        Named("y") = write_shared(result, d, 1, with_edges, settings.end_time));
    if (detail == "middle") {
      const Barcode& barcode = result.degrees[d].barcodes[2];
      List middle = write_bars(barcode.bars);
      middle["end_edges"] =
          write_end_edges(barcode.end_edges, identity_order(barcode.bars.size()));
      degree["middle"] = middle;
    }
    degrees.push_back(degree);
  }
  return List::create(
      Named("columns") = write_rows(result, sign, detail == "pixels", control),
      Named("shared") = degrees);
}

// Where the bars of one side lie, under the numbers that cpp_compare() gives them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_locate_compared(const Rcpp::List& comparison, int side,
                               const Rcpp::List& control) {
  const Triple input(comparison);
  const Settings settings = read_settings(control);
  const auto operand = static_cast<std::size_t>(side);
  std::vector<Vec<Bar>> bars;
  Representatives places;
  run(control, [&] {
    const Compared result = input.compare(settings, true);
    std::vector<Vec<Index>> numbering;
    for (const ComparedRows& rows : result.rows) {
      bars.push_back(gather(result.degrees[bars.size()].barcodes.at(operand).bars,
                            rows.numbering.at(operand)));
      numbering.push_back(rows.numbering.at(operand));
    }
    places = representatives(*result.sides.at(operand), numbering, settings.field);
    if (result.loops) {
      places.cycles[1] = result.loops->at(operand).mapped(numbering[1], settings.field,
                                                          [](Vertex v) { return v; });
    }
  });
  return List::create(Named("degrees") = write_each(bars, write_bars),
                      Named("places") = write_representatives(places));
}

// Each comparison starts with the filtration that the last one ended with. Returns the
// LinkedBars of each filtration, which has a table among the `values`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_follow_bars(const Rcpp::List& comparisons, const Rcpp::List& values,
                           const Rcpp::List& control) {
  std::vector<Triple> steps;
  for (const List comparison : comparisons) steps.emplace_back(comparison);
  std::vector<Span<double>> tables;
  for (SEXP table : values) tables.push_back(view_doubles(table));
  Settings settings = read_settings(control);
  settings.place_regions = false;
  std::vector<TrackedFrame> frames;
  run(control, [&] {
    std::unique_ptr<Side> last;
    for (const Triple& step : steps) {
      Compared result = step.compare(settings, true, std::move(last));
      const Stage stage("tracks");
      if (frames.empty())
        frames.emplace_back(*result.sides[0], *step.left, tables[0], settings.tolerance);
      frames.emplace_back(*result.sides[1], *step.right, tables[frames.size()],
                          settings.tolerance);
      TrackedFrame& earlier = frames[frames.size() - 2];
      frames.back().follow(earlier, result,
                           overlaps(earlier.objects, frames.back().objects, result,
                                    {step.left_map, step.right_map}, step.role),
                           result.of_masks, settings.end_time);
      earlier.objects = Objects();
      last = std::move(result.sides[1]);
    }
  });
  return write_each(frames, [](const TrackedFrame& frame) {
    return write_each(frame.degrees, [](const LinkedBars& linked) {
      List degree = write_bars(linked.bars);
      degree["before"] = write_numbers(linked.before);
      degree["origin"] = write_numbers(linked.origin);
      degree["affinity"] = write_doubles(linked.affinity);
      degree["kept"] = write_doubles(linked.kept);
      degree["born_at"] = write_numbers(linked.born_at);
      degree["sums"] = write_doubles(linked.sums);
      degree["whole"] =
          write_counts(Vec<Index>(linked.whole.begin(), linked.whole.end()));
      return degree;
    });
  });
}
