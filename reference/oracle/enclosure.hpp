#pragma once

// The true function on many inputs at once. All values here are clamped to the output's range and
// counted in output codes, so that a caller sees neither a formula nor a scale.

#include <expcert/target.hpp>
#include <vector>

namespace expcert {

/// At every code of its inputs, |true value - sum of coefficients[k] * t^k| <= radius, where t runs
/// from -1 at the first input to 1 at the last. There is at least one coefficient.
struct PolynomialEnclosure {
  std::vector<Rational> coefficients;
  Rational radius;
};

/// A polynomial of at most this degree, close to the minimax one, whose coefficients and radius are
/// multiples of 2^-bits. It comes from Arb's power series, with Lagrange's remainder. It always
/// holds, but is only a constant where the inputs span branches or are too many for a series: halve
/// them until the radius suits. Throws InputError for inputs outside the domain.
PolynomialEnclosure enclose_target(const Target& target, const CodeRange& inputs, int degree,
                                   int bits);

/// Holds the true value at each of `inputs`, and is about 2^-bits wider than they are. It is a
/// point, or holds each value strictly inside unless that value is exact. It comes from MPFR.
Interval true_code_range(const Target& target, const CodeRange& inputs, int bits);

}  // namespace expcert
