#include "core/geometry/exact.h"

#include <cmath>
#include <cstring>

namespace barmatch {

Exact::Exact(double value) : sign_(value < 0 ? -1 : 1), size_(3) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  const auto biased = static_cast<int>((bits >> 52) % 2048);
  const std::uint64_t mantissa =
      bits % (std::uint64_t{1} << 52) + (biased > 0 ? std::uint64_t{1} << 52 : 0);
  // The exponent is raised by 34 limbs, to be positive.
  const int exponent = std::max(biased, 1) - 1075 + 34 * 32;
  const int shift = exponent % 32;
  low_ = exponent / 32 - 34;
  limbs_[0] = static_cast<std::uint32_t>(mantissa << shift);
  limbs_[1] = static_cast<std::uint32_t>(mantissa >> (32 - shift));
  limbs_[2] = static_cast<std::uint32_t>(mantissa >> 32 >> (32 - shift));
  trim();
}

void Exact::trim() {
  std::uint32_t* const limbs = limbs_.data();
  while (size_ > 0 && limbs[size_ - 1] == 0) --size_;
  int zeros = 0;
  while (zeros < size_ && limbs[zeros] == 0) ++zeros;
  if (zeros > 0) std::copy(limbs + zeros, limbs + size_, limbs);
  low_ += zeros;
  size_ -= zeros;
  if (size_ == 0) sign_ = low_ = 0;
}

Exact Exact::sum(const Exact& a, const Exact& b, int b_sign) {
  Exact result;
  if (a.sign_ == 0 || b_sign == 0) {
    result = b_sign == 0 ? a : b;
    result.sign_ = a.sign_ + b_sign;
    return result;
  }
  result.low_ = std::min(a.low_, b.low_);
  int top = std::max(a.low_ + a.size_, b.low_ + b.size_);
  result.size_ = top - result.low_ + 1;
  while (top > result.low_ && a.limb(top) == b.limb(top)) --top;
  const bool a_leads = a.limb(top) >= b.limb(top);
  const Exact& large = a_leads ? a : b;
  const Exact& small = a_leads ? b : a;
  result.sign_ = a_leads ? a.sign_ : b_sign;
  const std::int64_t factor = a.sign_ == b_sign ? 1 : -1;
  std::int64_t carry = 0;
  for (int k = 0; k < result.size_; ++k) {
    carry += large.limb(result.low_ + k) + factor * small.limb(result.low_ + k);
    const auto limb = static_cast<std::uint32_t>(carry);
    result.limbs_.at(static_cast<std::size_t>(k)) = limb;
    carry = (carry - limb) / (std::int64_t{1} << 32);
  }
  result.trim();
  return result;
}

Exact operator*(const Exact& a, const Exact& b) {
  Exact result;
  result.sign_ = a.sign_ * b.sign_;
  if (result.sign_ == 0) return result;
  result.low_ = a.low_ + b.low_;
  result.size_ = a.size_ + b.size_;
  std::uint32_t* const out = result.limbs_.data();
  const std::uint32_t* const left = a.limbs_.data();
  const std::uint32_t* const right = b.limbs_.data();
  std::fill_n(out, b.size_, 0);
  for (int i = 0; i < a.size_; ++i) {
    std::uint64_t carry = 0;
    for (int k = 0; k < b.size_; ++k) {
      carry += std::uint64_t{left[i]} * right[k] + out[i + k];
      out[i + k] = static_cast<std::uint32_t>(carry);
      carry >>= 32;
    }
    out[i + b.size_] = static_cast<std::uint32_t>(carry);
  }
  result.trim();
  return result;
}

double ratio(const Exact& a, const Exact& b) {
  const auto leading = [](const Exact& x) {
    const int top = x.low_ + x.size_;
    return x.sign_ *
           (x.limb(top - 1) + 0x1p-32 * (x.limb(top - 2) + 0x1p-32 * x.limb(top - 3)));
  };
  return std::ldexp(leading(a) / leading(b), 32 * (a.low_ + a.size_ - b.low_ - b.size_));
}

}  // namespace barmatch
