#pragma once

// An expression with no Select at one input, or on all reals between two, by MPFR.

#include <optional>

#include "reference/oracle/expression.hpp"

namespace expcert {

/// The value is level + slope * input + rest. What is rational is kept exact and apart, so that a
/// value a hair from a code or from a line, such as x - e^-1000000, is known to lie on one side.
struct Evaluation {
  bool is_defined = false;      ///< for certain, on all of the inputs; if not, nothing below is set
  const char* fault = nullptr;  ///< if it is undefined for certain, why
  Rational level{};
  Rational slope{};  ///< 0 at a single input
  /// A point, or strictly around each value. Not set if it may be past 2^4096.
  std::optional<Interval> rest{};
  std::optional<int> sign{};  ///< of each value, if they share one
};

/// With arithmetic of `precision` bits; the ends of `rest` are multiples of 2^-precision.
Evaluation evaluate_expression(const Expression& expression, const CodeRange& inputs,
                               int precision);

/// The value within 2^-bits, as Target::value has it; nothing if it is undefined or past 2^4096.
std::optional<Interval> expression_value(const Expression& expression, Code input, int bits);

/// The sign of after(input + 1) - before(input); 0 also if they agree to some 512 bits.
int expression_step(const Expression& before, const Expression& after, Code input);

/// The sign of (value - limit) at an input that has a value. Throws EnvironmentError for a tie that
/// neither precision nor algebra decides.
int expression_side(const Expression& expression, Code input, const Rational& limit);

}  // namespace expcert
