#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <expcert/number.hpp>

#include "reference/sweep/double_double.hpp"

namespace expcert {

/// Rounded to nearest. A conversion from 64 bits is many times faster than one from 128.
inline double double_of(Code code) {
  const auto word = static_cast<std::int64_t>(code);
  return word == code ? static_cast<double>(word) : static_cast<double>(code);
}

/// A number within `tolerance` of `value`. The tolerance is 0 only if the value is exact, and
/// otherwise has room for one more rounding of value +- tolerance.
struct Estimate {
  double value = 0;
  double tolerance = 0;

  [[nodiscard]] double lo() const { return value - tolerance; }
  [[nodiscard]] double hi() const { return value + tolerance; }
};

/// The true function on a run of consecutive inputs, in output codes: at input i of the run it is
/// base + p(i - centre). Doubles hold only what is left beside the integer `base`, so they serve
/// 64-bit ports too.
struct Polynomial {
  static constexpr std::size_t kMaxDegree = 8;
  static constexpr double kLargestTolerance = 0x1p-16;

  Code base = 0;
  double centre = 0;
  std::size_t degree = 0;
  std::array<double, kMaxDegree + 1> terms{};
  double tolerance = 0;    ///< bounds |true value - base - p|, with p as `at` computes it
  double exact_below = 0;  ///< an absolute error smaller than this comes out with no rounding
  double unit = 0;         ///< if not 0, errors are divided by |true value| * unit, which is >= 1

  /// Splits a value into the integer `base` and a constant term below 1.
  void set_constant(DoubleDouble value) {
    double rest = value.lo;
    if (std::abs(value.hi) < 0x1p62) {
      base = static_cast<std::int64_t>(value.hi);
      rest += value.hi - double_of(base);
    } else {
      base = static_cast<Code>(value.hi);
    }
    const auto whole = static_cast<std::int64_t>(rest);
    base += whole;
    terms[0] = rest - static_cast<double>(whole);
  }

  [[nodiscard]] double at(std::size_t i) const {
    const double t = static_cast<double>(i) - centre;
    double p = terms[degree];
    for (std::size_t k = degree; k-- > 0;) p = p * t + terms[k];
    return p;
  }

  [[nodiscard]] double error(std::size_t i, Code output) const {
    const double p = at(i);
    const double error = double_of(output - base) - p;
    return unit == 0 ? error : error / (std::abs(double_of(base) + p) * unit);
  }

  /// The tolerance of every result of `error` that is at most `size` in magnitude.
  [[nodiscard]] double error_tolerance(double size) const {
    if (unit == 0 && size < exact_below) return 0;
    return (unit == 0 ? tolerance : 2 * tolerance * (1 + size * unit)) + 0x1p-49 * size;
  }
};

}  // namespace expcert
