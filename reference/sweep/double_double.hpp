#pragma once

// Numbers of about 106 bits, as the unrounded sum of two doubles (Dekker). A sum is within 2^-100
// of |a| + |b|, and a product or a quotient within 2^-100 of itself.

#include <cmath>
#include <cstdint>
#include <expcert/number.hpp>

namespace expcert {

struct DoubleDouble {
  double hi = 0;
  double lo = 0;  ///< at most half a unit in the last place of `hi`
};

inline DoubleDouble exact_sum(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/// Exact, for |code| < 2^85.
inline DoubleDouble double_double_of(Code code) {
  return exact_sum(static_cast<double>(static_cast<std::int64_t>(code >> 32)) * 0x1p32,
                   static_cast<std::uint32_t>(code));
}

inline DoubleDouble double_double_of(const Rational& value) {
  const double hi = value.to_double();
  return exact_sum(hi, (value - Rational::from_double(hi)).to_double());
}

inline DoubleDouble operator-(DoubleDouble a) { return {-a.hi, -a.lo}; }

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble sum = exact_sum(a.hi, b.hi);
  return exact_sum(sum.hi, sum.lo + (a.lo + b.lo));
}

inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const double product = a.hi * b.hi;
  const double rest = std::fma(a.hi, b.hi, -product) + (a.hi * b.lo + a.lo * b.hi);
  const double hi = product + rest;
  return {hi, rest - (hi - product)};
}

inline DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double first = a.hi / b.hi;
  return exact_sum(first, (a + b * DoubleDouble{-first}).hi / b.hi);
}

}  // namespace expcert
