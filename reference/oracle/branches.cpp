#include "reference/oracle/branches.hpp"

#include <algorithm>
#include <expcert/error.hpp>

#include "reference/oracle/evaluation.hpp"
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

/// From input codes to output codes.
Expression formula_expression(const Formula& f, int in_bits, int out_bits) {
  ExpressionBuilder e;
  const auto code = e.input();
  if (!f.uses_exponential()) {
    const Rational level = (f.n0 / f.d0).scaled(out_bits);
    return e.finish(e.affine(level, f.slope.scaled(out_bits - in_bits), code));
  }
  // As a completed square, the exponent holds the input once.
  const Rational vertex = f.q2 == 0 ? 0 : -f.q1 / (f.q2 * 2);
  const auto offset = e.affine(-vertex, Rational(1).scaled(-in_bits), code);
  const auto q = f.q2 == 0 ? e.affine(f.q0, f.q1, offset)
                           : e.affine(f.exponent(vertex), f.q2, e.power(offset, 2));
  return e.finish(
      e.exponential_ratio(q, {f.n0.scaled(out_bits), f.n1.scaled(out_bits)}, {f.d0, f.d1}));
}

}  // namespace

Interval formula_value(const Formula& f, const Rational& x, int bits) {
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

int formula_step(const Formula& f, const Rational& from, const Rational& to) {
  if (!f.uses_exponential()) return f.slope.sign();
  return (f.n1 * f.d0 - f.n0 * f.d1).sign() * (f.exponent(to) - f.exponent(from)).sign();
}

Formula on_ports(const Formula& f, const Scaling& input, const Scaling& output) {
  const Rational origin = input.real(0);
  return {.q0 = f.exponent(origin),
          .q1 = (f.q1 + f.q2 * origin * 2) * input.scale,
          .q2 = f.q2 * input.scale * input.scale,
          .n0 = (f.n0 + f.slope * origin * f.d0) / output.scale + output.zero_point * f.d0,
          .n1 = f.n1 / output.scale + output.zero_point * f.d1,
          .d0 = f.d0,
          .d1 = f.d1,
          .slope = f.slope * input.scale / output.scale};
}

std::optional<int> side_of(const Interval& value, const Rational& limit) {
  if (value.is_point()) return (value.lo - limit).sign();
  if (value.lo >= limit) return 1;
  if (value.hi <= limit) return -1;
  return std::nullopt;
}

std::vector<Branch> clause_branches(const Target& target) {
  const std::vector<Clause>& clauses = target.clauses();
  if (clauses.empty() || clauses.front().start) {
    throw InputError("a function's first clause must start at minus infinity");
  }
  const Format& in = target.input();
  const CodeRange all = target.domain();
  const auto first_code_from = [&](const Rational& x) {
    const BigInt code = target.input_position(x).round(Toward::Up);
    return std::clamp(code, BigInt(all.first), BigInt(all.last + 1)).to_code();
  };
  std::vector<Branch> branches;
  Code first = all.first;
  for (std::size_t i = 0; i < clauses.size(); ++i) {
    const Formula& given = clauses[i].formula;
    check_formula(given);
    const Formula f = on_ports(given, target.input_scaling(), target.output_scaling());
    check_formula(f);
    Code end = all.last + 1;
    if (i + 1 < clauses.size()) {
      const std::optional<Rational>& next = clauses[i + 1].start;
      if (!next || (clauses[i].start && *next < *clauses[i].start)) {
        throw InputError("a function's clauses must start in rising order");
      }
      end = first_code_from(*next);
    }
    // The exponent, and with it the formula, turns only at the parabola's vertex.
    const Code turn =
        f.q2 == 0 ? end : std::clamp(first_code_from(-given.q1 / (given.q2 * 2)), first, end);
    const Expression function = formula_expression(f, in.frac_bits, target.output().frac_bits);
    const auto add = [&](const CodeRange& inputs, Code from) {
      if (inputs.size() <= 0) return;
      const int direction = formula_step(f, in.value(from), in.value(from + 1));
      branches.push_back({inputs, f, false, direction, true,
                          std::make_shared<Branch::Shape>(Branch::Shape{function, direction})});
    };
    add({first, turn - 1}, turn - 2);
    add({turn, end - 1}, turn);
    first = end;
  }
  return branches;
}

std::vector<Branch> clamped_branches(const std::vector<Branch>& branches, const Target& target) {
  const Format& out = target.output();
  std::vector<Branch> clamped;
  for (const Branch& branch : branches) {
    const auto zone = [&](Code input) {
      const auto side = [&](const BigInt& limit) {
        if (!branch.has_formula) return expression_side(branch.shape->function, input, limit);
        return with_rising_precision([&](int bits) {
          return side_of(formula_value(branch.formula, target.input().value(input), bits),
                         out.value(limit));
        });
      };
      if (side(out.max()) > 0) return 1;
      return side(out.min()) < 0 ? -1 : 0;
    };
    for (const CodeRange& inputs : cut_by(branch.inputs, zone)) {
      if (const int here = zone(inputs.first); here != 0) {
        const Formula limit{.n0 = out.value(here > 0 ? out.max() : out.min()), .n1 = 0};
        clamped.push_back({inputs, limit, true, 0, true, branch.shape});
      } else {
        clamped.push_back(branch);
        clamped.back().inputs = inputs;
      }
    }
  }
  return clamped;
}

}  // namespace expcert
