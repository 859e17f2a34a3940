#pragma once

#include <cstdint>
#include <expcert/number.hpp>
#include <vector>

namespace expcert {

/// A polynomial in variables t0, t1, ... that each range over [-1, 1], as a sum of products of
/// Chebyshev polynomials such as T3(t0) T1(t2). Each such product lies in [-1, 1], and that is all
/// that a proof knows of it. Coefficients are binary fractions, and the arithmetic is exact.
class Chebyshev {
 public:
  static constexpr int kMaxVariables = 8;
  static constexpr int kMaxDegree = 255;  ///< in one variable

  struct Term {
    std::uint64_t degrees = 0;  ///< a byte for each variable
    BigInt units;               ///< the coefficient is units * 2^exponent()

    [[nodiscard]] int degree(int variable) const {
      return static_cast<int>(degrees >> (8 * variable) & 0xff);
    }
  };

  Chebyshev() = default;
  Chebyshev(std::vector<Term> terms, int exponent);
  /// Throws std::domain_error unless the denominator is a power of two.
  explicit Chebyshev(const Rational& constant);
  /// Runs from `lo` to `hi` as the variable runs from -1 to 1.
  static Chebyshev spanning(int variable, const BigInt& lo, const BigInt& hi);

  /// In order of `degrees`, and none of them zero.
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] int exponent() const { return exponent_; }
  [[nodiscard]] Rational constant() const;
  /// The sum of the sizes of the coefficients, which bounds the size of the value.
  [[nodiscard]] Rational norm() const;
  /// The constant, give or take the norm of the rest.
  [[nodiscard]] Interval range() const;
  /// This times 2^bits.
  [[nodiscard]] Chebyshev scaled(int bits) const;
  /// With each coefficient cut towards zero, to a multiple of 2^exponent.
  [[nodiscard]] Chebyshev cut(int exponent) const;

 private:
  std::vector<Term> terms_;
  int exponent_ = 0;
};

Chebyshev operator+(const Chebyshev& a, const Chebyshev& b);
Chebyshev operator-(const Chebyshev& a, const Chebyshev& b);
/// Throws std::domain_error past kMaxDegree.
Chebyshev operator*(const Chebyshev& a, const Chebyshev& b);

inline Interval plus_or_minus(const Rational& radius) { return {-radius, radius}; }
/// `value` as a binary fraction of `bits` significant bits, or one more.
Rational shortened(const Rational& value, int bits, Toward direction);

}  // namespace expcert
