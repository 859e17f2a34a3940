#include "formal/checker/chebyshev.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <stdexcept>

#include "reference/number/access.hpp"

namespace expcert {
namespace {

/// a + sign * b.
Chebyshev signed_sum(const Chebyshev& a, const Chebyshev& b, int sign) {
  const int exponent = std::min(a.exponent(), b.exponent());
  std::vector<Chebyshev::Term> terms;
  terms.reserve(a.terms().size() + b.terms().size());
  for (const auto& [degrees, units] : a.terms()) {
    terms.push_back({degrees, units << (a.exponent() - exponent)});
  }
  for (const auto& [degrees, units] : b.terms()) {
    terms.push_back({degrees, (sign < 0 ? -units : units) << (b.exponent() - exponent)});
  }
  return {std::move(terms), exponent};
}

/// Ti Tj = (T(i + j) + T|i - j|) / 2 in each variable. Fills `products` with the 2^n terms whose
/// mean is the product of two terms, where n variables are in both, and returns n.
int multiply_bases(const Chebyshev::Term& a, const Chebyshev::Term& b,
                   std::vector<std::uint64_t>& products) {
  products.assign(1, 0);
  int shared = 0;
  for (int variable = 0; variable < Chebyshev::kMaxVariables; ++variable) {
    const int i = a.degree(variable);
    const int j = b.degree(variable);
    if (i + j > Chebyshev::kMaxDegree) throw std::domain_error("a degree is too high");
    const auto placed = [&](int degree) {
      return static_cast<std::uint64_t>(degree) << 8 * variable;
    };
    const bool in_both = i != 0 && j != 0;
    for (std::size_t k = 0, count = products.size(); k < count; ++k) {
      if (in_both) products.push_back(products[k] | placed(std::abs(i - j)));
      products[k] |= placed(i + j);
    }
    shared += in_both ? 1 : 0;
  }
  return shared;
}

}  // namespace

Chebyshev::Chebyshev(std::vector<Term> terms, int exponent) : exponent_(exponent) {
  std::ranges::sort(terms, {}, &Term::degrees);
  terms_.reserve(terms.size());
  for (Term& term : terms) {
    if (!terms_.empty() && terms_.back().degrees == term.degrees) {
      terms_.back().units = terms_.back().units + term.units;
    } else {
      terms_.push_back(std::move(term));
    }
  }
  std::erase_if(terms_, [](const Term& term) { return term.units.sign() == 0; });

  // The longest unit that will do keeps the numbers short.
  int zeros = terms_.empty() ? -exponent_ : terms_.front().units.trailing_zeros();
  for (const Term& term : terms_) zeros = std::min(zeros, term.units.trailing_zeros());
  if (zeros == 0) return;
  for (Term& term : terms_) term.units = term.units >> zeros;
  exponent_ += zeros;
}

Chebyshev::Chebyshev(const Rational& constant) {
  const BigInt denominator = constant.denominator();
  const int bits = denominator.trailing_zeros();
  if (denominator.bit_length() != bits + 1) throw std::domain_error("not a binary fraction");
  *this = Chebyshev({{0, constant.numerator()}}, -bits);
}

Chebyshev Chebyshev::spanning(int variable, const BigInt& lo, const BigInt& hi) {
  return {{{0, lo + hi}, {std::uint64_t{1} << 8 * variable, hi - lo}}, -1};
}

Rational Chebyshev::constant() const {
  if (terms_.empty() || terms_.front().degrees != 0) return 0;
  return Rational(terms_.front().units).scaled(exponent_);
}

Rational Chebyshev::norm() const {
  BigInt sum;
  for (const Term& term : terms_) sum = term.units.sign() < 0 ? sum - term.units : sum + term.units;
  return Rational(sum).scaled(exponent_);
}

Interval Chebyshev::range() const {
  const Rational centre = constant();
  return point(centre) + plus_or_minus(norm() - abs(centre));
}

Chebyshev Chebyshev::scaled(int bits) const {
  Chebyshev result = *this;
  if (!terms_.empty()) result.exponent_ += bits;
  return result;
}

Chebyshev Chebyshev::cut(int exponent) const {
  const int bits = exponent - exponent_;
  if (bits <= 0) return *this;
  std::vector<Term> kept;
  for (const auto& [degrees, units] : terms_) {
    if (units.bit_length() <= bits) continue;
    kept.push_back({degrees, units.sign() < 0 ? -(-units >> bits) : units >> bits});
  }
  return {std::move(kept), exponent};
}

Chebyshev operator+(const Chebyshev& a, const Chebyshev& b) { return signed_sum(a, b, 1); }

Chebyshev operator-(const Chebyshev& a, const Chebyshev& b) { return signed_sum(a, b, -1); }

Chebyshev operator*(const Chebyshev& a, const Chebyshev& b) {
  std::map<std::uint64_t, BigInt> sums;
  std::vector<std::uint64_t> bases;
  for (const Chebyshev::Term& left : a.terms()) {
    for (const Chebyshev::Term& right : b.terms()) {
      const int halvings = multiply_bases(left, right, bases);
      BigInt product = left.units * right.units;
      const auto spare = static_cast<mp_bitcnt_t>(Chebyshev::kMaxVariables - halvings);
      for (const std::uint64_t basis : bases) {
        mpz_addmul_ui(gmp_of(sums[basis]), gmp_of(product), 1UL << spare);
      }
    }
  }
  std::vector<Chebyshev::Term> terms;
  terms.reserve(sums.size());
  for (auto& [degrees, units] : sums) terms.push_back({degrees, std::move(units)});
  return {std::move(terms), a.exponent() + b.exponent() - Chebyshev::kMaxVariables};
}

Rational shortened(const Rational& value, int bits, Toward direction) {
  const int shift = bits - value.numerator().bit_length() + value.denominator().bit_length();
  return Rational(value.scaled(shift).round(direction)).scaled(-shift);
}

}  // namespace expcert
