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

struct Compared : ComparisonResult {
  Middle role = Middle::codomain;
  bool of_masks = false;
  std::optional<std::array<Chains, 2>> loops;  // Cycles that replace those of the sides.
  // Whether the table shows P_f beside the local pairs.
  bool shows_additive = false;
  std::vector<ComparedRows> rows;

  void make_rows(const Settings& settings, bool of_additive) {
    const Stage stage("rows");
    shows_additive = of_additive && !of_masks;
    rows.resize(degrees.size());
    parallel_each(rows.size(), 1, [&](Index d) {
      const ComparedDegree& degree = degrees[d];
      rows[d] = shows_additive ? compared_rows(degree, degree.additive, settings.end_time)
                               : compared_rows(degree, degree.pairs, degree.end_time);
    });
  }

  // For each bar of x (0), y (1) or the middle (2), its number.
  Vec<Index> numbers(std::size_t d, std::size_t side) const {
    return positions_in(degrees[d].numbering.at(side),
                        degrees[d].barcodes.at(side).bars.size());
  }
};

// Two filtrations and their middle, as native_comparisons() in R lays them out.
struct Triple {
  explicit Triple(const List& list)
      : left(read_filtration(list["x"])),
        right(read_filtration(list["y"])),
        middle(Rf_isNull(list["middle"]) == TRUE ? nullptr
                                                 : read_filtration(list["middle"])),
        left_map(read_leg(list, "x")),
        right_map(read_leg(list, "y")),
        delays(view_times(list["delays"], 2, "delays")),
        may_be_masks(Rcpp::as<bool>(list["may_be_masks"])),
        role(Rcpp::as<bool>(list["union"]) ? Middle::codomain : Middle::domain),
        slack(view_integers(list["slack"])),
        zoom(Rcpp::as<Index>(list["zoom"])) {
    require(zoom > 0 && slack.size() <= 3, "slack");
  }

  // The vertex map between one `side` and the middle. Without a middle, the two sides
  // must have the same pixels.
  static Vec<Vertex> read_leg(const List& list, const std::string& side) {
    const List middle = list[Rf_isNull(list["middle"]) == TRUE ? "x" : "middle"];
    const bool into = Rcpp::as<bool>(list["union"]);
    return read_vertex_map(list[side + "_map"], into ? List(list[side]) : middle,
                           into ? middle : List(list[side]));
  }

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
    settings.follow_cycles = settings.local = !pair;
    Compared result{
        displaced ? unpaired_masks(*left, *right, settings, keep_sides, std::move(known))
                  : compare_through(*middle,
                                    {Operand{*left, left_map, delays[0]},
                                     Operand{*right, right_map, delays[1]}},
                                    role, settings, std::move(known)),
        role,
        pair.has_value(),
        {},
        false,
        {}};
    if (!keep_sides) result.middle.reset();
    if (!pair && !keep_sides) result.sides = {};
    if (pair) result.loops = pair_masks(*pair, settings, keep_sides, result);
    for (std::size_t k = 0; displaced && k < 2; ++k) {
      for (ComparedDegree& degree : result.degrees)
        degree.numbering.at(k) = column_order(degree.barcodes.at(k).bars);
    }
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
      numbers.at(side).push_back(result.numbers(d, side));
    }
    table.add_numbers(name + "_bar", side, [&numbers, side](std::size_t d, Index i) {
      return numbers[side][d][i];
    });
    table.add_times(name + "_birth", side, bars, &Bar::birth, sign);
    table.add_times(name + "_death", side, bars, &Bar::death, sign);
  }
  table.add<Rcpp::NumericVector>(
      "affinity", [&](std::size_t d, std::size_t k) { return rows[d].affinity[k]; });
  if (result.shows_additive) {
    table.add_traded(
        [&](std::size_t d, Index j) { return result.degrees[d].pairs.partners[j]; });
  }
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

// The times `from` and `until` which some bars are shared.
List write_shared(Span<SharedPart> shared) {
  const auto times = [&](double SharedPart::*end) {
    return tabulate<Rcpp::NumericVector>(shared.size(),
                                         [&](std::size_t k) { return shared[k].*end; });
  };
  return List::create(Named("from") = times(&SharedPart::from),
                      Named("until") = times(&SharedPart::until));
}

// One degree of x (0), y (1) or the middle (2), by the numbers of its bars.
List write_side(const Compared& result, std::size_t d, std::size_t side, Kept kept) {
  const ComparedDegree& degree = result.degrees[d];
  const Barcode& barcode = degree.barcodes.at(side);
  const Vec<Index>& bars = degree.numbering.at(side);
  const Vec<Bar> own = gather(barcode.bars, bars);
  List list = write_bars(own, barcode.has_deepest(bars));
  if (kept >= Kept::edges && barcode.end_edges.size() == barcode.bars.size())
    list["end_edges"] = write_end_edges(barcode.end_edges, bars);
  if (side == 2) return list;
  const Vec<SharedPart> shared = gather(degree.shared.at(side), bars);
  const List times = write_shared(shared);
  for (const char* end : {"from", "until"}) list[end] = times[end];
  list["at"] = write_places(shared);
  list["lacking"] = tabulate<Rcpp::LogicalVector>(bars.size(), [&](std::size_t k) {
    return is_lacking(own[k], shared[k], degree.end_time);
  });
  if (result.of_masks) {
    list["size"] = tabulate<Rcpp::NumericVector>(
        bars.size(), [&](std::size_t k) { return degree.sizes.at(side)[bars[k]]; });
  }
  if (d == 0 && !barcode.end_edges.empty()) list["points"] = write_points(shared);
  const auto numbered = [&](const Partners& partners, std::size_t among) {
    return write_numbers(translated(gather(partners, bars), result.numbers(d, among)));
  };
  if (kept >= Kept::middle) list["middle"] = numbered(degree.pairs.middle.at(side), 2);
  const Comparison& pairs = degree.additive;
  if (pairs.middle.at(side).size() == barcode.bars.size()) {
    List additive =
        write_shared(gather(degree.shared_in(side, pairs, result.role), bars));
    additive["partner"] = numbered(degree.partners_of(side, pairs), 1 - side);
    additive["middle"] = numbered(pairs.middle.at(side), 2);
    list["additive"] = additive;
  }
  return list;
}

// F and P_f between one side and the middle, by the numbers of their bars.
SortedMap side_map(const Compared& result, std::size_t d, std::size_t side, Field field) {
  const ComparedDegree& degree = result.degrees[d];
  const std::size_t from = result.role == Middle::codomain ? side : 2;
  const std::size_t to = result.role == Middle::codomain ? 2 : side;
  const Vec<Bar>& rows = degree.barcodes.at(to).bars;
  SortedMap numbered = pick_bars(degree.barcodes.at(from).bars, rows,
                                 degree.numbering.at(from), degree.numbering.at(to));
  arrange(numbered, degree.matrices.at(side), rows.size());
  const SortedMap sorted = sort_map(numbered.map);
  numbered.partners = unsorted_partners(sorted, additive_matching(sorted.map, field),
                                        numbered.map.domain.size());
  return numbered;
}

// The `columns` of a `cloud_matching`, and the fields of its comparison.
List write_comparison(const Compared& result, double sign, Kept kept,
                      const List& control) {
  List sides;
  for (std::size_t side = 0; side < (kept >= Kept::middle ? 3 : 2); ++side) {
    List degrees;
    for (std::size_t d = 0; d < result.degrees.size(); ++d)
      degrees.push_back(write_side(result, d, side, kept));
    sides[std::array{"x", "y", "middle"}.at(side)] =
        List::create(Named("degrees") = degrees);
  }
  List local;
  for (std::size_t d = 0; d < result.degrees.size(); ++d) {
    const ComparedDegree& degree = result.degrees[d];
    local.push_back(write_numbers(translated(
        gather(degree.pairs.partners, degree.numbering[0]), result.numbers(d, 1))));
  }
  List list = List::create(
      Named("columns") = write_rows(result, sign, kept == Kept::pixels, control),
      Named("sides") = sides, Named("local") = local,
      Named("cluster_end") = result.degrees[0].end_time);
  if (kept != Kept::maps) return list;
  const Field field = read_settings(control).field;
  std::array<std::vector<SortedMap>, 2> maps;
  run(control, [&] {
    parallel_each(2, 1, [&](Index side) {
      for (std::size_t d = 0; d < result.degrees.size(); ++d)
        maps.at(side).push_back(side_map(result, d, side, field));
    });
  });
  const auto write_degree = [](const SortedMap& numbered) {
    return List::create(Named("partner") = write_numbers(numbered.partners),
                        Named("matrix") = write_matrix(numbered.map.matrix));
  };
  list["maps"] = List::create(Named("x") = write_each(maps[0], write_degree),
                              Named("y") = write_each(maps[1], write_degree));
  return list;
}

}  // namespace

// `detail` names a value of Kept. With `additive` the table shows P_f.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare(const Rcpp::List& comparison, double sign, SEXP detail,
                       bool additive, const Rcpp::List& control) {
  const Triple input(comparison);
  const auto kept =
      read_choice<Kept>(detail, {"bars", "pixels", "edges", "middle", "maps"});
  Settings settings = read_settings(control);
  settings.keep_maps = kept == Kept::maps;
  settings.additive = additive || kept >= Kept::middle;
  Compared result;
  run(control, [&] {
    result = input.compare(settings, false);
    result.make_rows(settings, additive);
  });
  return write_comparison(result, sign, kept, control);
}

// The same for two maps that are given by their matrices. Each of the `degrees` has the
// bars of `x`, `y` and the `middle`, and the matrices `f` and `g`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare_matrices(const Rcpp::List& degrees, bool into_middle, double sign,
                                bool additive, const Rcpp::List& control) {
  Settings settings = read_settings(control);
  settings.keep_maps = true;
  Compared result;
  result.role = into_middle ? Middle::codomain : Middle::domain;
  for (const List degree : degrees) {
    const auto bars = [&](const char* side) {
      return Barcode{read_bars(degree[side]), {}, {}, {}};
    };
    std::array<Barcode, 3> barcodes{bars("x"), bars("y"), bars("middle")};
    const auto matrix = [&](const char* name, std::size_t side) {
      return read_matrix(degree[name], barcodes.at(into_middle ? 2 : side).bars.size(),
                         barcodes.at(into_middle ? side : 2).bars.size());
    };
    const std::array<SparseMatrix, 2> matrices{matrix("f", 0), matrix("g", 1)};
    run(control, [&] {
      result.degrees.push_back(
          compare_matrices(std::move(barcodes), matrices, result.role, settings));
    });
  }
  run(control, [&] { result.make_rows(settings, additive); });
  return write_comparison(result, sign, Kept::maps, control);
}

// The loops by which the tunnels of two masks are paired with slack, for x (0) or y (1).
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tunnel_cycles(const Rcpp::List& comparison, int side,
                             const Rcpp::List& control) {
  const Triple input(comparison);
  const Settings settings = read_settings(control);
  Chains cycles;
  run(control, [&] {
    cycles =
        input.compare(settings, true).loops.value().at(static_cast<std::size_t>(side));
  });
  return write_chains(cycles);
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
  require(tables.size() == steps.size() + 1, "frames");
  Settings settings = read_settings(control);
  settings.place_regions = settings.additive = false;
  std::vector<TrackedFrame> frames;
  run(control, [&] {
    std::unique_ptr<Side> last;
    for (const Triple& step : steps) {
      Compared result = step.compare(settings, true, std::move(last));
      const Stage stage("tracks");
      if (frames.empty())
        frames.emplace_back(*result.sides[0], *step.left, tables[0], settings);
      frames.emplace_back(*result.sides[1], *step.right, tables[frames.size()], settings);
      TrackedFrame& earlier = frames[frames.size() - 2];
      frames.back().follow(earlier, result,
                           overlaps(earlier.objects, frames.back().objects, result,
                                    {step.left_map, step.right_map}, step.role),
                           result.of_masks);
      earlier.objects = Objects();
      last = std::move(result.sides[1]);
    }
  });
  return write_each(frames, [](const TrackedFrame& frame) {
    return write_each(frame.degrees, [](const LinkedBars& linked) {
      List degree = write_bars(linked.bars, linked.deepest);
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
