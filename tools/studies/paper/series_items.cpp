// Figures 1 and 2.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "reference/architectures/coefficients.hpp"
#include "tools/studies/paper/paper_item.hpp"

namespace expcert {
namespace {

constexpr int kSeriesBits = 128;

/// The first `terms` terms of Taylor's series of e^-x.
Rational taylor_sum(const Rational& x, int terms) {
  Rational sum = 1;
  for (int n = terms - 1; n >= 1; --n) sum = 1 - x * sum / n;
  return sum;
}

Rational series_error(const Rational& sum, const Rational& x) {
  return abs(sum - exp_constant(-x, kSeriesBits));
}

std::string scientific(const Rational& value) { return fmt::format("{:.6e}", value.to_double()); }

}  // namespace

int accurate_bits(const Rational& error) {
  const int guess = error.denominator().bit_length() - error.numerator().bit_length();
  return error.scaled(guess) <= 1 ? guess : guess - 1;
}

// The remainder of Taylor's series grows with x, so its maximum is at the end of the range.
PaperItem figure_1() {
  const auto largest_error = [](int terms, int log_range) {
    const Rational x = Rational(1).scaled(log_range);
    return series_error(taylor_sum(x, terms), x);
  };
  const std::array<std::string, 4> names{"linear", "quadratic", "cubic", "quartic"};
  const std::array<std::string, 3> published{"17", "26", "36"};
  const Axis range{"log2 of the range"};
  Plot errors{
      .title = "Figure 1a", .x = range, .y = {"largest absolute error", true}, .width = 430};
  Plot bits{.title = "Figure 1b", .x = range, .y = {"accurate fraction bits"}, .width = 430};
  PaperItem figure{"figure1", "Figure 1"};
  figure.data = {{"terms", "log2_range", "largest_error", "accurate_bits"}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const int terms = static_cast<int>(i) + 2;
    errors.series.push_back({names[i]});
    bits.series.push_back({names[i]});
    for (int log_range = -12; log_range <= 0; ++log_range) {
      const Rational error = largest_error(terms, log_range);
      const auto x = static_cast<double>(log_range);
      errors.series[i].points.push_back({x, error.to_double()});
      bits.series[i].points.push_back({x, static_cast<double>(accurate_bits(error))});
      figure.data.push_back({std::to_string(terms), std::to_string(log_range), scientific(error),
                             std::to_string(accurate_bits(error))});
    }
    if (i >= published.size()) continue;
    figure.claims.push_back({"accurate bits below 2^-8, " + names[i], published[i],
                             accurate_bits(largest_error(terms, -8))});
  }
  figure.plots = {errors, bits};
  return figure;
}

// Each error is monotonic on [0, 1/8], but for that of C3 near zero, where it is far below its
// value at 1/8. So the largest sample is the maximum.
PaperItem figure_2() {
  constexpr int kSteps = 128;
  constexpr int kUlpBits = 16;
  const std::array<Rational, 3> cubic{Rational(1, 6), Rational(5, 32), partzsch_c3()};
  Plot plot{.title = "Figure 2",
            .x = {.label = "x", .max = 0.125},
            .y = {"absolute error"},
            .series = {{"equation (8): x / 3"},
                       {"equation (9): 2.5 x / 8"},
                       {.name = "C3 of Partzsch et al.", .dashed = true}},
            .references = {{Rational(1).scaled(-kUlpBits).to_double(), "1 ulp at 16 bits"}}};
  PaperItem figure{"figure2", "Figure 2"};
  figure.data = {{"x", "error_equation_8", "error_equation_9", "error_partzsch_c3"}};
  std::array<Rational, 3> largest;
  for (int step = 0; step <= kSteps; ++step) {
    const Rational x(step, 8 * kSteps);
    figure.data.push_back({x.str()});
    for (std::size_t i = 0; i < cubic.size(); ++i) {
      const Rational error = series_error(taylor_sum(x, 3) - cubic[i] * x * x * x, x);
      largest[i] = std::max(largest[i], error);
      plot.series[i].points.push_back({x.to_double(), error.to_double()});
      figure.data.back().push_back(scientific(error));
    }
  }
  figure.claims = {
      {"largest error of equation (9) on [0, 1/8]", "1.04e-5", largest[1]},
      {"error of equation (9), ulps", "1", largest[1].scaled(kUlpBits), ClaimRule::AtMost},
      {"error with C3 of Partzsch et al., ulps", "1", largest[2].scaled(kUlpBits),
       ClaimRule::AtMost}};
  figure.plots = {plot};
  return figure;
}

}  // namespace expcert
