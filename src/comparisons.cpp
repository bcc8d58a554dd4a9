// R's entry points for comparisons through a middle.
#include "core/algebra/reduction.h"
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
  Middle role = Middle::codomain;
  bool of_masks = false;
  std::optional<std::array<Chains, 2>> loops;  // Cycles that replace those of the sides.

  // The bars of x (0), y (1) or the middle (2), in the order of their numbers. Those of
  // the middle are in the paper's order for its role.
  Vec<Index> numbering(std::size_t d, std::size_t side) const {
    if (side < 2) return rows[d].numbering.at(side);
    const Vec<Bar>& bars = degrees[d].barcodes[2].bars;
    return role == Middle::codomain ? row_order(bars) : column_order(bars);
  }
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
        delays(view_doubles(list["delays"])),
        may_be_masks(Rcpp::as<bool>(list["may_be_masks"])),
        role(Rcpp::as<bool>(list["union"]) ? Middle::codomain : Middle::domain),
        slack(view_integers(list["slack"])),
        zoom(Rcpp::as<Index>(list["zoom"])) {}

  std::optional<MaskPair> masks() const {
    const auto* const first = dynamic_cast<const CubicalFiltration*>(left.get());
    const auto* const second = dynamic_cast<const CubicalFiltration*>(right.get());
    if (!may_be_masks || first == nullptr || second == nullptr) return std::nullopt;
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
                  : compare_through(*middle,
                                    {Operand{*left, left_map, delays[0]},
                                     Operand{*right, right_map, delays[1]}},
                                    role, settings, std::move(known)),
        {},
        role,
        pair.has_value(),
        {}};
    if (!keep_sides) result.middle.reset();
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
  Span<double> delays;
  bool
      may_be_masks;  // Only if the middle is the union or the intersection of the pixels.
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

// How much of a comparison is kept. Each of the last three adds to the one before: the
// edges at the ends of the bars, the bars of the middle, and both maps.
enum class Kept { bars, pixels, edges, middle, maps };

// One degree of x (0), y (1) or the middle (2), by the numbers of its bars.
List write_side(const Compared& result, std::size_t d, std::size_t side, Kept kept,
                double end_time) {
  const ComparedDegree& degree = result.degrees[d];
  const Barcode& barcode = degree.barcodes.at(side);
  const Vec<Index> bars = result.numbering(d, side);
  const Vec<Bar> own = gather(barcode.bars, bars);
  List list = write_bars(own);
  if (kept >= Kept::edges && barcode.end_edges.size() == barcode.bars.size())
    list["end_edges"] = write_end_edges(barcode.end_edges, bars);
  if (side == 2) return list;
  const Vec<SharedPart> shared = gather(degree.shared.at(side), bars);
  const auto times = [&](double SharedPart::*end) {
    return tabulate<Rcpp::NumericVector>(shared.size(),
                                         [&](std::size_t k) { return shared[k].*end; });
  };
  list["from"] = times(&SharedPart::from);
  list["until"] = times(&SharedPart::until);
  list["at"] = write_places(shared);
  list["lacking"] = tabulate<Rcpp::LogicalVector>(bars.size(), [&](std::size_t k) {
    return is_lacking(own[k], shared[k], end_time);
  });
  if (result.of_masks) {
    list["size"] = tabulate<Rcpp::NumericVector>(
        bars.size(), [&](std::size_t k) { return degree.sizes.at(side)[bars[k]]; });
  }
  if (d == 0 && !barcode.end_edges.empty()) list["points"] = write_points(shared);
  if (kept >= Kept::middle) {
    const Vec<Index> numbers =
        positions_in(result.numbering(d, 2), degree.barcodes[2].bars.size());
    Vec<Index> middle = gather(degree.pairs.middle.at(side), bars);
    for (Index& bar : middle) bar = bar == kNone ? kNone : numbers[bar];
    list["middle"] = write_numbers(middle);
  }
  return list;
}

// The map between one side and the middle, in the paper's order. The source of each bar
// is its number in the comparison, by which equal bars are ordered.
SortedMap numbered_map(const Compared& result, std::size_t d, std::size_t side,
                       Field field) {
  const ComparedDegree& degree = result.degrees[d];
  const std::size_t from = result.role == Middle::codomain ? side : 2;
  const std::size_t to = result.role == Middle::codomain ? 2 : side;
  const Vec<Index> columns = result.numbering(d, from);
  const Vec<Index> rows = result.numbering(d, to);
  SortedMap sorted = sort_bars(gather(degree.barcodes.at(from).bars, columns),
                               gather(degree.barcodes.at(to).bars, rows));
  SortedMap arranged{sorted.map,
                     {},
                     gather(columns, sorted.domain_source),
                     gather(rows, sorted.codomain_source)};
  arrange(arranged, degree.matrices.at(side), degree.barcodes.at(to).bars.size());
  sorted.map = std::move(arranged.map);
  sorted.partners = additive_matching(sorted.map, field);
  return sorted;
}

// The `columns` of a `cloud_matching`, with the `sides` and any `maps` of its comparison.
List write_comparison(const Compared& result, double sign, Kept kept,
                      const List& control) {
  const Settings settings = read_settings(control);
  List sides;
  for (std::size_t side = 0; side < (kept >= Kept::middle ? 3 : 2); ++side) {
    List degrees;
    for (std::size_t d = 0; d < result.degrees.size(); ++d)
      degrees.push_back(write_side(result, d, side, kept, settings.end_time));
    sides[std::array{"x", "y", "middle"}.at(side)] =
        List::create(Named("degrees") = degrees);
  }
  List list = List::create(
      Named("columns") = write_rows(result, sign, kept == Kept::pixels, control),
      Named("sides") = sides);
  if (kept != Kept::maps) return list;
  std::array<std::vector<SortedMap>, 2> maps;
  run(control, [&] {
    parallel_each(2, 1, [&](Index side) {
      for (std::size_t d = 0; d < result.degrees.size(); ++d)
        maps.at(side).push_back(numbered_map(result, d, side, settings.field));
    });
  });
  list["maps"] = List::create(Named("x") = write_each(maps[0], write_map),
                              Named("y") = write_each(maps[1], write_map));
  return list;
}

}  // namespace

// `detail` names a value of Kept.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare(const Rcpp::List& comparison, double sign, SEXP detail,
                       const Rcpp::List& control) {
  const Triple input(comparison);
  const auto kept =
      read_choice<Kept>(detail, {"bars", "pixels", "edges", "middle", "maps"});
  Settings settings = read_settings(control);
  settings.keep_maps = kept == Kept::maps;
  Compared result;
  run(control, [&] { result = input.compare(settings, false); });
  return write_comparison(result, sign, kept, control);
}

// The same for two maps that are given by their matrices. Each of the `degrees` has the
// bars of `x`, `y` and the `middle`, and the matrices `f` and `g`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare_matrices(const Rcpp::List& degrees, bool into_middle, double sign,
                                const Rcpp::List& control) {
  Settings settings = read_settings(control);
  settings.keep_maps = true;
  Compared result;
  result.role = into_middle ? Middle::codomain : Middle::domain;
  for (const List degree : degrees) {
    const auto bars = [&](const char* side) {
      return Barcode{read_bars(degree[side]), {}, {}};
    };
    std::array<Barcode, 3> barcodes{bars("x"), bars("y"), bars("middle")};
    const std::array<SparseMatrix, 2> matrices{read_matrix(degree["f"]),
                                               read_matrix(degree["g"])};
    run(control, [&] {
      result.degrees.push_back(
          compare_matrices(std::move(barcodes), matrices, result.role, settings));
    });
  }
  run(control, [&] { result.rows = rows_of(result, settings.end_time); });
  return write_comparison(result, sign, Kept::maps, control);
}

// Where the bars of x (0), y (1) or the middle (2) lie, under the numbers that
// cpp_compare() gives them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_locate_compared(const Rcpp::List& comparison, int side,
                               const Rcpp::List& control) {
  const Triple input(comparison);
  const auto k = static_cast<std::size_t>(side);
  Settings settings = read_settings(control);
  settings.keep_maps = k == 2;
  std::vector<Vec<Index>> numbering;
  Representatives places;
  Compared result;
  run(control, [&] {
    result = input.compare(settings, true);
    for (std::size_t d = 0; d < result.degrees.size(); ++d)
      numbering.push_back(result.numbering(d, k));
    places = representatives(k == 2 ? *result.middle : *result.sides.at(k), numbering,
                             settings.field);
    if (result.loops) {
      places.cycles[1] = result.loops->at(k).mapped(numbering[1], settings.field,
                                                    [](Vertex v) { return v; });
    }
    result.sides = {};
    result.middle.reset();
  });
  List degrees;
  for (std::size_t d = 0; d < numbering.size(); ++d) {
    degrees.push_back(write_numbered(
        gather(result.degrees[d].barcodes.at(k).bars, numbering[d]), numbering[d]));
  }
  return List::create(Named("degrees") = degrees,
                      Named("own_loops") = result.loops.has_value(),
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
