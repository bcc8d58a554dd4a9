// R's entry points for matchings as tables, and for comparisons through a middle.
#include "core/base/parallel.h"
#include "core/map/rows.h"
#include "kinds.h"
#include "run.h"

using namespace barmatch;
using Rcpp::List;
using Rcpp::Named;

namespace {

// Columns over the rows of all degrees. R's thread allocates them, and any may fill them.
class Table {
 public:
  explicit Table(std::vector<const Rows*> degrees) : degrees_(std::move(degrees)) {
    for (const Rows* rows : degrees_) size_ += rows->left.size();
    add<Rcpp::IntegerVector>("dimension", [](std::size_t d, std::size_t /*k*/) {
      return static_cast<int>(d);
    });
    add<Rcpp::IntegerVector>("status", [this](std::size_t d, std::size_t k) {
      return bar(0, d, k) == kNone ? 3 : bar(1, d, k) == kNone ? 2 : 1;
    });
  }

  Index bar(std::size_t side, std::size_t d, std::size_t k) const {
    return (side == 0 ? degrees_[d]->left : degrees_[d]->right)[k];
  }

  // value(d, k) is for row k of degree d.
  template <class Vector, class Value>
  void add(const std::string& name, const Value& value) {
    const auto column = allocate<Vector>(size_);
    columns_[name] = column;
    fills_.emplace_back([this, value, out = Vector(column).begin()]() mutable {
      for (std::size_t d = 0; d < degrees_.size(); ++d) {
        for (std::size_t k = 0, end = degrees_[d]->left.size(); k < end; ++k)
          *out++ = value(d, k);
      }
    });
  }

  // value(d, i) is for bar i of that side, and rows without one get NA.
  template <class Value>
  void add_numbers(const std::string& name, std::size_t side, const Value& value) {
    add<Rcpp::IntegerVector>(name, [this, side, value](std::size_t d, std::size_t k) {
      const Index i = bar(side, d, k);
      return one_based(i == kNone ? kNone : value(d, i));
    });
  }

  // With `paired`, only for rows that have both bars. Adding 0 turns -0 into 0.
  void add_times(const std::string& name, std::size_t side,
                 const std::vector<Span<Bar>>& bars, double Bar::*end, double sign,
                 bool paired = false) {
    add<Rcpp::NumericVector>(
        name, [this, side, bars, end, sign, paired](std::size_t d, std::size_t k) {
          const Index i = bar(side, d, k);
          return i == kNone || (paired && bar(1 - side, d, k) == kNone)
                     ? NA_REAL
                     : sign * bars[d][i].*end + 0.0;
        });
  }

  List fill(const List& control) {
    const auto task = [&](std::size_t k, std::size_t /*worker*/) { fills_[k](); };
    if (size_ > kFewBars) {
      run(control, [&] { run_tasks(fills_.size(), task); });
    } else {
      for (std::size_t k = 0; k < fills_.size(); ++k) task(k, 0);
    }
    return columns_;
  }

 private:
  std::vector<const Rows*> degrees_;
  std::size_t size_ = 0;
  List columns_;
  std::vector<std::function<void()>> fills_;
};

// Two filtrations and their middle, as native_comparison() in R lays them out.
struct Triple {
  explicit Triple(const List& list)
      : left(read_filtration(list["x"])),
        right(read_filtration(list["y"])),
        middle(read_filtration(list["middle"])),
        left_map(read_numbers(list["x_map"])),
        right_map(read_numbers(list["y_map"])),
        role(Rcpp::as<bool>(list["union"]) ? Middle::codomain : Middle::domain),
        horizon(Rcpp::as<double>(list["horizon"])) {}

  ComparisonResult compare(const Settings& settings, bool keep_sides,
                           std::unique_ptr<Side> known = nullptr) const {
    return compare_through(*middle, {Wing{*left, left_map}, Wing{*right, right_map}},
                           role, settings, keep_sides, std::move(known));
  }

  std::shared_ptr<Filtration> left;
  std::shared_ptr<Filtration> right;
  std::shared_ptr<Filtration> middle;
  Vec<Vertex> left_map;
  Vec<Vertex> right_map;
  Middle role;
  double horizon;
};

std::vector<ComparedRows> rows_of(const ComparisonResult& result, double horizon) {
  const Stage stage("rows");
  std::vector<ComparedRows> rows(result.degrees.size());
  parallel_each(rows.size(), 1,
                [&](Index d) { rows[d] = compared_rows(result.degrees[d], horizon); });
  return rows;
}

template <class Derived>
std::vector<const Rows*> addresses(const std::vector<Derived>& degrees) {
  std::vector<const Rows*> result;
  result.reserve(degrees.size());
  for (const Rows& rows : degrees) result.push_back(&rows);
  return result;
}

}  // namespace

// The columns of a `bar_matching`. Each degree has two barcodes and `partner`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_matching_rows(const Rcpp::List& degrees, double sign,
                             const Rcpp::List& control) {
  std::array<std::vector<Vec<Bar>>, 2> bars;
  std::vector<Partners> partners;
  for (const List degree : degrees) {
    bars[0].push_back(read_bars(degree["domain"]));
    bars[1].push_back(read_bars(degree["codomain"]));
    partners.push_back(read_numbers(degree["partner"]));
  }
  std::vector<Rows> rows(partners.size());
  run(control, [&] {
    parallel_each(rows.size(), 1, [&](Index d) {
      rows[d] = matching_rows(bars[0][d], bars[1][d], partners[d]);
    });
  });
  Table table(addresses(rows));
  std::array<std::vector<Span<Bar>>, 2> views;
  for (const std::size_t side : {0, 1}) {
    const std::string name = side == 0 ? "domain" : "codomain";
    views.at(side).assign(bars.at(side).begin(), bars.at(side).end());
    table.add_numbers(name + "_bar", side, [](std::size_t /*d*/, Index i) { return i; });
    table.add_times(name + "_birth", side, views.at(side), &Bar::birth, sign);
    table.add_times(name + "_death", side, views.at(side), &Bar::death, sign);
  }
  table.add_times("image_birth", 0, views[0], &Bar::birth, sign, true);
  table.add_times("image_death", 1, views[1], &Bar::death, sign, true);
  return table.fill(control);
}

// The columns of a `cloud_matching`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_compare(const Rcpp::List& comparison, double sign, bool with_pixels,
                       const Rcpp::List& control) {
  const Triple input(comparison);
  const Settings settings = read_settings(control);
  ComparisonResult result;
  std::vector<ComparedRows> rows;
  std::array<std::vector<Vec<Index>>, 2> numbers;
  run(control, [&] {
    result = input.compare(settings, false);
    rows = rows_of(result, input.horizon);
    parallel_each(2, 1, [&](Index side) {
      for (std::size_t d = 0; d < rows.size(); ++d)
        numbers.at(side).push_back(positions_in(
            rows[d].numbering.at(side), result.degrees[d].barcodes.at(side).bars.size()));
    });
  });
  Table table(addresses(rows));
  for (const std::size_t side : {0, 1}) {
    const std::string name = side == 0 ? "x" : "y";
    std::vector<Span<Bar>> bars;
    for (const ComparedDegree& degree : result.degrees)
      bars.emplace_back(degree.barcodes.at(side).bars);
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
    const auto end = k % 2 == 0 ? &Landing::birth : &Landing::death;
    table.add_numbers(std::string(side == 0 ? "x" : "y") +
                          (k % 2 == 0 ? "_birth_pixel" : "_death_pixel"),
                      side, [&result, side, end](std::size_t d, Index i) {
                        return (result.degrees[d].barcodes[side].landings[i].*end)[0];
                      });
  }
  return table.fill(control);
}

// Where the bars of one side lie, under the numbers that cpp_compare() gives them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_locate_compared(const Rcpp::List& comparison, int side,
                               const Rcpp::List& control) {
  const Triple input(comparison);
  const Settings settings = read_settings(control);
  const auto wing = static_cast<std::size_t>(side);
  std::vector<Vec<Bar>> bars;
  Representatives places;
  run(control, [&] {
    const ComparisonResult result = input.compare(settings, true);
    std::vector<Vec<Index>> numbering;
    for (ComparedRows& rows : rows_of(result, input.horizon)) {
      bars.push_back(gather(result.degrees[bars.size()].barcodes.at(wing).bars,
                            rows.numbering.at(wing)));
      numbering.push_back(std::move(rows.numbering.at(wing)));
    }
    places = representatives(*result.sides.at(wing), numbering, settings.field);
  });
  return List::create(Named("degrees") = write_each(bars, write_bars),
                      Named("places") = write_representatives(places));
}

// Each comparison starts with the filtration that the last one ended with. Returns the
// barcode of each filtration, in which a bar has the number of its partner `before` it.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_follow_bars(const Rcpp::List& comparisons, const Rcpp::List& control) {
  std::vector<Triple> steps;
  for (const List comparison : comparisons) steps.emplace_back(comparison);
  const Settings settings = read_settings(control);
  std::vector<std::vector<LinkedBars>> frames;
  run(control, [&] {
    std::unique_ptr<Side> last;
    for (const Triple& step : steps) {
      ComparisonResult result = step.compare(settings, true, std::move(last));
      if (frames.empty())
        frames.push_back(
            linked_bars(*result.sides[0], settings.tolerance, {}, {}, step.horizon));
      frames.push_back(linked_bars(*result.sides[1], settings.tolerance, frames.back(),
                                   result.degrees, step.horizon));
      last = std::move(result.sides[1]);
    }
  });
  return write_each(frames, [](const std::vector<LinkedBars>& degrees) {
    return write_each(degrees, [](const LinkedBars& linked) {
      List degree = write_bars(linked.bars);
      degree["before"] = write_numbers(linked.before);
      degree["affinity"] = write_doubles(linked.affinity);
      return degree;
    });
  });
}
