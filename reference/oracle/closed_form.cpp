#include "reference/oracle/closed_form.hpp"

#include "reference/number/access.hpp"
#include "reference/oracle/expression.hpp"

namespace expcert {
namespace {

using Atom = ClosedForm::Atom;

/// A positive `value` other than 1 as base^exponent, with the least base above 1.
ClosedForm as_power(const Rational& value) {
  BigInt above = value.numerator();
  BigInt below = value.denominator();
  Code exponent = value > 1 ? 1 : -1;
  if (value < 1) std::swap(above, below);
  const auto is_power = [](BigInt& n) { return mpz_perfect_power_p(gmp_of(n)) != 0; };
  if (is_power(above) && is_power(below)) {
    BigInt upper;
    BigInt lower;
    for (int n = 2; n < above.bit_length(); ++n) {
      const auto degree = static_cast<unsigned long>(n);
      while (mpz_root(gmp_of(upper), gmp_of(above), degree) != 0 &&
             mpz_root(gmp_of(lower), gmp_of(below), degree) != 0) {
        above = upper;
        below = lower;
        exponent *= n;
      }
    }
  }
  return {1, Atom::Base, {above, below}, exponent};
}

/// Moves the whole part of a power of a base into the factor.
std::optional<ClosedForm> normal_form(ClosedForm form) {
  if (form.factor == 0 || form.is_rational()) return ClosedForm{form.factor};
  if (form.atom != Atom::Base) return form;
  const BigInt whole = form.exponent.round(Toward::Down);
  const std::optional<Rational> part = whole_power(form.base, whole);
  if (!part) return std::nullopt;
  form.factor = form.factor * *part;
  form.exponent = form.exponent - whole;
  return form.is_rational() ? ClosedForm{form.factor} : form;
}

/// The same number with the factor 1, if a positive factor is a power of its base.
std::optional<ClosedForm> as_pure_power(const ClosedForm& a) {
  if (a.factor == 1) return a;
  if (a.factor.sign() <= 0 || a.atom != Atom::Base) return std::nullopt;
  ClosedForm power = as_power(a.factor);
  if (!a.is_rational() && power.base != a.base) return std::nullopt;
  power.exponent = power.exponent + a.exponent;
  return power;
}

bool have_same_atom(const ClosedForm& a, const ClosedForm& b) {
  return a.atom == b.atom && a.base == b.base;
}

}  // namespace

std::optional<ClosedForm> closed_sum(const ClosedForm& a, const ClosedForm& b) {
  if (a.factor == 0 || b.factor == 0) return a.factor == 0 ? b : a;
  if (!have_same_atom(a, b) || a.exponent != b.exponent) return std::nullopt;
  return normal_form({a.factor + b.factor, a.atom, a.base, a.exponent});
}

std::optional<ClosedForm> closed_product(const ClosedForm& a, const ClosedForm& b) {
  if (!a.is_rational() && !b.is_rational() && !have_same_atom(a, b)) return std::nullopt;
  const ClosedForm& lead = a.is_rational() ? b : a;
  return normal_form({a.factor * b.factor, lead.atom, lead.base, a.exponent + b.exponent});
}

std::optional<ClosedForm> closed_power(const ClosedForm& a, const Rational& exponent) {
  if (exponent.denominator() == 1) {
    const std::optional<Rational> factor = whole_power(a.factor, exponent.numerator());
    if (!factor) return std::nullopt;
    return normal_form({*factor, a.atom, a.base, a.exponent * exponent});
  }
  if (a.factor == 0 && exponent.sign() > 0) return a;
  const std::optional<ClosedForm> pure = as_pure_power(a);
  if (!pure) return std::nullopt;
  return normal_form({1, pure->atom, pure->base, pure->exponent * exponent});
}

std::optional<ClosedForm> closed_exp(const ClosedForm& a) {
  if (a.is_rational()) return normal_form({1, Atom::E, 0, a.factor});
  if (a.atom != Atom::LogOfBase || a.exponent != 1) return std::nullopt;
  return normal_form({1, Atom::Base, a.base, a.factor});
}

std::optional<ClosedForm> closed_log(const ClosedForm& a) {
  const std::optional<ClosedForm> pure = as_pure_power(a);
  if (!pure) return std::nullopt;
  if (pure->is_rational() || pure->atom == Atom::E) return ClosedForm{pure->exponent};
  if (pure->atom != Atom::Base) return std::nullopt;
  return ClosedForm{pure->exponent, Atom::LogOfBase, pure->base, 1};
}

}  // namespace expcert
