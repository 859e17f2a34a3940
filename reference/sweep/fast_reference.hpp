#pragma once

#include <cstddef>
#include <expcert/target.hpp>
#include <vector>

#include "reference/sweep/float_branch.hpp"

namespace expcert {

/// Errors from floating point where its tolerance allows, and from MPFR where it does not.
/// They are counted in output codes, not in ulps. Safe to share between threads.
class FastReference {
 public:
  /// Tolerances to aim at, in output codes.
  static constexpr double kCoarse = 0x1p-17;
  static constexpr double kFine = 0x1p-48;

  explicit FastReference(const Target& target) : FastReference(target, target.is_relative()) {}
  /// Errors are divided by max(1, |true value|) if `relative`, whatever the target says.
  FastReference(const Target& target, bool relative);

  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] const std::vector<FloatBranch>& float_branches() const { return float_branches_; }
  /// The position of the branch that holds an input. Throws InputError outside the domain.
  [[nodiscard]] std::size_t float_branch_at(Code input) const;
  /// One ulp is 2^ulp_exponent() output codes.
  [[nodiscard]] int ulp_exponent() const { return target_.output().frac_bits - target_.ulp_bits(); }

  [[nodiscard]] Estimate error(Code input, Code output, double wanted) const;
  /// The exact sign of the error less `level`.
  [[nodiscard]] int side(Code input, Code output, double level) const;

 private:
  /// The true value in output codes.
  [[nodiscard]] Interval code_value(Code input, int bits) const;

  Target target_;
  std::vector<FloatBranch> float_branches_;
};

/// The sign of a's error less b's. With the same output on one branch it is exact; otherwise
/// errors within 2^-512 ulps count as equal.
int compare_errors(const Target& target, const Sample& a, const Sample& b);

}  // namespace expcert
