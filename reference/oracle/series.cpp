#include "reference/oracle/series.hpp"

#include <arb_hypgeom.h>
#include <arb_poly.h>
#include <flint/fmpz_poly.h>

#include <stdexcept>

#include "reference/number/access.hpp"

namespace expcert {
namespace {

/// Owns one of FLINT's or Arb's objects, and stands for a pointer to it.
template <class Struct, void (*kInit)(Struct*), void (*kClear)(Struct*)>
class Owned {
 public:
  Owned() { kInit(&value_); }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { kClear(&value_); }
  operator Struct*() { return &value_; }  // NOLINT(google-explicit-constructor)
  Struct* operator->() { return &value_; }

 private:
  Struct value_{};
};
using Ball = Owned<arb_struct, arb_init, arb_clear>;
using BallSeries = Owned<arb_poly_struct, arb_poly_init, arb_poly_clear>;
using UpperBound = Owned<mag_struct, mag_init, mag_clear>;
using FlintInteger = Owned<fmpz, fmpz_init, fmpz_clear>;
using FlintFraction = Owned<fmpq, fmpq_init, fmpq_clear>;
using FlintPolynomial = Owned<fmpz_poly_struct, fmpz_poly_init, fmpz_poly_clear>;

/// FLINT keeps constants and spare integers for each thread, and frees them only when asked.
struct FlintCache {
  ~FlintCache() { flint_cleanup(); }
};

/// The series runs this far past the degree asked for, since the remainder is bounded coarsely.
constexpr int kExtraTerms = 4;
constexpr int kSignDegree = 16;
constexpr int kLargestExponent = 4096;

void set_ball(arb_ptr ball, const Rational& value, slong precision) {
  FlintFraction fraction;
  fmpq_set_mpq(fraction, gmp_of(value));
  arb_set_fmpq(ball, fraction, precision);
}

/// Of the sigmoid or of softplus, from e^-|a|, which cannot be large.
void set_logistic(arb_poly_struct* y, Expression::Kind kind, const arb_poly_struct* a, slong length,
                  slong precision) {
  const bool positive = a->length > 0 && arf_sgn(arb_midref(a->coeffs)) > 0;
  BallSeries small;
  arb_poly_set(small, a);
  if (positive) arb_poly_neg(small, small);
  arb_poly_exp_series(small, small, length, precision);
  if (kind == Expression::Kind::Softplus) {
    arb_poly_log1p_series(y, small, length, precision);
    if (positive) arb_poly_add(y, y, a, precision);
    return;
  }
  BallSeries sum;
  arb_poly_add_si(sum, small, 1, precision);
  if (positive) arb_poly_one(small);
  arb_poly_div_series(y, small, sum, length, precision);
}

void set_power(arb_poly_struct* y, const arb_poly_struct* a, const Rational& exponent, slong length,
               slong precision) {
  if (exponent.denominator() != 1) {
    Ball power;
    set_ball(power, exponent, precision);
    arb_poly_log_series(y, a, length, precision);
    arb_poly_scalar_mul(y, y, power, precision);
    arb_poly_exp_series(y, y, length, precision);
    return;
  }
  BallSeries base;
  arb_poly_set(base, a);
  if (exponent.sign() < 0) arb_poly_inv_series(base, base, length, precision);
  const auto count = static_cast<ulong>(abs(exponent).numerator().to_code());
  arb_poly_pow_ui_trunc_binexp(y, base, count, length, precision);
}

/// The first `length` terms of the expression at the series `input`. False if any is not finite.
bool expand(arb_poly_struct* result, const Expression& expression, const arb_poly_struct* input,
            slong length, slong precision) {
  using Kind = Expression::Kind;
  std::vector<BallSeries> series(expression.terms.size());
  Ball ball;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const auto& [kind, operands, constant] = expression.terms[i];
    arb_poly_struct* y = series[i];
    const arb_poly_struct* a = operands.empty() ? input : series[operands.front()];
    const arb_poly_struct* b = operands.empty() ? input : series[operands.back()];
    switch (kind) {
      case Kind::Constant:
        set_ball(ball, constant, precision);
        arb_poly_set_arb(y, ball);
        break;
      case Kind::Pi:
        arb_const_pi(ball, precision);
        arb_poly_set_arb(y, ball);
        break;
      case Kind::Input: arb_poly_set(y, input); break;
      case Kind::Add: arb_poly_add(y, a, b, precision); break;
      case Kind::Mul: arb_poly_mullow(y, a, b, length, precision); break;
      case Kind::Power: set_power(y, a, constant, length, precision); break;
      case Kind::Exp: arb_poly_exp_series(y, a, length, precision); break;
      case Kind::Log: arb_poly_log_series(y, a, length, precision); break;
      case Kind::Erf: arb_hypgeom_erf_series(y, a, length, precision); break;
      case Kind::Sigmoid:
      case Kind::Softplus: set_logistic(y, kind, a, length, precision); break;
      case Kind::Select: throw std::logic_error("a conditional has no series");
    }
    if (_arb_vec_is_finite(y->coeffs, y->length) == 0) return false;
  }
  arb_poly_swap(result, series.back());
  return true;
}

void add_size(mag_ptr sum, arb_srcptr ball) {
  UpperBound size;
  arb_get_mag(size, ball);
  mag_add(sum, sum, size);
}

/// Taylor's polynomial in t at the middle of the inputs. By Lagrange, what it leaves out is the
/// next term of the series at some point between them, so that term is expanded at a ball of them
/// all.
bool set_taylor(arb_poly_struct* polynomial, mag_ptr remainder, const Expression& expression,
                const CodeRange& inputs, slong degree, slong precision) {
  thread_local const FlintCache cache;
  Ball centre;
  Ball reach;
  set_ball(centre, Rational(inputs.first + inputs.last).scaled(-1), precision);
  set_ball(reach, Rational(inputs.last - inputs.first).scaled(-1), precision);
  BallSeries input;
  arb_poly_set_coeff_arb(input, 0, centre);
  arb_poly_set_coeff_arb(input, 1, reach);
  BallSeries anywhere;
  arb_poly_set(anywhere, input);
  arb_add_error(centre, reach);
  arb_poly_set_coeff_arb(anywhere, 0, centre);
  BallSeries wide;
  if (!expand(wide, expression, anywhere, degree + 2, precision)) return false;
  if (wide->length > degree + 1) add_size(remainder, wide->coeffs + degree + 1);
  return expand(polynomial, expression, input, degree + 1, precision);
}

/// Chebyshev's economisation: t^n is within 2^(1-n) of t^n - 2^(1-n) T_n(t), of lower degree.
void economise(arb_poly_struct* polynomial, mag_ptr remainder, slong degree, slong precision) {
  FlintPolynomial chebyshev;
  Ball factor;
  for (slong n = polynomial->length - 1; n > degree; --n) {
    fmpz_poly_chebyshev_t(chebyshev, static_cast<ulong>(n));
    arb_mul_2exp_si(factor, polynomial->coeffs + n, 1 - n);
    add_size(remainder, factor);
    for (slong k = n - 2; k >= 0; k -= 2) {
      arb_submul_fmpz(polynomial->coeffs + k, factor, chebyshev->coeffs + k, precision);
    }
  }
  arb_poly_truncate(polynomial, degree + 1);
}

/// The middle of a ball, rounded to a multiple of 2^-bits, which is then taken from the ball.
Rational take_multiple(arb_ptr ball, int bits, arf_rnd_t direction, slong precision) {
  FlintInteger units;
  arb_mul_2exp_si(ball, ball, bits);
  arf_get_fmpz(units, arb_midref(ball), direction);
  arb_sub_fmpz(ball, ball, units, precision);
  arb_mul_2exp_si(ball, ball, -bits);
  BigInt whole;
  fmpz_get_mpz(gmp_of(whole), units);
  return Rational(whole).scaled(-bits);
}

}  // namespace

std::optional<PolynomialEnclosure> series_enclosure(const Expression& expression,
                                                    const CodeRange& inputs, int degree, int bits,
                                                    int precision) {
  BallSeries polynomial;
  UpperBound radius;
  if (!set_taylor(polynomial, radius, expression, inputs, degree + kExtraTerms, precision)) {
    return std::nullopt;
  }
  economise(polynomial, radius, degree, precision);
  PolynomialEnclosure enclosure;
  for (slong k = 0; k < polynomial->length; ++k) {
    arb_ptr term = polynomial->coeffs + k;
    if (arf_cmpabs_2exp_si(arb_midref(term), kLargestExponent) > 0) return std::nullopt;
    enclosure.coefficients.push_back(take_multiple(term, bits, ARF_RND_NEAR, precision));
    add_size(radius, term);
  }
  if (mag_cmp_2exp_si(radius, kLargestExponent) > 0) return std::nullopt;
  while (!enclosure.coefficients.empty() && enclosure.coefficients.back() == 0) {
    enclosure.coefficients.pop_back();
  }
  if (enclosure.coefficients.empty()) enclosure.coefficients.emplace_back();
  Ball exact;
  arf_set_mag(arb_midref(exact), radius);
  enclosure.radius = take_multiple(exact, bits, ARF_RND_CEIL, precision);
  return enclosure;
}

std::optional<int> series_sign(const Expression& expression, const CodeRange& inputs,
                               int precision) {
  BallSeries polynomial;
  UpperBound swing;
  if (!set_taylor(polynomial, swing, expression, inputs, kSignDegree, precision)) {
    return std::nullopt;
  }
  for (slong k = 1; k < polynomial->length; ++k) add_size(swing, polynomial->coeffs + k);
  Ball values;
  arb_poly_get_coeff_arb(values, polynomial, 0);
  arb_add_error_mag(values, swing);
  if (arb_is_nonzero(values) == 0) return std::nullopt;
  return arb_is_positive(values) != 0 ? 1 : -1;
}

}  // namespace expcert
