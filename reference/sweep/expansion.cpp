// A branch's value at one input, and its Taylor polynomial around that input.

#include <algorithm>
#include <bit>
#include <type_traits>

#include "reference/oracle/exponential.hpp"
#include "reference/sweep/float_branch.hpp"
#include "reference/sweep/word.hpp"

namespace expcert {
namespace {

constexpr DoubleDouble kLn2{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
constexpr int kPowerBits = 8;
constexpr int kPowers = 1 << kPowerBits;
constexpr std::size_t kMaxSeries = 16;

/// The error u of one operation, and the degree at which the series of e^r is within u for
/// |r| <= ln 2 / 512.
template <class Real>
constexpr double kRoundoff = std::is_same_v<Real, double> ? 0x1p-53 : 0x1p-100;
template <class Real>
constexpr std::size_t kExpDegree = std::is_same_v<Real, double> ? 4 : 8;

template <class Real>
Real as_real(DoubleDouble value) {
  if constexpr (std::is_same_v<Real, double>) {
    return value.hi;
  } else {
    return value;
  }
}

DoubleDouble widened(double value) { return {value}; }
DoubleDouble widened(DoubleDouble value) { return value; }
double scaled_by(double value, double power) { return value * power; }
DoubleDouble scaled_by(DoubleDouble v, double power) { return {v.hi * power, v.lo * power}; }

template <class Real>
Real real_of(Code code) {
  if constexpr (std::is_same_v<Real, double>) {
    return double_of(code);
  } else {
    return double_double_of(code);
  }
}

struct ExpTables {
  std::array<DoubleDouble, kPowers> powers;  ///< 2^(j / kPowers), from MPFR
  std::array<DoubleDouble, 9> series;        ///< 1 / k!

  ExpTables() {
    const Rational ln2 = Rational::from_double(kLn2.hi) + Rational::from_double(kLn2.lo);
    for (std::size_t j = 0; j < powers.size(); ++j) {
      powers[j] = double_double_of(exp_enclosure((ln2 * j).scaled(-kPowerBits), 120).lo);
    }
    double factorial = 1;
    for (std::size_t k = 0; k < series.size(); factorial *= static_cast<double>(++k)) {
      series[k] = DoubleDouble{1} / DoubleDouble{factorial};
    }
  }
};

/// e^q within (3 |q| + 8) u of itself, for |q| <= 257: it is 2^(k / kPowers) * e^r.
template <class Real>
Real fast_exp(Real q) {
  static const ExpTables tables;
  const double steps = widened(q).hi * (kPowers / kLn2.hi);
  const int k = static_cast<int>(steps + std::copysign(0.5, steps));
  const Real r = q + as_real<Real>(kLn2) * Real{-k / double{kPowers}};
  Real sum = as_real<Real>(tables.series[kExpDegree<Real>]);
  for (std::size_t n = kExpDegree<Real>; n-- > 0;) sum = sum * r + as_real<Real>(tables.series[n]);
  const Real power = as_real<Real>(tables.powers[static_cast<std::size_t>(k & (kPowers - 1))]);
  return scaled_by(sum * power, std::bit_cast<double>(word_of(1023 + (k >> kPowerBits)) << 52));
}

using Series = std::array<double, kMaxSeries + 1>;

/// The terms of g = v / (1 + w v), where v = e^(b t + c t^2) - 1. They follow from
/// v' = (b + 2 c t) (1 + v) and g = v - w v g.
Series ratio_series(double b, double c, double w, std::size_t degree) {
  Series v{1, b};
  Series g{0, b};
  for (std::size_t k = 2; k <= degree; ++k) {
    v[k] = (b * v[k - 1] + 2 * c * v[k - 2]) / static_cast<double>(k);
    double mixed = 0;
    for (std::size_t j = 1; j < k && w != 0; ++j) mixed += v[j] * g[k - j];
    g[k] = v[k] - w * mixed;
  }
  return g;
}

/// Gives `p` the terms gain * g_k, less the highest ones while they add up to under `spare`.
bool set_terms(Polynomial& p, const Series& g, std::size_t degree, double gain, double reach,
               double spare) {
  Series sizes{};
  double power = std::abs(gain);
  for (std::size_t k = 1; k <= degree; ++k) sizes[k] = std::abs(g[k]) * (power *= reach);
  double left_out = 0;
  while (degree > 0 && left_out + sizes[degree] <= spare) left_out += sizes[degree--];
  if (degree > Polynomial::kMaxDegree) return false;
  for (std::size_t k = 1; k <= degree; ++k) p.terms[k] = gain * g[k];
  p.degree = degree;
  p.tolerance += left_out * 1.125;
  return true;
}

}  // namespace

/// Around one input the function is value + slope * t + gain * g(t), with g as above.
struct FloatBranch::Centre {
  DoubleDouble value;
  double tolerance = 0;
  double gain = 0;
  double w = 0;
  double drift = 0;  ///< bounds the relative error of the exponential's term
};

template <class Real>
FloatBranch::Centre FloatBranch::centre_at(Code offset) const {
  constexpr double u = kRoundoff<Real>;
  const Real d = real_of<Real>(offset);
  const double size = std::abs(widened(d).hi);
  Centre centre;
  centre.tolerance = u * (4 * std::abs(level_.hi) + 8 * std::abs(slope_.hi) * size);
  if (scale_.hi == 0) {
    centre.value = widened(as_real<Real>(level_) + as_real<Real>(slope_) * d);
    return centre;
  }
  const Real e = fast_exp(as_real<Real>(q0_) + d * (as_real<Real>(q1_) + d * as_real<Real>(q2_)));
  Real term = as_real<Real>(scale_) * e;
  const double damped = damping_.hi * widened(e).hi;
  if (damping_.hi != 0) term = term / (Real{1} + as_real<Real>(damping_) * e);
  const double exponent = std::abs(q0_.hi) + size * (std::abs(q1_.hi) + size * std::abs(q2_.hi));
  centre.value = widened(as_real<Real>(level_) + term);
  centre.drift = 32 * u * (exponent + 1);
  centre.tolerance += centre.drift * std::abs(widened(term).hi);
  centre.gain = widened(term).hi / (1 + damped);
  centre.w = damped / (1 + damped);
  return centre;
}

/// Every value on the way is a multiple of 2^-bits below 2^(52 - bits), so a double holds it.
bool FloatBranch::set_exact_line(Polynomial& p, const ExactLine& line, Code d, double reach) const {
  const auto grid = static_cast<double>(Word{1} << line.bits);
  if (std::abs(slope_.hi) * reach * grid >= 0x1p50) return false;
  p.exact_below = 0x1p50 / grid;
  const Code value = line.level + line.slope * d;
  p.base = value >> line.bits;
  p.terms[0] = static_cast<double>(word_of(value) & ((Word{1} << line.bits) - 1)) / grid;
  p.terms[1] = slope_.hi;
  p.degree = line.slope == 0 ? 0 : 1;
  return true;
}

/// With r as below, |g| < 2 for every complex |t| <= reach / r. So by Cauchy's estimate the term
/// of degree k is below 2 r^k on |t| <= reach.
bool FloatBranch::set_expansion(Polynomial& p, Code d, double reach, double wanted) const {
  const double b = q1_.hi + 2 * q2_.hi * double_of(d);
  const double r = reach * (2 * std::abs(b) + std::sqrt(2 * std::abs(q2_.hi)));
  if (r > 0.25) return false;
  Centre centre = centre_at<double>(d);
  const double swing = std::abs(centre.gain) * r;
  if (centre.tolerance + 8 * centre.drift * swing > wanted / 2) centre = centre_at<DoubleDouble>(d);

  p.tolerance = 0x1p-49 + centre.tolerance + swing * (0x1p-46 + 8 * centre.drift) +
                0x1p-49 * std::abs(slope_.hi) * reach;
  double remainder = 2 * swing / (1 - r);
  std::size_t degree = 0;
  for (; remainder > wanted / 8 && degree < kMaxSeries; ++degree) remainder *= r;
  p.tolerance += remainder;
  if (!(p.tolerance <= Polynomial::kLargestTolerance)) return false;

  if (degree > 0) {
    const Series g = ratio_series(b, q2_.hi, centre.w, degree);
    if (!set_terms(p, g, degree, centre.gain, reach, wanted / 4)) return false;
  } else if (slope_.hi != 0) {
    p.degree = 1;
    p.terms[1] = slope_.hi;
  }
  p.set_constant(centre.value);
  return true;
}

[[gnu::flatten]] bool FloatBranch::set_point(Polynomial& p, Code d, double wanted) const {
  Centre centre = centre_at<double>(d);
  if (centre.tolerance > wanted / 2) centre = centre_at<DoubleDouble>(d);
  p.tolerance = 0x1p-49 + centre.tolerance;
  if (!(p.tolerance <= Polynomial::kLargestTolerance)) return false;
  p.set_constant(centre.value);
  return true;
}

std::optional<Polynomial> FloatBranch::polynomial(const CodeRange& run, double wanted) const {
  const auto half = static_cast<int>(run.size() >> 1);
  const Code d = run.first + half - anchor_;
  // It is filled in place, as a copy takes longer than the value at one input does.
  std::optional<Polynomial> p(std::in_place);
  p->centre = half;
  p->unit = unit_;
  const bool filled =
      series_
          ? tame_ && series_->fill(*p, run, half, wanted)
          : tame_ && ((line_ && set_exact_line(*p, *line_, d, half)) ||
                      (half == 0 ? set_point(*p, d, wanted) : set_expansion(*p, d, half, wanted)));
  if (!filled) p.reset();
  return p;
}

}  // namespace expcert
