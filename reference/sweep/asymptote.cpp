#include "reference/sweep/asymptote.hpp"

#include <cmath>
#include <expcert/error.hpp>

#include "reference/oracle/branches.hpp"
#include "reference/oracle/evaluation.hpp"

namespace expcert {
namespace {

constexpr int kCoarseBits = 20;
constexpr int kTailPrecision = 128;
constexpr int kSlopeBits = 60;

bool hugs_line(const Evaluation& value) {
  return value.rest && value.rest->magnitude().scaled(kCoarseBits + 2) < 1 &&
         side_of(*value.rest, 0).value_or(0) != 0 &&
         value.slope.numerator().bit_length() <= kSlopeBits &&
         value.slope.denominator().bit_length() <= kSlopeBits;
}

/// How many of `inputs`, from the upper end (1) or the lower (-1), are shown to hug one line.
Code tail_length(const Expression& f, const CodeRange& inputs, int side) {
  const auto hugs = [&](Code length) {
    const CodeRange tail = side > 0 ? CodeRange{inputs.last - length + 1, inputs.last}
                                    : CodeRange{inputs.first, inputs.first + length - 1};
    return hugs_line(evaluate_expression(f, tail, kTailPrecision));
  };
  if (inputs.size() < 2 || !hugs(2)) return 0;
  return hugs(inputs.size()) ? inputs.size() : last_where({2, inputs.size()}, hugs);
}

std::vector<TailPart> tail_parts(const Target& target, const Branch& branch,
                                 const CodeRange& inputs) {
  const Expression& f = branch.shape->function;
  const Evaluation line = evaluate_expression(f, inputs, kTailPrecision);
  const auto is_coarse = [](const Rational& v) { return v.scaled(kCoarseBits).denominator() == 1; };
  Asymptote asymptote{line.rest ? line.rest->middle().sign() : 0, branch.direction,
                      line.slope.numerator().to_code(), line.slope.denominator().to_code(),
                      is_coarse(line.level) && is_coarse(line.slope)};
  if (line.slope == 0) return {{inputs, asymptote}};
  ExpressionBuilder e;
  const auto whole = e.insert(f, e.input());
  const Expression rest = e.finish(e.add(whole, e.affine(-line.level, -line.slope, e.input())));
  std::vector<TailPart> parts;
  try {
    for (const Branch& part : monotonic_branches(target, rest, inputs)) {
      asymptote.drift = part.direction;
      parts.push_back({part.inputs, asymptote});
    }
  } catch (const InputError&) {
    return {{inputs}};  // only slower
  }
  return parts;
}

}  // namespace

/// Output - line and the level are then multiples of 2^-20 that are less than that apart.
std::optional<int> Asymptote::side_near(double level, double tolerance) const {
  const double units = level * 0x1p20;
  if (!is_coarse || tolerance > 0x1p-23 || units != std::floor(units)) return std::nullopt;
  return -lean;
}

std::vector<TailPart> cut_at_tails(const Target& target, const Branch& branch) {
  const Expression& f = branch.shape->function;
  CodeRange middle = branch.inputs;
  middle.first += tail_length(f, middle, -1);
  middle.last -= tail_length(f, middle, 1);
  std::vector<TailPart> parts;
  const auto add_tail = [&](const CodeRange& inputs) {
    if (inputs.size() <= 0) return;
    for (const TailPart& part : tail_parts(target, branch, inputs)) parts.push_back(part);
  };
  add_tail({branch.inputs.first, middle.first - 1});
  if (middle.size() > 0) parts.push_back({middle});
  add_tail({middle.last + 1, branch.inputs.last});
  return parts;
}

}  // namespace expcert
