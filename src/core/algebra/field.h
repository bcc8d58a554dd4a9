// Arithmetic modulo a prime below 2^16, so that a product fits 32 bits.
#ifndef BARMATCH_CORE_ALGEBRA_FIELD_H
#define BARMATCH_CORE_ALGEBRA_FIELD_H

#include <cstdint>

namespace barmatch {

using Coefficient = std::uint32_t;

class Field {
 public:
  explicit Field(Coefficient prime) : prime_(prime) {}
  Coefficient prime() const { return prime_; }

  Coefficient add(Coefficient a, Coefficient b) const {
    return a + b >= prime_ ? a + b - prime_ : a + b;
  }
  Coefficient negate(Coefficient a) const { return a == 0 ? 0 : prime_ - a; }
  Coefficient multiply(Coefficient a, Coefficient b) const {
    return prime_ == 2 ? a & b : a * b % prime_;
  }
  // (-1)^power.
  Coefficient sign(std::uint64_t power) const { return power % 2 == 0 ? 1 : prime_ - 1; }

  // By Fermat's little theorem; `a` is not zero.
  Coefficient inverse(Coefficient a) const {
    if (a == 1 || a == prime_ - 1) return a;
    Coefficient result = 1;
    for (Coefficient power = prime_ - 2; power > 0; power /= 2) {
      if (power % 2 == 1) result = multiply(result, a);
      a = multiply(a, a);
    }
    return result;
  }

  // The factor c with a + c * b = 0.
  Coefficient cancelling(Coefficient a, Coefficient b) const {
    return negate(multiply(a, inverse(b)));
  }

 private:
  Coefficient prime_;
};

}  // namespace barmatch

#endif
