// docs/fast-reference.md derives the tolerances.

#include "reference/sweep/series_tree.hpp"

#include <algorithm>
#include <mutex>
#include <optional>

#include "reference/oracle/enclosure.hpp"

namespace expcert {

constexpr std::size_t kFitDegree = 16;
constexpr int kFitBits = 60;
/// Past this, memory matters more than speed, and the oracle measures each input.
constexpr std::size_t kMaxSplits = std::size_t{1} << 17;

/// The true value, in output codes, is within `radius` of the sum of terms[j] * t^j, for |t| <= 1.
struct FittedSeries {
  std::size_t degree = 0;
  std::array<DoubleDouble, kFitDegree + 1> terms{};
  double radius = 0;
  /// D_k, the sum of C(j, k) |terms[j]|. It bounds the term of degree k around any t.
  std::array<double, kFitDegree + 2> sizes{};
};

namespace {

/// Synthetic division. After the passes 0 to k, terms[k] is the term of degree k around t.
template <class Terms>
void divide_once(Terms& terms, std::size_t pass, std::size_t degree, double t) {
  for (std::size_t j = degree; j-- > pass;) terms[j] += terms[j + 1] * t;
}

std::unique_ptr<FittedSeries> fit_series(const Target& target, const CodeRange& inputs) {
  const PolynomialEnclosure exact = enclose_target(target, inputs, kFitDegree, kFitBits);
  // A DoubleDouble carries no more than this of a wide port's values.
  if (exact.radius > Rational(1).scaled(std::max(-50, target.output().width - 98))) return nullptr;
  auto fit = std::make_unique<FittedSeries>();
  fit->degree = exact.coefficients.size() - 1;
  fit->radius = exact.radius.to_double() * 1.125;
  for (std::size_t j = 0; j <= fit->degree; ++j) {
    if (abs(exact.coefficients[j]) > Rational(1).scaled(100)) return nullptr;
    fit->terms[j] = double_double_of(exact.coefficients[j]);
    fit->sizes[j] = std::abs(fit->terms[j].hi) * (1 + 0x1p-20);
  }
  for (std::size_t k = 0; k < fit->degree; ++k) divide_once(fit->sizes, k, fit->degree, 1);
  return fit;
}

/// The first code of the upper part: the roundest one, so that aligned blocks are not cut.
Code roundest_cut(const CodeRange& inputs) {
  if (inputs.first < 0 && inputs.last >= 0) return 0;
  const int bit = BigInt(inputs.first ^ inputs.last).bit_length() - 1;
  return inputs.last & -(Code{1} << bit);
}

}  // namespace

struct SeriesTree::Part {
  explicit Part(const CodeRange& range) : inputs(range) {}

  CodeRange inputs;
  std::atomic<bool> is_settled = false;
  std::mutex mutex;
  std::unique_ptr<FittedSeries> fit;
  std::unique_ptr<Part> lower;
  std::unique_ptr<Part> upper;
};

SeriesTree::SeriesTree(std::shared_ptr<const Target> target, const CodeRange& inputs)
    : target_(std::move(target)), root_(std::make_unique<Part>(inputs)) {}

SeriesTree::~SeriesTree() = default;

void SeriesTree::settle(Part& part) const {
  const std::scoped_lock lock(part.mutex);
  if (part.is_settled) return;
  part.fit = fit_series(*target_, part.inputs);
  if (!part.fit && part.inputs.size() > 1 && ++splits_ <= kMaxSplits) {
    const Code cut = roundest_cut(part.inputs);
    part.lower = std::make_unique<Part>(CodeRange{part.inputs.first, cut - 1});
    part.upper = std::make_unique<Part>(CodeRange{cut, part.inputs.last});
  }
  part.is_settled = true;
}

bool SeriesTree::fill(Polynomial& p, const CodeRange& run, int half, double wanted) const {
  Part* part = root_.get();
  for (;;) {
    if (!part->is_settled) settle(*part);
    if (!part->lower) break;
    part = (run.first <= part->lower->inputs.last ? part->lower : part->upper).get();
  }
  const auto [first, last] = part->inputs;
  if (!part->fit || run.last > last) return false;
  const auto& [degree, terms, radius, sizes] = *part->fit;
  const Code span = std::max<Code>(last - first, 1);
  const Code offset = 2 * (run.first + half) - first - last;
  const double t = double_of(offset) / double_of(span);
  const double step = 2 / double_of(span);

  // By Lagrange, the terms past degree m add up to at most D_(m+1) reach^(m+1).
  const double reach = half * step;
  double swing = 0;
  double power = reach;
  for (p.degree = 0; sizes[p.degree + 1] * power > wanted / 4; power *= reach) {
    if (++p.degree > Polynomial::kMaxDegree) return false;
    swing += sizes[p.degree] * power;
  }
  p.tolerance = 0x1p-49 + radius + sizes[p.degree + 1] * power + 0x1p-45 * swing +
                0x1p-96 * (sizes[0] + sizes[1]);

  std::array<double, kFitDegree + 1> moved{};
  for (std::size_t j = 1; j <= degree; ++j) moved[j] = terms[j].hi;
  divide_once(moved, 0, degree, t);
  DoubleDouble value = terms[0] + DoubleDouble{moved[0]};
  if (const double rounding = 0x1p-50 * sizes[1]; rounding <= wanted / 2) {
    p.tolerance += rounding;
  } else {
    const DoubleDouble fine = double_double_of(offset) / double_double_of(span);
    value = terms[degree];
    for (std::size_t j = degree; j-- > 0;) value = value * fine + terms[j];
  }
  if (!(p.tolerance <= Polynomial::kLargestTolerance)) return false;
  power = 1;
  for (std::size_t k = 1; k <= p.degree; ++k) {
    divide_once(moved, k, degree, t);
    p.terms[k] = moved[k] * (power *= step);
  }
  p.set_constant(value);
  return true;
}

}  // namespace expcert
