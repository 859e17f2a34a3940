#include "reference/oracle/enclosure.hpp"

#include <algorithm>

#include "reference/oracle/branches.hpp"
#include "reference/oracle/series.hpp"

namespace expcert {
namespace {

constexpr int kSeriesGuardBits = 64;

PolynomialEnclosure constant_enclosure(const Interval& values, int bits) {
  const Rational middle = Rational(values.middle().scaled(bits).round(Toward::Nearest));
  const BigInt radius = (values.scaled(bits) - point(middle)).magnitude().round(Toward::Up);
  return {{middle.scaled(-bits)}, Rational(radius).scaled(-bits)};
}

}  // namespace

Interval true_code_range(const Target& target, const CodeRange& inputs, int bits) {
  const int frac_bits = target.output().frac_bits;
  std::optional<Interval> range;
  const auto take = [&](const Interval& values) { range = range ? hull(*range, values) : values; };
  // A branch is monotonic, so its ends speak for all between them.
  for (Code first = inputs.first; !range || first <= inputs.last;) {
    const Branch& branch = target.branch_at(first);
    const Code last = std::min(branch.inputs.last, inputs.last);
    if (branch.shape->band && !branch.saturated) {
      take(*branch.shape->band);
    } else {
      take(target.value(first, frac_bits + bits).scaled(frac_bits));
      if (last != first) take(target.value(last, frac_bits + bits).scaled(frac_bits));
    }
    first = last + 1;
  }
  return *range;
}

PolynomialEnclosure enclose_target(const Target& target, const CodeRange& inputs, int degree,
                                   int bits) {
  const Branch& branch = target.branch_at(inputs.first);
  std::optional<PolynomialEnclosure> series;
  if (degree > 0 && branch.direction != 0 && inputs.size() > 1 &&
      branch.inputs.contains(inputs.last)) {
    const int precision = std::max(bits, 0) + target.output().width + kSeriesGuardBits;
    series = series_enclosure(branch.shape->function, inputs, degree, bits, precision);
  }
  // No constant comes much closer than the linear term is large.
  if (series && series->coefficients.size() > 1 &&
      series->radius * 2 < abs(series->coefficients[1])) {
    return *std::move(series);
  }
  PolynomialEnclosure constant = constant_enclosure(true_code_range(target, inputs, bits), bits);
  return series && series->radius < constant.radius ? *std::move(series) : std::move(constant);
}

}  // namespace expcert
