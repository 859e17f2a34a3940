#pragma once

#include <expcert/error.hpp>
#include <expcert/number.hpp>
#include <utility>

namespace expcert {

/// The largest exponent that exp_enclosure takes.
inline constexpr int kMaxExponent = 2048;

/// Encloses e^x, by MPFR with directed rounding, between multiples of 2^-bits a few steps apart.
/// It is a point only for x = 0; otherwise e^x is irrational and lies strictly inside.
Interval exp_enclosure(const Rational& x, int bits);

/// Calls `attempt(bits)` at a rising precision until it returns a value.
template <class Attempt>
auto with_rising_precision(const Attempt& attempt) {
  constexpr int kMaxBits = 1 << 16;
  for (int bits = 32; bits <= kMaxBits; bits *= 2) {
    if (auto answer = attempt(bits)) return *std::move(answer);
  }
  throw EnvironmentError(
      "the oracle could not decide a comparison with 65,536 bits; if an expression has an exact "
      "value there, write it more simply");
}

}  // namespace expcert
