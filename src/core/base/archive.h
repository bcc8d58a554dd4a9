// The arrays of a structure as plain lists of numbers, which a host can save. One
// function, transfer(), names a structure's members for both directions.
#ifndef BARMATCH_CORE_BASE_ARCHIVE_H
#define BARMATCH_CORE_BASE_ARCHIVE_H

#include <cstring>

#include "core/base/types.h"

namespace barmatch {

class Archive {
 public:
  // An empty archive takes copies of what it is shown.
  Archive() = default;
  // This one fills what it is shown, in the same order, from memory that it only views.
  Archive(std::vector<Span<std::int32_t>> words, std::vector<Span<double>> reals)
      : loading_(true), saved_words_(std::move(words)), saved_reals_(std::move(reals)) {}

  // T consists of 32-bit integers, or of doubles.
  template <class T>
  void operator()(Vec<T>& values) {
    if constexpr (alignof(T) == alignof(std::int32_t)) {
      copy(values, words, saved_words_, next_word_);
    } else {
      static_assert(alignof(T) == alignof(double));
      copy(values, reals, saved_reals_, next_real_);
    }
  }
  template <class T>
  void operator()(std::vector<T>& parts) {
    std::size_t count = parts.size();
    (*this)(count);
    parts.resize(count);
    for (T& part : parts) (*this)(part);
  }
  template <class T>
  void operator()(T& value) {
    if constexpr (std::is_class_v<T>) {
      value.transfer(*this);
    } else {
      Vec<double> one{static_cast<double>(value)};
      (*this)(one);
      using Plain = std::conditional_t<std::is_enum_v<T>, int, T>;
      value = static_cast<T>(static_cast<Plain>(one.at(0)));
    }
  }
  template <class... Members>
  void each(Members&... members) {
    ((*this)(members), ...);
  }

  std::vector<Vec<std::int32_t>> words;
  std::vector<Vec<double>> reals;

 private:
  template <class T, class Unit>
  void copy(Vec<T>& values, std::vector<Vec<Unit>>& taken,
            const std::vector<Span<Unit>>& saved, std::size_t& next) {
    static_assert(std::is_trivially_copyable_v<T>);
    checkpoint();
    constexpr std::size_t kBytes = sizeof(T);
    if (loading_) {
      const Span<Unit> source = saved.at(next++);
      values.resize(source.size() * sizeof(Unit) / kBytes);
      if (!values.empty())
        std::memcpy(static_cast<void*>(values.data()), source.begin(),
                    values.size() * kBytes);
    } else {
      Vec<Unit>& target = taken.emplace_back(values.size() * kBytes / sizeof(Unit));
      if (!values.empty())
        std::memcpy(target.data(), values.data(), values.size() * kBytes);
    }
  }

  bool loading_ = false;
  std::vector<Span<std::int32_t>> saved_words_;
  std::vector<Span<double>> saved_reals_;
  std::size_t next_word_ = 0;
  std::size_t next_real_ = 0;
};

}  // namespace barmatch

#endif
