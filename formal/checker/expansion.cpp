#include "formal/checker/expansion.hpp"

#include <algorithm>
#include <stdexcept>

#include "reference/graph/operation.hpp"
#include "reference/number/access.hpp"

namespace expcert {
namespace {

constexpr int kSlackBits = 20;
constexpr std::size_t kMaxCurveTerms = 4096;

/// (A + da) (B + db) = A B + B da + A db + da db.
Linearisation linear_product(const Model& a, const Model& b) {
  return {a.polynomial * b.polynomial,
          {b.polynomial.range(), a.polynomial.range()},
          plus_or_minus(a.limit * b.limit)};
}

/// For any polynomial Q, (A + da) / (B + db) = Q + (A - Q B + da - Q db) / b. The floor takes off
/// at most (b - 1) / b.
Linearisation linear_quotient(const Model& a, const Model& b, const Span& divisor,
                              const Chebyshev& q) {
  const Interval inverse = point(1) / Interval{divisor.lo, divisor.hi};
  return {q,
          {inverse, -q.range() * inverse},
          (a.polynomial - q * b.polynomial).range() * inverse + Interval{inverse.lo - 1, 0}};
}

/// An entry is C(u) plus its residual, for the curve C. With u = U + du, the mean value theorem
/// gives C(u) = C(U) + C'(v) du, for some v between U and u.
Linearisation linear_entry(const Table& table, const Span& indices, const Model& index,
                           const TableCurve& curve) {
  const Chebyshev u = (index.polynomial - Chebyshev(curve.centre)).scaled(-curve.scale);
  const Rational size = u.norm();
  const Rational reach = shortened(size + index.limit.scaled(-curve.scale), kSlackBits, Toward::Up);
  Chebyshev value;
  Rational lost;  // bounds |C(U) - value|
  Rational bend;  // bounds |C'(v) - C'(0)|
  for (std::size_t k = curve.coefficients.size(); k-- > 0;) {
    const Rational coefficient = Rational(curve.coefficients[k]).scaled(-curve.bits);
    const Chebyshev exact = value * u + Chebyshev(coefficient);
    value = exact.cut(-curve.bits);
    if (value.terms().size() > kMaxCurveTerms) throw std::domain_error("a curve is too involved");
    lost = shortened(lost * size + (exact - value).norm(), kSlackBits, Toward::Up);
    if (k >= 2) bend = (bend + abs(coefficient) * static_cast<Code>(k)) * reach;
  }
  const Rational slope = Rational(curve.coefficients.size() > 1 ? curve.coefficients[1] : BigInt());
  return {std::move(value),
          {(point(slope.scaled(-curve.bits)) + plus_or_minus(bend)).scaled(-curve.scale)},
          table_residuals(table, indices, curve) + plus_or_minus(lost)};
}

}  // namespace

Linearisation linearise(const Step& step, const std::vector<Span>& spans,
                        const std::vector<Model>& operands, const Expansion& hint) {
  const Span& last = spans[step.operands.back()];
  switch (step.kind) {
    case Step::Kind::Product: return linear_product(operands[0], operands[1]);
    case Step::Kind::Quotient:
      return linear_quotient(operands[0], operands[1], last, hint.polynomial);
    case Step::Kind::Entry: return linear_entry(*step.table, last, operands[0], hint.curve);
    default: throw std::domain_error(step.symbol + " has no expansion");
  }
}

Interval slack_of(const Linearisation& truth, const std::vector<Model>& operands,
                  const Expansion& hint) {
  if (hint.gains.size() != operands.size()) throw std::domain_error("an operand has no gain");
  Interval slack = (truth.polynomial - hint.polynomial).range() + truth.rest;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const Rational spread = (truth.gains[i] - point(hint.gains[i])).magnitude();
    slack = slack + plus_or_minus(spread * operands[i].limit);
  }
  return {shortened(slack.lo, kSlackBits, Toward::Down),
          shortened(slack.hi, kSlackBits, Toward::Up)};
}

Interval table_residuals(const Table& table, const Span& indices, const TableCurve& curve) {
  const Span all{0, table.entries.size() - 1};
  if (indices.lo < all.lo || indices.hi > all.hi || curve.centre < all.lo ||
      curve.centre > all.hi || curve.coefficients.empty() || curve.scale < 0 || curve.bits < 0) {
    throw std::domain_error("a curve does not suit its table");
  }
  // Horner's rule in integers, in units of 2^-bits. GMP works in place, as tables are long.
  std::vector<BigInt> coefficients;
  int bits = curve.bits - curve.scale;
  for (std::size_t k = curve.coefficients.size(); k-- > 0; bits += curve.scale) {
    coefficients.push_back(curve.coefficients[k] << (bits - curve.bits + curve.scale));
  }
  const auto centre = static_cast<long>(curve.centre.to_code());
  std::optional<Span> residuals;
  BigInt value;
  BigInt residual;
  for (std::size_t n = as_index(indices.lo), last = as_index(indices.hi); n <= last; ++n) {
    mpz_set_ui(gmp_of(value), 0);
    for (BigInt& coefficient : coefficients) {
      mpz_mul_si(gmp_of(value), gmp_of(value), static_cast<long>(n) - centre);
      mpz_add(gmp_of(value), gmp_of(value), gmp_of(coefficient));
    }
    residual = table.entries[n];
    mpz_mul_2exp(gmp_of(residual), gmp_of(residual), static_cast<mp_bitcnt_t>(bits));
    mpz_sub(gmp_of(residual), gmp_of(residual), gmp_of(value));
    if (!residuals) residuals = {residual, residual};
    if (residual < residuals->lo) residuals->lo = residual;
    if (residual > residuals->hi) residuals->hi = residual;
  }
  return Interval{residuals.value().lo, residuals.value().hi}.scaled(-bits);
}

}  // namespace expcert
