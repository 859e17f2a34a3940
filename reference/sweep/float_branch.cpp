// Cuts a target into branches, in exact arithmetic.

#include "reference/sweep/float_branch.hpp"

#include "reference/oracle/branches.hpp"
#include "reference/oracle/exponential.hpp"

namespace expcert {
namespace {

/// Constants stay below 2^300 and E below e^256. Where E is below e^-256, its term is then below
/// 2^-69, and is left to the tolerance.
constexpr int kTameBits = 300;
constexpr int kFarExponent = 256;
constexpr int kFineBits = 40;

/// 0 and 3 are the far ends, and the exponent passes zero between 1 and 2.
int exponent_kind(const Rational& q) {
  if (q.sign() > 0) return q > kFarExponent ? 3 : 2;
  return q < -kFarExponent ? 0 : 1;
}

Rational determinant(const Formula& f) { return f.n1 * f.d0 - f.n0 * f.d1; }

/// The same function, divided through by E.
Formula inverted(const Formula& f) { return {-f.q0, -f.q1, -f.q2, f.n1, f.n0, f.d1, f.d0}; }

/// value * 2^bits, if that is an integer well within a Code.
std::optional<Code> whole_number(const Rational& value, int bits) {
  const Rational scaled = value.scaled(bits);
  if (scaled.denominator() != 1 || scaled.numerator().bit_length() > 110) return std::nullopt;
  return scaled.numerator().to_code();
}

}  // namespace

int zone_of(const Target& target, Code input) {
  return with_rising_precision([&](int bits) -> std::optional<int> {
    const Interval value = target.value(input, bits);
    if (value.magnitude() <= 1) return 0;
    if (value.least_magnitude() >= 1) return value.lo.sign();
    return std::nullopt;
  });
}

std::vector<FloatBranch> FloatBranch::of(const Target& target, bool relative) {
  std::vector<FloatBranch> float_branches;
  const auto zone = [&](Code input) { return relative ? zone_of(target, input) : 0; };
  const auto shared = std::make_shared<const Target>(target);
  for (const Branch& branch : target.branches()) {
    if (!branch.has_formula) {
      for (const auto& [tail, asymptote] : cut_at_tails(target, branch)) {
        for (const CodeRange& inputs : cut_by(tail, zone)) {
          const Trend trend{branch.direction, zone(inputs.first)};
          float_branches.push_back(
              {shared, {inputs, trend.zone == 0 ? asymptote : std::nullopt}, trend});
        }
      }
      continue;
    }
    const Formula& f = branch.formula;
    const auto kind = [&](Code input) {
      return exponent_kind(f.uses_exponential() ? f.exponent(target.input().value(input)) : 0);
    };
    const int direction = branch.direction;
    for (const CodeRange& zoned : cut_by(branch.inputs, zone)) {
      for (const CodeRange& inputs : cut_by(zoned, kind)) {
        const bool invert = f.d1 != 0 && kind(inputs.first) >= 2;
        float_branches.push_back(
            {target, invert ? inverted(f) : f, inputs, {direction, zone(inputs.first)}});
      }
    }
  }
  return float_branches;
}

FloatBranch::FloatBranch(const Target& target, const CodeRange& inputs, Trend trend)
    : inputs_(inputs), trend_(trend), anchor_(inputs.first) {
  if (trend.zone != 0) {
    unit_ = std::ldexp(1.0, -target.output().frac_bits);
    tame_ = target.output().frac_bits >= 0;
  }
}

FloatBranch::FloatBranch(const std::shared_ptr<const Target>& target, const TailPart& part,
                         Trend trend)
    : FloatBranch(*target, part.inputs, trend) {
  series_ = std::make_shared<const SeriesTree>(target, part.inputs);
  asymptote_ = part.asymptote;
}

FloatBranch::FloatBranch(const Target& target, const Formula& f, const CodeRange& inputs,
                         Trend trend)
    : FloatBranch(target, inputs, trend) {
  const int code_bits = target.output().frac_bits;
  if (determinant(f) != 0) {
    set_exponential(target, f);
    return;
  }
  set_line((f.n0 / f.d0 + f.slope * target.input().value(anchor_)).scaled(code_bits),
           f.slope.scaled(code_bits - target.input().frac_bits));
}

DoubleDouble FloatBranch::constant(const Rational& value) {
  if (abs(value) > Rational(1).scaled(kTameBits)) {
    tame_ = false;
    return {};
  }
  return double_double_of(value);
}

void FloatBranch::set_line(const Rational& level, const Rational& slope) {
  level_ = constant(level);
  slope_ = constant(slope);
  const int bits = std::max(level.denominator(), slope.denominator()).bit_length() - 1;
  const std::optional<Code> whole_level = whole_number(level, bits);
  const std::optional<Code> whole_slope = whole_number(slope, bits);
  if (bits <= kFineBits && whole_level && whole_slope) line_ = {bits, *whole_level, *whole_slope};
}

void FloatBranch::set_exponential(const Target& target, const Formula& f) {
  const Format& in = target.input();
  const auto gradient = [&](Code input) { return f.q1 + f.q2 * in.value(input) * 2; };
  // The anchor is the end nearest the parabola's vertex, or the line's zero.
  const auto distance = [&](Code input) {
    return abs(f.q2 != 0 ? gradient(input) : f.exponent(in.value(input)));
  };
  if (distance(inputs_.last) < distance(inputs_.first)) anchor_ = inputs_.last;

  const Rational level = (f.n0 / f.d0).scaled(target.output().frac_bits);
  const Rational q0 = f.exponent(in.value(anchor_));
  level_ = constant(level);
  fine_level_ = whole_number(level, kFineBits);
  lean_ = determinant(f).sign();
  scale_ = constant((determinant(f) / (f.d0 * f.d0)).scaled(target.output().frac_bits));
  if (exponent_kind(q0) == 3) tame_ = false;
  if (exponent_kind(q0) == 0) {
    scale_ = {};
    return;
  }
  damping_ = constant(f.d1 / f.d0);
  q0_ = constant(q0);
  q1_ = constant(gradient(anchor_).scaled(-in.frac_bits));
  q2_ = constant(f.q2.scaled(-2 * in.frac_bits));
}

std::optional<int> FloatBranch::side_at_level(Code output, double error) const {
  if (!fine_level_ || trend_.zone != 0 || std::abs(error) > 0x1p70) return std::nullopt;
  const double fine_error = error * static_cast<double>(Code{1} << kFineBits);
  const auto whole = static_cast<Code>(fine_error);
  if (static_cast<double>(whole) != fine_error) return std::nullopt;
  if (output * (Code{1} << kFineBits) - whole != *fine_level_) return std::nullopt;
  return -lean_;
}

}  // namespace expcert
