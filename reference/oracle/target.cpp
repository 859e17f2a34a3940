#include <algorithm>
#include <expcert/error.hpp>
#include <expcert/target.hpp>

#include "reference/oracle/exponential.hpp"

namespace expcert {
namespace {

/// Coefficients stay within 2^+-kCoefficientBits, so e^kMaxExponent saturates every port.
constexpr int kCoefficientBits = 512;

int bits_above_one(const Rational& value) { return abs(value).round(Toward::Up).bit_length(); }

void check_formula(const Formula& f) {
  if (f.d0.sign() <= 0 || f.d1.sign() < 0 || (f.slope != 0 && f.uses_exponential())) {
    throw InputError("a formula needs d0 > 0, d1 >= 0, and no slope beside an exponential");
  }
  for (const Rational* c : {&f.n0, &f.n1, &f.d0, &f.d1}) {
    if (*c != 0 && bits_above_one(std::max(abs(*c), Rational(1) / abs(*c))) > kCoefficientBits) {
      throw InputError("a formula's coefficients must be between 2^-512 and 2^512 in size");
    }
  }
}

/// Past kMaxExponent a formula with d1 = 0 is only bounded on the side nearer zero, which is
/// enough to tell that it saturates.
Interval enclose(const Formula& f, const Rational& x, int bits) {
  if (!f.uses_exponential()) return point(f.slope * x + f.n0 / f.d0);
  const Rational q = f.exponent(x);
  // For a large E, divide through by it.
  const bool flipped = q.sign() > 0 && f.d1 != 0;
  const auto& [n0, n1, d0, d1] =
      flipped ? std::tie(f.n1, f.n0, f.d1, f.d0) : std::tie(f.n0, f.n1, f.d0, f.d1);
  const int guard = bits_above_one((n1 * d0 - n0 * d1) / (d0 * d0)) + 2;
  const Interval e =
      exp_enclosure(flipped ? -q : std::min(q, Rational(kMaxExponent)), bits + guard);
  // A ratio of linear terms is monotonic in E.
  return hull(point((n0 + n1 * e.lo) / (d0 + d1 * e.lo)),
              point((n0 + n1 * e.hi) / (d0 + d1 * e.hi)));
}

/// The sign of (true value - limit), if the enclosure settles it.
std::optional<int> side_of(const Interval& value, const Rational& limit) {
  if (value.is_point()) return (value.lo - limit).sign();
  if (value.lo >= limit) return 1;
  if (value.hi <= limit) return -1;
  return std::nullopt;
}

/// Whether |a| > |b| for certain. An end of an interval is never the number, so enclosures that
/// only touch are in order: far out on a tail, nothing else tells 1 + e^-1000 from 1 - e^-1000.
bool is_larger(const Interval& a, const Interval& b) {
  const Rational gap = a.least_magnitude() - b.magnitude();
  return gap.sign() > 0 || (gap.sign() == 0 && !(a.is_point() && b.is_point()));
}

/// The last code of `range` for which `same` holds, given that it holds for a leading part.
template <class Same>
Code last_where(CodeRange range, const Same& same) {
  while (range.first < range.last) {
    const Code middle = range.first + range.size() / 2;
    if (same(middle)) {
      range.first = middle;
    } else {
      range.last = middle - 1;
    }
  }
  return range.first;
}

/// Appends a monotonic range, cut where it leaves the output's range.
void add_branches(std::vector<Branch>& branches, CodeRange inputs, const Formula& formula,
                  const Format& in, const Format& out) {
  const Rational lowest = out.value(out.min());
  const Rational highest = out.value(out.max());
  const auto zone = [&](Code input) {
    const auto side = [&](const Rational& limit) {
      return with_rising_precision(
          [&](int bits) { return side_of(enclose(formula, in.value(input), bits), limit); });
    };
    if (side(highest) > 0) return 1;
    return side(lowest) < 0 ? -1 : 0;
  };
  while (inputs.first <= inputs.last) {
    const int here = zone(inputs.first);
    const Code last = zone(inputs.last) == here
                          ? inputs.last
                          : last_where(inputs, [&](Code input) { return zone(input) == here; });
    const Formula clamped{.n0 = here > 0 ? highest : lowest, .n1 = 0};
    branches.push_back({{inputs.first, last}, here == 0 ? formula : clamped, here != 0});
    inputs.first = last + 1;
  }
}

}  // namespace

Target::Target(const Format& input, const Format& output, int ulp_bits,
               const std::vector<Clause>& function)
    : input_(input), output_(output), ulp_bits_(ulp_bits) {
  for (const Format& port : {input, output}) {
    if (port.width < 1 || port.width > kMaxPortWidth || std::abs(port.frac_bits) > 256) {
      throw InputError("a port has from 1 to 64 bits, and its binary point within 256 bits");
    }
  }
  const CodeRange all = input.codes();
  const auto first_code_from = [&](const Rational& x) {
    const BigInt code = x.scaled(input.frac_bits).round(Toward::Up);
    return std::clamp(code, BigInt(all.first), BigInt(all.last + 1)).to_code();
  };
  if (function.empty() || function.front().start) {
    throw InputError("a function's first clause must start at minus infinity");
  }
  Code first = all.first;
  for (std::size_t i = 0; i < function.size(); ++i) {
    const Formula& formula = function[i].formula;
    check_formula(formula);
    Code end = all.last + 1;
    if (i + 1 < function.size()) {
      const std::optional<Rational>& next = function[i + 1].start;
      if (!next || (function[i].start && *next < *function[i].start)) {
        throw InputError("a function's clauses must start in rising order");
      }
      end = first_code_from(*next);
    }
    // The exponent, and with it the formula, turns only at the parabola's vertex.
    const Code turn = formula.q2 == 0
                          ? end
                          : std::clamp(first_code_from(-formula.q1 / (formula.q2 * 2)), first, end);
    add_branches(branches_, {first, turn - 1}, formula, input, output);
    add_branches(branches_, {turn, end - 1}, formula, input, output);
    first = end;
  }
}

Target Target::relative() const {
  Target copy = *this;
  copy.relative_ = true;
  return copy;
}

const Branch& Target::branch_at(Code input) const {
  for (const Branch& branch : branches_) {
    if (branch.inputs.contains(input)) return branch;
  }
  throw InputError("the code " + to_string(input) + " is outside the input port (" +
                   input_.describe() + ")");
}

Interval Target::value(Code input, int bits) const {
  return enclose(branch_at(input).formula, input_.value(input), std::max(bits, 8));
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
