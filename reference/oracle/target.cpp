#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <expcert/target.hpp>

#include "reference/oracle/branches.hpp"
#include "reference/oracle/evaluation.hpp"
#include "reference/oracle/exponential.hpp"

namespace expcert {
namespace {

/// Whether |a| > |b| for certain. An end of an interval is never the number, so enclosures that
/// only touch are in order: far out on a tail, nothing else tells 1 + e^-1000 from 1 - e^-1000.
bool is_larger(const Interval& a, const Interval& b) {
  const Rational gap = a.least_magnitude() - b.magnitude();
  return gap.sign() > 0 || (gap.sign() == 0 && !(a.is_point() && b.is_point()));
}

const Format& checked_port(const Format& port) {
  if (port.width < 1 || port.width > kMaxPortWidth || port.frac_bits < -256 ||
      port.frac_bits > 256) {
    throw InputError("a port has from 1 to 64 bits, and its binary point within 256 bits");
  }
  return port;
}

}  // namespace

Target::Target(const Format& input, const Format& output, const PortMeaning& meaning, int ulp_bits)
    : input_(checked_port(input)),
      output_(checked_port(output)),
      ulp_bits_(ulp_bits),
      input_scaling_(meaning.input),
      output_scaling_(meaning.output),
      domain_(meaning.domain.value_or(input.codes())) {
  if (input_scaling_.scale.sign() <= 0 || output_scaling_.scale.sign() <= 0) {
    throw InputError("a port's scale must be positive");
  }
  if (!input.codes().contains(domain_.first) || !input.codes().contains(domain_.last) ||
      domain_.size() <= 0) {
    throw InputError("a domain must be one or more codes of the input port");
  }
}

Target::Target(const Format& input, const Format& output, int ulp_bits,
               const std::vector<Clause>& function)
    : Target(input, output, ulp_bits, function, {}) {}

Target::Target(const Format& input, const Format& output, int ulp_bits,
               const std::vector<Clause>& function, const PortMeaning& meaning)
    : Target(input, output, meaning, ulp_bits) {
  clauses_ = function;
  branches_ = clamped_branches(clause_branches(*this), *this);
}

Target Target::of_expression(const Format& input, const Format& output, int ulp_bits,
                             const std::string& expression, const PortMeaning& meaning) {
  Target target(input, output, meaning, ulp_bits);
  target.expression_ = expression;
  target.branches_ = clamped_branches(expression_branches(target), target);
  return target;
}

Target Target::relative() const {
  if (!output_scaling_.is_plain()) {
    throw InputError("a relative error needs an output with no scale or zero point");
  }
  Target copy = *this;
  copy.relative_ = true;
  return copy;
}

const Branch& Target::branch_at(Code input) const {
  if (!domain_.contains(input) && !input_.codes().contains(input)) {
    throw InputError("the code " + to_string(input) + " is outside the input port (" +
                     input_.describe() + ")");
  }
  if (!domain_.contains(input)) {
    throw InputError(fmt::format("the input code {} is outside the domain, codes {} to {}",
                                 to_string(input), to_string(domain_.first),
                                 to_string(domain_.last)));
  }
  return *std::ranges::partition_point(
      branches_, [&](const Branch& branch) { return branch.inputs.last < input; });
}

std::optional<int> Target::step(Code input) const {
  const Branch& from = branch_at(input);
  const Branch& to = input < from.inputs.last ? from : branch_at(input + 1);
  if (from.shape == to.shape) return from.shape->direction;
  const int sign = expression_step(from.shape->function, to.shape->function, input);
  const auto is_flat = [](const Branch& branch) {
    return branch.shape->direction == 0 && branch.inputs.size() > 1;
  };
  if (sign != 0 || is_flat(from) || is_flat(to)) return sign;
  // Two equal values are flat, unless the steps beside them go opposite ways. At an end of the
  // domain one of those is missing, and only a smooth curve must turn to take a value twice.
  std::vector<int> beside;
  for (const Code at : {input - 1, input + 1}) {
    if (at < domain_.first || at >= domain_.last) continue;
    const Expression& before = branch_at(at).shape->function;
    beside.push_back(expression_step(before, branch_at(at + 1).shape->function, at));
    if (beside.back() == 0) return 0;
  }
  const bool turns =
      beside.size() == 2 ? beside[0] != beside[1] : from.shape->function == to.shape->function;
  return turns ? std::nullopt : std::optional(0);
}

bool Target::flattens(int side) const {
  const Branch& branch = side > 0 ? branches_.back() : branches_.front();
  const Code end = side > 0 ? domain_.last : domain_.first;
  if (real_input(end) == 0) return false;
  if (branch.has_formula) {
    const Formula& f = branch.formula;
    const int growth = (f.q1 + f.q2 * input_.value(end) * 2).sign() * side;
    return f.uses_exponential() && (growth < 0 || (growth > 0 && f.d1 != 0));
  }
  // An expression is taken to do so if it has stopped moving far past any port.
  const auto far = [&](int bits) {
    return expression_value(branch.shape->function, side * (Code{1} << bits), 32);
  };
  const std::optional<Interval> here = far(120);
  const std::optional<Interval> beyond = here ? far(121) : std::nullopt;
  return here && beyond && (*here - *beyond).magnitude().scaled(16) < 1;
}

Rational Target::real_input(Code code) const { return input_scaling_.real(input_.value(code)); }

Rational Target::real_output(Code code) const { return output_scaling_.real(output_.value(code)); }

Interval Target::real_value(Code input, int bits) const {
  const Interval v = value(input, bits + output_scaling_.scale.round(Toward::Down).bit_length());
  return {output_scaling_.real(v.lo), output_scaling_.real(v.hi)};
}

Rational Target::input_position(const Rational& x) const {
  return input_scaling_.port_value(x).scaled(input_.frac_bits);
}

Rational Target::output_position(const Rational& y) const {
  return output_scaling_.port_value(y).scaled(output_.frac_bits);
}

Interval Target::value(Code input, int bits) const {
  const Branch& branch = branch_at(input);
  bits = std::max(bits, 8);
  if (branch.has_formula) return formula_value(branch.formula, input_.value(input), bits);
  const int code_bits = bits - output_.frac_bits;
  const std::optional<Interval> code =
      branch.shape->band && code_bits <= kBandBits
          ? branch.shape->band
          : expression_value(branch.shape->function, input, code_bits);
  if (!code) {
    throw EnvironmentError("the oracle could not evaluate the function at input " +
                           to_string(input));
  }
  return code->scaled(-output_.frac_bits);
}

Sample Target::measure(Code input, Code output, int bits) const {
  const Interval truth = value(input, ulp_bits_ + bits);
  Interval error = (point(output_.value(output)) - truth).scaled(ulp_bits_);
  if (relative_) {
    error = error / Interval{std::max(truth.least_magnitude(), Rational(1)),
                             std::max(truth.magnitude(), Rational(1))};
  }
  return {input, output, std::move(error)};
}

bool Target::exceeds(Code input, Code output, const Rational& bound) const {
  return with_rising_precision([&](int bits) -> std::optional<bool> {
    const Interval error = measure(input, output, bits).error;
    const std::optional<int> above = side_of(error, bound);
    const std::optional<int> below = side_of(-error, bound);
    if (above == 1 || below == 1) return true;
    if (above && below) return false;
    return std::nullopt;
  });
}

Code Target::rounded(Code input, Toward direction) const {
  return with_rising_precision([&](int bits) -> std::optional<Code> {
    Interval code = value(input, output_.frac_bits + bits).scaled(output_.frac_bits);
    if (code.is_point()) return code.lo.round(direction).to_code();
    if (direction == Toward::Nearest) code = code + point(Rational(1, 2));
    const BigInt floor = code.lo.round(Toward::Down);
    if (code.hi > floor + 1) return std::nullopt;
    return floor.to_code() + (direction == Toward::Up ? 1 : 0);
  });
}

std::optional<CodeRange> Target::admissible(Code input, const Rational& bound) const {
  const Code nearest = rounded(input, Toward::Nearest);
  if (exceeds(input, nearest, bound)) return std::nullopt;
  // The error grows on both sides of the nearest code, and no code past `reach` can pass.
  const Rational weight = relative_ ? value(input, 8).magnitude() + 1 : Rational(1);
  const BigInt reach = (bound * weight).scaled(output_.frac_bits - ulp_bits_).round(Toward::Up);
  const auto farthest = [&](Code step, Code room) {
    const CodeRange distances{0, std::min(reach, BigInt(room)).to_code()};
    return nearest + step * last_where(distances, [&](Code distance) {
                       return !exceeds(input, nearest + step * distance, bound);
                     });
  };
  const CodeRange all = output_.codes();
  return CodeRange{farthest(-1, nearest - all.first), farthest(1, all.last - nearest)};
}

Sample Target::worse(const Sample& a, const Sample& b) const {
  constexpr int kTieBits = 512;
  if (a.error.least_magnitude() > b.error.magnitude()) return a;
  if (b.error.least_magnitude() > a.error.magnitude()) return b;
  if (a.input == b.input && a.output == b.output) return a;
  const Sample fine_a = measure(a.input, a.output, kTieBits);
  const Sample fine_b = measure(b.input, b.output, kTieBits);
  if (is_larger(fine_a.error, fine_b.error)) return a;
  if (is_larger(fine_b.error, fine_a.error)) return b;
  return a.input <= b.input ? a : b;
}

}  // namespace expcert
