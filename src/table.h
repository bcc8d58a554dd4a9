// The columns of a matching, as R holds them.
#ifndef BARMATCH_TABLE_H
#define BARMATCH_TABLE_H

#include "convert.h"
#include "core/base/parallel.h"
#include "core/map/rows.h"
#include "run.h"

namespace barmatch {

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

  // Adding 0 turns -0 into 0.
  void add_times(const std::string& name, std::size_t side,
                 const std::vector<Span<Bar>>& bars, double Bar::*end, double sign) {
    add<Rcpp::NumericVector>(name,
                             [this, side, bars, end, sign](std::size_t d, std::size_t k) {
                               const Index i = bar(side, d, k);
                               return i == kNone ? NA_REAL : sign * bars[d][i].*end + 0.0;
                             });
  }

  // Whether the left bar j of a row has another partner than local(d, j).
  template <class Local>
  void add_traded(const Local& local) {
    add<Rcpp::LogicalVector>("traded", [this, local](std::size_t d, std::size_t k) {
      const Index j = bar(0, d, k);
      return j != kNone && local(d, j) != bar(1, d, k);
    });
  }

  Rcpp::List fill(const Rcpp::List& control) {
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
  Rcpp::List columns_;
  std::vector<std::function<void()>> fills_;
};

template <class Derived>
std::vector<const Rows*> addresses(const std::vector<Derived>& degrees) {
  std::vector<const Rows*> result;
  result.reserve(degrees.size());
  for (const Rows& rows : degrees) result.push_back(&rows);
  return result;
}

}  // namespace barmatch

#endif
