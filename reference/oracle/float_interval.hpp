#pragma once

#include <mpfr.h>

#include <expcert/number.hpp>
#include <optional>

namespace expcert {

/// Interval arithmetic on MPFR's numbers, with directed rounding. The two ends are either equal,
/// and then are the value, or hold it strictly between them. So (0, 2^-1000000) is positive, and an
/// underflow keeps its sign. An end may be infinite.
class FloatInterval {
 public:
  using Function = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

  /// Holds every real of `values`, its ends too.
  FloatInterval(const Interval& values, mpfr_prec_t precision);
  FloatInterval(const Rational& value, mpfr_prec_t precision);
  FloatInterval(const FloatInterval& other);
  FloatInterval& operator=(FloatInterval other) noexcept;
  ~FloatInterval();
  static FloatInterval pi(mpfr_prec_t precision);

  /// The sign that every value has, if there is one.
  [[nodiscard]] std::optional<int> sign() const;
  /// Whether each value here is smaller in size than 2^exponent times each value of `other`.
  [[nodiscard]] bool is_within(const FloatInterval& other, int exponent) const;
  /// Rounded outwards to multiples of 2^-bits; nothing if an end is past 2^4096.
  [[nodiscard]] std::optional<Interval> on_grid(int bits) const;

  /// Through a function that rises strictly, or falls strictly, on all of these values.
  [[nodiscard]] FloatInterval rising(Function function) const;
  [[nodiscard]] FloatInterval falling(Function function) const;
  /// For values of one sign, and not zero.
  [[nodiscard]] FloatInterval inverse() const;
  [[nodiscard]] FloatInterval power(unsigned long exponent) const;

  friend FloatInterval operator-(const FloatInterval& a) { return a.falling(mpfr_neg); }
  friend FloatInterval operator+(const FloatInterval& a, const FloatInterval& b);
  friend FloatInterval operator*(const FloatInterval& a, const FloatInterval& b);

 private:
  explicit FloatInterval(mpfr_prec_t precision);
  [[nodiscard]] FloatInterval blank() const { return FloatInterval(mpfr_get_prec(&lo_)); }

  __mpfr_struct lo_{};
  __mpfr_struct hi_{};
};

}  // namespace expcert
