#include "reference/sweep/fast_reference.hpp"

#include <algorithm>

#include "reference/oracle/branches.hpp"
#include "reference/oracle/exponential.hpp"

namespace expcert {
namespace {

std::optional<int> enclosed_sign(const Interval& value) { return side_of(value, 0); }

}  // namespace

FastReference::FastReference(const Target& target, bool relative)
    : target_(target), float_branches_(FloatBranch::of(target, relative)) {}

std::size_t FastReference::float_branch_at(Code input) const {
  const auto found = std::ranges::partition_point(
      float_branches_,
      [&](const FloatBranch& float_branch) { return float_branch.inputs().last < input; });
  if (found == float_branches_.end() || input < found->inputs().first) {
    static_cast<void>(target_.branch_at(input));  // refuses an input outside the domain
  }
  return static_cast<std::size_t>(found - float_branches_.begin());
}

Interval FastReference::code_value(Code input, int bits) const {
  const int code_bits = target_.output().frac_bits;
  return target_.value(input, std::max(code_bits, 0) + bits).scaled(code_bits);
}

Estimate FastReference::error(Code input, Code output, double wanted) const {
  const FloatBranch& float_branch = float_branches_[float_branch_at(input)];
  if (const std::optional<Polynomial> p = float_branch.polynomial({input, input}, wanted)) {
    const double error = p->error(0, output);
    return {error, p->error_tolerance(std::abs(error))};
  }
  const Interval value = code_value(input, 128);
  Interval error = point(output) - value;
  if (float_branch.trend().zone != 0) {
    error = error / (value * point(float_branch.trend().zone)).scaled(-target_.output().frac_bits);
  }
  const double middle = error.middle().to_double();
  return {middle, 0x1p-49 * (1 + std::abs(middle)) + (error.hi - error.lo).to_double()};
}

int FastReference::side(Code input, Code output, double level) const {
  const FloatBranch& float_branch = float_branches_[float_branch_at(input)];
  if (const std::optional<int> known = float_branch.side_at_level(output, level)) return *known;
  const Estimate estimate = error(input, output, kFine);
  if (estimate.lo() > level) return 1;
  if (estimate.hi() < level) return -1;
  if (estimate.tolerance == 0) return 0;
  if (const std::optional<Asymptote>& tail = float_branch.asymptote()) {
    if (const std::optional<int> known = tail->side_near(level, estimate.tolerance)) return *known;
  }
  // With the divisor multiplied out, the true value f occurs once: y - offset - factor * f.
  const Rational exact = Rational::from_double(level);
  const int zone = float_branch.trend().zone;
  const Rational offset = zone == 0 ? exact : 0;
  const Rational factor = (exact * zone).scaled(-target_.output().frac_bits) + 1;
  return with_rising_precision([&](int bits) {
    return enclosed_sign(point(output - offset) - point(factor) * code_value(input, 2 * bits));
  });
}

int compare_errors(const Target& target, const Sample& a, const Sample& b) {
  if (a.input == b.input && a.output == b.output) return 0;
  if (const std::optional<int> sign = enclosed_sign(a.error - b.error)) return *sign;
  const Branch& branch = target.branch_at(a.input);
  const auto zone = [&](const Sample& s) {
    return target.is_relative() ? zone_of(target, s.input) : 0;
  };
  if (a.output == b.output && branch.inputs.contains(b.input) && zone(a) == zone(b)) {
    const Trend trend{branch.direction, zone(a)};
    return trend.of_error(a.output) * (a.input > b.input ? 1 : -1);
  }
  const auto fine = [&](const Sample& s) { return target.measure(s.input, s.output, 512).error; };
  return enclosed_sign(fine(a) - fine(b)).value_or(0);
}

}  // namespace expcert
