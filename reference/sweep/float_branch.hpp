#pragma once

// The true function in floating point, with a bound on its own error. docs/fast-reference.md
// derives the bounds. They assume IEEE 754 doubles, rounded to nearest, with no operation fused
// unasked.

#include <expcert/target.hpp>
#include <memory>
#include <optional>
#include <vector>

#include "reference/sweep/asymptote.hpp"
#include "reference/sweep/polynomial.hpp"
#include "reference/sweep/series_tree.hpp"

namespace expcert {

/// How the error moves along inputs of one branch.
struct Trend {
  int direction = 0;  ///< of the true value: 1 if it rises strictly, -1 if it falls, 0 if constant
  int zone = 0;       ///< the true value's sign where errors are divided by it, and otherwise 0

  /// The direction of the error while the output stays the same. A divided error is
  /// zone * (y / f - 1).
  [[nodiscard]] int of_error(Code output) const {
    if (zone == 0 || output == 0) return zone == 0 ? -direction : 0;
    return output > 0 ? -direction * zone : direction * zone;
  }
};

/// The sign of the true value if its magnitude is above 1, and otherwise 0.
int zone_of(const Target& target, Code input);

/// Inputs on which the true value, in output codes, is
///   level + slope * d + scale * E / (1 + damping * E),   E = e^(q0 + q1 * d + q2 * d^2),
/// where d = input - anchor. The terms q1 * d and q2 * d^2 never differ in sign. A function that is
/// no such formula comes from a SeriesTree.
class FloatBranch {
 public:
  /// In order, and covering the domain. `relative` says whether errors are divided.
  static std::vector<FloatBranch> of(const Target& target, bool relative);

  [[nodiscard]] const CodeRange& inputs() const { return inputs_; }
  [[nodiscard]] const Trend& trend() const { return trend_; }
  [[nodiscard]] const std::optional<Asymptote>& asymptote() const { return asymptote_; }

  /// A polynomial for at most kBlock inputs. It aims at a tolerance of `wanted`, and there is none
  /// if the tolerance would pass 2^-16.
  [[nodiscard]] std::optional<Polynomial> polynomial(const CodeRange& run, double wanted) const;

  /// The sign of output - true value - error, if output - error is just the level that the true
  /// value tends to. Far out on a tail no precision would tell it.
  [[nodiscard]] std::optional<int> side_at_level(Code output, double error) const;

 private:
  /// A line whose values are multiples of 2^-bits.
  struct ExactLine {
    int bits = 0;
    Code level = 0;
    Code slope = 0;
  };
  struct Centre;

  FloatBranch(const Target& target, const Formula& formula, const CodeRange& inputs, Trend trend);
  FloatBranch(const std::shared_ptr<const Target>& target, const TailPart& part, Trend trend);
  FloatBranch(const Target& target, const CodeRange& inputs, Trend trend);
  void set_exponential(const Target& target, const Formula& formula);
  void set_line(const Rational& level, const Rational& slope);
  DoubleDouble constant(const Rational& value);

  template <class Real>
  [[nodiscard]] Centre centre_at(Code d) const;
  // These fill `p` for the inputs within `reach` of anchor + d, and say whether they could.
  bool set_exact_line(Polynomial& p, const ExactLine& line, Code d, double reach) const;
  bool set_expansion(Polynomial& p, Code d, double reach, double wanted) const;
  bool set_point(Polynomial& p, Code d, double wanted) const;

  CodeRange inputs_;
  Trend trend_;
  Code anchor_;
  double unit_ = 0;
  bool tame_ = true;  ///< nothing can overflow a double
  DoubleDouble level_, slope_, scale_, damping_, q0_, q1_, q2_;
  std::optional<ExactLine> line_;
  std::optional<Code> fine_level_;  ///< the level times 2^40, if that is an integer
  int lean_ = 0;                    ///< the sign of true value - level
  std::shared_ptr<const SeriesTree> series_;
  std::optional<Asymptote> asymptote_;
};

}  // namespace expcert
