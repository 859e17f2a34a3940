#include "reference/oracle/exponential.hpp"

#include <mpfr.h>

#include <algorithm>
#include <expcert/builder.hpp>
#include <optional>

#include "reference/number/access.hpp"

namespace expcert {
namespace {

class Float {
 public:
  explicit Float(int precision) { mpfr_init2(&value_, precision); }
  Float(const Float&) = delete;
  Float& operator=(const Float&) = delete;
  ~Float() { mpfr_clear(&value_); }

  mpfr_ptr get() { return &value_; }

  /// This value, rounded to a multiple of 2^-bits.
  Rational on_grid(int bits, mpfr_rnd_t direction) {
    BigInt units;
    mpfr_mul_2si(&value_, &value_, bits, direction);
    mpfr_get_z(gmp_of(units), &value_, direction);
    return Rational(units).scaled(-bits);
  }

 private:
  __mpfr_struct value_{};
};

/// MPFR keeps constants for each thread, and frees them only when asked.
struct ThreadCache {
  ~ThreadCache() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
};

}  // namespace

Interval exp_enclosure(const Rational& x, int bits) {
  if (x.sign() == 0) return point(1);
  if (x < -bits) return {0, Rational(1).scaled(-bits)};  // e^x < 2^x
  if (x > kMaxExponent) throw InputError("the exponent " + x.str() + " is too large");
  thread_local const ThreadCache cache;
  const int precision = bits + 16 + 2 * std::max(0, static_cast<int>(x.to_double()));
  Float lo(precision);
  Float hi(precision);
  const bool x_is_exact = mpfr_set_q(lo.get(), gmp_of(x), MPFR_RNDD) == 0;
  mpfr_exp(lo.get(), lo.get(), MPFR_RNDD);
  if (x_is_exact) {
    // The result was correctly rounded down, so the next number up is an upper bound.
    mpfr_set(hi.get(), lo.get(), MPFR_RNDU);
    mpfr_nextabove(hi.get());
  } else {
    mpfr_set_q(hi.get(), gmp_of(x), MPFR_RNDU);
    mpfr_exp(hi.get(), hi.get(), MPFR_RNDU);
  }
  return {lo.on_grid(bits, MPFR_RNDD), hi.on_grid(bits, MPFR_RNDU)};
}

Table tabulate(const Curve& curve, std::size_t size, int frac_bits, Rounding mode) {
  Table table{{}, curve};
  for (std::size_t index = 0; index < size; ++index) {
    table.entries.push_back(with_rising_precision([&](int bits) -> std::optional<BigInt> {
      const Interval power = exp_enclosure(curve.rate * index, std::max(frac_bits, 0) + bits);
      const Interval code = (point(curve.scale) * power).scaled(frac_bits);
      // Every rounding is constant between neighbouring multiples of 1/2.
      if (code.hi.scaled(1) > code.lo.scaled(1).round(Toward::Down) + 1) return std::nullopt;
      return round_to_integer(code.middle(), mode);
    }));
  }
  return table;
}

}  // namespace expcert
