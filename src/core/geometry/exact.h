// Exact sums and products of doubles, as long integers with an exponent. No rounding
// occurs in it, so it does not matter whether the compiler fuses operations.
#ifndef BARMATCH_CORE_GEOMETRY_EXACT_H
#define BARMATCH_CORE_GEOMETRY_EXACT_H

#include <algorithm>
#include <array>
#include <cstdint>

namespace barmatch {

// Holds any polynomial of degree 6 in doubles below 2^10.
class Exact {
 public:
  Exact() {}  // NOLINT(modernize-use-equals-default): that would zero the limbs.
  Exact(double value);
  Exact(const Exact& other) { *this = other; }
  Exact& operator=(const Exact& other) {
    if (this == &other) return *this;
    sign_ = other.sign_;
    low_ = other.low_;
    size_ = other.size_;
    std::copy_n(other.limbs_.data(), size_, limbs_.data());
    return *this;
  }
  ~Exact() = default;

  int sign() const { return sign_; }
  friend Exact operator+(const Exact& a, const Exact& b) { return sum(a, b, b.sign_); }
  friend Exact operator-(const Exact& a, const Exact& b) { return sum(a, b, -b.sign_); }
  friend Exact operator*(const Exact& a, const Exact& b);
  // Correct to a few units in the last place.
  friend double ratio(const Exact& a, const Exact& b);

 private:
  static Exact sum(const Exact& a, const Exact& b, int b_sign);
  std::uint32_t limb(int place) const {
    return place < low_ || place >= low_ + size_
               ? 0
               : limbs_[static_cast<std::size_t>(place - low_)];
  }
  void trim();

  // The value is sign_ times the sum of limbs_[k] * 2^(32 (low_ + k)).
  int sign_ = 0;
  int low_ = 0;
  int size_ = 0;
  std::array<std::uint32_t, 224> limbs_;
};

}  // namespace barmatch

#endif
