#include "formal/analysis/table_fit.hpp"

#include <algorithm>
#include <bit>

#include "reference/graph/operation.hpp"
#include "reference/oracle/exponential.hpp"

namespace expcert {
namespace {

constexpr int kCurveBits = 16;
constexpr std::size_t kMaxCurveDegree = 14;
/// The checker measures every entry of a run.
constexpr std::size_t kLongestRun = std::size_t{1} << 16;
/// A short run is fitted along with its neighbours, so that the fit does not follow its roundings.
constexpr std::size_t kShortestWindow = 32;
constexpr std::size_t kFitSamples = 96;
/// Fraction bits of the arithmetic of a fit.
constexpr int kFitBits = 192;

TableCurve curve_about(std::size_t first, std::size_t last) {
  return {
      (first + last) / 2, static_cast<int>(std::bit_width((last - first + 1) / 2)), kCurveBits, {}};
}

/// The Taylor series of scale * e^(rate * n).
std::optional<TableCurve> series_of(const Node& node, std::size_t first, std::size_t last) {
  const auto& [scale, rate] = *node.table->curve;
  TableCurve curve = curve_about(first, last);
  const Rational exponent = rate * curve.centre;
  const Rational step = rate.scaled(curve.scale);
  if (abs(step) > 4 || abs(exponent) > kMaxExponent) return std::nullopt;
  const Rational units = scale.scaled(node.format.frac_bits + kCurveBits);
  Rational term = units * exp_enclosure(exponent, abs(units).round(Toward::Up).bit_length() + 8).lo;
  do {
    curve.coefficients.push_back(term.round(Toward::Nearest));
    term = term * step / static_cast<Code>(curve.coefficients.size());
  } while (curve.coefficients.size() <= kMaxCurveDegree && abs(term) >= 1);
  return curve;
}

using FixedList = std::vector<BigInt>;

BigInt dot(const FixedList& a, const FixedList& b) {
  BigInt sum;
  for (std::size_t i = 0; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

/// A polynomial, by its coefficients and by its values at the samples.
struct Sampled {
  FixedList coefficients;
  FixedList values;

  /// Takes off factor * other.
  void subtract(const BigInt& factor, const Sampled& other) {
    coefficients.resize(std::max(coefficients.size(), other.coefficients.size()));
    for (FixedList Sampled::*list : {&Sampled::coefficients, &Sampled::values}) {
      for (std::size_t i = 0; i < (other.*list).size(); ++i) {
        (this->*list)[i] = (this->*list)[i] - (factor * (other.*list)[i] >> kFitBits);
      }
    }
  }

  /// Takes off its projection on `other`.
  void orthogonalise(const Sampled& other) {
    const BigInt size = dot(other.values, other.values);
    if (size.sign() != 0) subtract((dot(values, other.values) << kFitBits) / size, other);
  }
};

/// Adds orthogonal polynomials of rising degree until two in a row explain little more.
std::optional<TableCurve> least_squares(const Table& table, std::size_t first, std::size_t last) {
  TableCurve curve = curve_about(first, last);
  const std::size_t count = std::min(last - first + 1, kFitSamples);
  FixedList u;
  Sampled rest;  // the entries less the fit; its coefficients are those of the fit, negated
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t n = first + i * (last - first) / (count - 1);
    u.push_back((BigInt(n) - curve.centre) << (kFitBits - curve.scale));
    rest.values.push_back(table.entries[n] << kFitBits);
  }
  Sampled before;
  Sampled basis{{BigInt(1) << kFitBits}, FixedList(count, BigInt(1) << kFitBits)};
  rest.orthogonalise(basis);
  const BigInt spread = dot(rest.values, rest.values);
  BigInt least = spread;
  FixedList best = rest.coefficients;
  for (std::size_t degree = 1;
       degree <= std::min(kMaxCurveDegree, count / 2) && degree <= best.size() + 1; ++degree) {
    Sampled next = basis;
    next.coefficients.insert(next.coefficients.begin(), 0);
    for (std::size_t i = 0; i < count; ++i) next.values[i] = next.values[i] * u[i] >> kFitBits;
    next.orthogonalise(basis);
    if (degree > 1) next.orthogonalise(before);
    before = std::exchange(basis, std::move(next));
    rest.orthogonalise(basis);
    if (const BigInt left = dot(rest.values, rest.values); left * 4 < least * 3) {
      least = left;
      best = rest.coefficients;
    }
  }
  if (least * 64 > spread) return std::nullopt;
  for (const BigInt& c : best) curve.coefficients.push_back(-c >> (kFitBits - kCurveBits));
  return curve;
}

}  // namespace

std::optional<TableCurve> TableFits::fitted(const Window& window) const {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = cache_.find(window); found != cache_.end()) return found->second;
  }
  const auto [table, first, last] = window;
  std::optional<TableCurve> curve = least_squares(*table, first, last);
  const std::scoped_lock lock(mutex_);
  return cache_[window] = std::move(curve);
}

std::optional<TableCurve> TableFits::curve(const Node& node, const Span& indices) const {
  const Table& table = *node.table;
  const std::size_t size = table.entries.size();
  if (indices.lo.sign() < 0 || indices.hi >= BigInt(size) || indices.is_point())
    return std::nullopt;
  const std::size_t first = as_index(indices.lo);
  const std::size_t last = as_index(indices.hi);
  if (last - first >= kLongestRun) return std::nullopt;
  if (table.curve) return series_of(node, first, last);
  const std::size_t start = first / kShortestWindow * kShortestWindow;
  if (last < start + kShortestWindow) {
    const Window around{&table, start, std::min(start + kShortestWindow, size) - 1};
    if (std::optional<TableCurve> curve = fitted(around)) return curve;
  }
  return fitted({&table, first, last});
}

}  // namespace expcert
