#include "reference/oracle/float_interval.hpp"

#include "reference/number/access.hpp"

namespace expcert {
namespace {

/// MPFR keeps constants for each thread, and frees them only when asked.
struct MpfrCache {
  ~MpfrCache() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
};

int sign_of(mpfr_srcptr value) { return (mpfr_sgn)(value); }

/// An infinite end is never a value, so its product with zero is zero.
void multiply_ends(mpfr_ptr product, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t direction) {
  mpfr_mul(product, a, b, direction);
  if (mpfr_nan_p(product)) mpfr_set_zero(product, 1);
}

}  // namespace

FloatInterval::FloatInterval(mpfr_prec_t precision) {
  thread_local const MpfrCache cache;
  mpfr_init2(&lo_, precision);
  mpfr_init2(&hi_, precision);
}

FloatInterval::FloatInterval(const Rational& value, mpfr_prec_t precision)
    : FloatInterval(precision) {
  mpfr_set_q(&lo_, gmp_of(value), MPFR_RNDD);
  mpfr_set_q(&hi_, gmp_of(value), MPFR_RNDU);
}

FloatInterval::FloatInterval(const Interval& values, mpfr_prec_t precision)
    : FloatInterval(precision) {
  const bool lo_is_exact = mpfr_set_q(&lo_, gmp_of(values.lo), MPFR_RNDD) == 0;
  const bool hi_is_exact = mpfr_set_q(&hi_, gmp_of(values.hi), MPFR_RNDU) == 0;
  if (values.is_point()) return;
  if (lo_is_exact) mpfr_nextbelow(&lo_);
  if (hi_is_exact) mpfr_nextabove(&hi_);
}

FloatInterval::FloatInterval(const FloatInterval& other)
    : FloatInterval(mpfr_get_prec(&other.lo_)) {
  mpfr_set(&lo_, &other.lo_, MPFR_RNDD);
  mpfr_set(&hi_, &other.hi_, MPFR_RNDU);
}

FloatInterval& FloatInterval::operator=(FloatInterval other) noexcept {
  mpfr_swap(&lo_, &other.lo_);
  mpfr_swap(&hi_, &other.hi_);
  return *this;
}

FloatInterval::~FloatInterval() {
  mpfr_clear(&lo_);
  mpfr_clear(&hi_);
}

FloatInterval FloatInterval::pi(mpfr_prec_t precision) {
  FloatInterval result(precision);
  mpfr_const_pi(&result.lo_, MPFR_RNDD);
  mpfr_const_pi(&result.hi_, MPFR_RNDU);
  return result;
}

std::optional<int> FloatInterval::sign() const {
  if (sign_of(&lo_) >= 0) return sign_of(&hi_) > 0 ? 1 : 0;
  if (sign_of(&hi_) <= 0) return -1;
  return std::nullopt;
}

bool FloatInterval::is_within(const FloatInterval& other, int exponent) const {
  const int side = other.sign().value_or(0);
  if (side == 0) return false;
  FloatInterval limit = blank();
  mpfr_mul_2si(&limit.lo_, side > 0 ? &other.lo_ : &other.hi_, exponent, MPFR_RNDZ);
  return mpfr_cmpabs(&lo_, &limit.lo_) < 0 && mpfr_cmpabs(&hi_, &limit.lo_) < 0;
}

std::optional<Interval> FloatInterval::on_grid(int bits) const {
  constexpr int kLargestBits = 4096;
  FloatInterval scaled = *this;
  const auto end = [&](mpfr_ptr value, mpfr_rnd_t direction) -> std::optional<Rational> {
    if (mpfr_number_p(value) == 0) return std::nullopt;
    if (sign_of(value) != 0 && (mpfr_get_exp)(value) > kLargestBits) return std::nullopt;
    BigInt units;
    mpfr_mul_2si(value, value, bits, direction);
    mpfr_get_z(gmp_of(units), value, direction);
    return Rational(units).scaled(-bits);
  };
  const std::optional<Rational> lo = end(&scaled.lo_, MPFR_RNDD);
  const std::optional<Rational> hi = end(&scaled.hi_, MPFR_RNDU);
  if (!lo || !hi) return std::nullopt;
  return Interval{*lo, *hi};
}

FloatInterval FloatInterval::rising(Function function) const {
  FloatInterval result = blank();
  function(&result.lo_, &lo_, MPFR_RNDD);
  function(&result.hi_, &hi_, MPFR_RNDU);
  return result;
}

FloatInterval FloatInterval::falling(Function function) const {
  FloatInterval result = blank();
  function(&result.lo_, &hi_, MPFR_RNDD);
  function(&result.hi_, &lo_, MPFR_RNDU);
  return result;
}

FloatInterval FloatInterval::inverse() const {
  if (sign() == -1) return -(-*this).inverse();
  // The magnitude is taken because an end may be minus zero.
  return rising(mpfr_abs).falling([](mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t direction) {
    return mpfr_ui_div(y, 1, x, direction);
  });
}

FloatInterval FloatInterval::power(unsigned long exponent) const {
  const bool is_even = exponent % 2 == 0;
  if (is_even && sign() == -1) return (-*this).power(exponent);
  FloatInterval result = blank();
  if (is_even && !sign()) {
    // Zero is a value, and so must lie inside.
    mpfr_set_zero(&result.lo_, 1);
    mpfr_nextbelow(&result.lo_);
    mpfr_pow_ui(&result.hi_, mpfr_cmpabs(&lo_, &hi_) > 0 ? &lo_ : &hi_, exponent, MPFR_RNDU);
    return result;
  }
  mpfr_pow_ui(&result.lo_, &lo_, exponent, MPFR_RNDD);
  mpfr_pow_ui(&result.hi_, &hi_, exponent, MPFR_RNDU);
  return result;
}

FloatInterval operator+(const FloatInterval& a, const FloatInterval& b) {
  FloatInterval sum = a.blank();
  mpfr_add(&sum.lo_, &a.lo_, &b.lo_, MPFR_RNDD);
  mpfr_add(&sum.hi_, &a.hi_, &b.hi_, MPFR_RNDU);
  return sum;
}

FloatInterval operator*(const FloatInterval& a, const FloatInterval& b) {
  FloatInterval product = a.blank();
  FloatInterval corner = a.blank();
  mpfr_set_inf(&product.lo_, 1);
  mpfr_set_inf(&product.hi_, -1);
  for (const mpfr_srcptr x : {&a.lo_, &a.hi_}) {
    for (const mpfr_srcptr y : {&b.lo_, &b.hi_}) {
      multiply_ends(&corner.lo_, x, y, MPFR_RNDD);
      multiply_ends(&corner.hi_, x, y, MPFR_RNDU);
      mpfr_min(&product.lo_, &product.lo_, &corner.lo_, MPFR_RNDD);
      mpfr_max(&product.hi_, &product.hi_, &corner.hi_, MPFR_RNDU);
    }
  }
  return product;
}

}  // namespace expcert
