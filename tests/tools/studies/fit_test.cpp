#include <cmath>

#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/pair_judge.hpp"
#include "tests/support/harness.hpp"
#include "tools/studies/explore/area_model.hpp"
#include "tools/studies/fit/framings.hpp"
#include "tools/studies/fit/segmentation.hpp"
#include "tools/studies/fit/table_entries.hpp"

namespace expcert::fit_test {
namespace {

using Words = std::vector<std::string>;

Design problem_of(const Words& settings) {
  return Design(Config::parse(
      "architecture = 'external'\nin_int_bits = 3\nin_frac_bits = 7\nbound_ulps = 1", settings));
}

Graph graph_of(const Piecewise& unit, const Design& problem) {
  Builder g(problem.target().input());
  return g.finish(build_piecewise(g, unit, problem.target().output()));
}

/// By the oracle, on every input of the domain.
void expect_solves(const std::vector<Code>& outputs, const Design& problem) {
  const Target& target = problem.target();
  const CodeRange& domain = target.domain();
  std::vector<Word> input_words;
  std::vector<Word> output_words;
  const auto output = [&](Code x) { return outputs[static_cast<std::size_t>(x - domain.first)]; };
  for (Code x = domain.first; x <= domain.last; ++x) {
    input_words.push_back(word_of(x));
    output_words.push_back(word_of(output(x)));
    if (problem.config().boolean("monotonic") && x < domain.last && output(x + 1) != output(x)) {
      const int way = output(x + 1) > output(x) ? 1 : -1;
      ASSERT_EQ(target.step(x).value_or(way), way) << to_string(x);
    }
    if (problem.config().boolean("symmetric") && domain.contains(-x)) {
      ASSERT_EQ(output(x) + output(-x), 2 * target.rounded(0, Toward::Nearest)) << to_string(x);
    }
  }
  const Rational bound = problem.config().decimal("bound_ulps");
  EXPECT_THAT(PairJudge(target).exceeding(input_words, output_words, bound), testing::IsEmpty());
}

TEST(Minimax, FindsChebyshevsErrorForAPower) {
  for (std::size_t degree = 1; degree <= 5; ++degree) {
    std::vector<CurvePoint> points;
    for (int i = 0; i <= 400; ++i) points.push_back({i / 400.0L, std::pow(i / 400.0L, degree + 1)});
    const MinimaxFit fit = minimax(points, degree);
    const double least = std::ldexp(2, -2 * static_cast<int>(degree + 1));
    EXPECT_NEAR(static_cast<double>(fit.error), least, least / 200);
    std::vector<Real> power(degree + 2);
    power.back() = 1;
    pin_coefficient(power, degree + 1, 0);
    for (const Real x : {0.0L, 0.3L, 1.0L}) {
      const Real mirrored = polynomial_at(reflected(fit.coefficients, 1), 1 - x);
      EXPECT_NEAR(static_cast<double>(polynomial_at(power, x) - mirrored), 0, least / 50);
    }
  }
}

TEST(Framings, AreFoundFromTheValues) {
  const auto folds = [](const Words& settings) {
    const Design problem = problem_of(settings);
    Words names;
    for (const Framing& framing : framings_of(ReferenceSamples(problem, 1 << 12), 1)) {
      auto keys = framing_keys(framing);
      if (framing.ones_complement) continue;
      names.push_back(keys["fold"] + " " + keys["origin"] + " " + keys["fold_sum"] +
                      keys["ramp_shift"]);
    }
    return names;
  };
  EXPECT_EQ(folds({"function=sigmoid"}), (Words{"odd 0 128", "none -1024 "}));
  EXPECT_EQ(folds({"function=sigmoid", "symmetric=true"}), Words{"odd 0 128"});
  EXPECT_EQ(folds({"function=gaussian", "mu=0.5", "sigma=0.5"}),
            (Words{"even 64 ", "none -1024 "}));
  EXPECT_EQ(folds({"function=gelu", "out_frac_bits=9"}),
            (Words{"even 0 2", "none -1024 ", "none -1024 2"}));
  EXPECT_EQ(folds({"function=exp_neg", "domain=2.5:3.5"}), Words{"none 320 "});
}

// A sample that is not the whole port makes the fit use its error budget, which this can then
// check.
TEST(FitSystem, PolynomialsKeepEveryRequirement) {
  int fitted = 0;
  for (const Words& settings :
       {Words{"function=tanh", "symmetric=true", "monotonic=true", "out_int_bits=0"},
        Words{"function=sigmoid", "monotonic=true", "out_frac_bits=12", "bound_ulps=0.7"},
        Words{"function=gelu", "monotonic=true", "out_frac_bits=6"},
        Words{"function=silu", "out_frac_bits=20", "ulp_bits=9", "out_int_bits=2"},
        Words{"function=exp", "out_frac_bits=9", "bound_ulps=3"},
        Words{"function=rsqrt", "domain=0.3:5", "out_int_bits=1", "monotonic=true"},
        Words{"function=custom", "expression=abs(x - 0.3) / 3", "out_scale=0.7"}}) {
    const Design problem = problem_of(settings);
    const double limit = problem.config().decimal("bound_ulps").to_double() - 1e-4;
    for (const std::size_t most : {std::size_t{1} << 12, std::size_t{16}}) {
      const ReferenceSamples samples(problem, most);
      for (Framing framing : framings_of(samples, limit)) {
        for (const std::size_t degree : {1U, 2U, 4U}) {
          SCOPED_TRACE(
              testing::PrintToString(std::tuple(settings, most, framing_keys(framing), degree)));
          framing.saturate = degree != 2;
          const Windows windows(samples, framing, limit);
          const auto shape = generous_shape(windows, degree, degree == 1 && most > 16);
          if (!shape) continue;
          for (const Piecewise& unit : fit_least_logic(windows, *shape, {{.rounds = 5}})) {
            ++fitted;
            const BlockEvaluator evaluate(graph_of(unit, problem));
            expect_solves(evaluate.outputs(problem.target().domain()), problem);
          }
        }
      }
    }
  }
  EXPECT_GE(fitted, 60);
}

TEST(FitSystem, ChosenEntriesMakeATableSmaller) {
  const Design problem = problem_of({"function=sigmoid", "in_frac_bits=4", "out_int_bits=0",
                                     "out_frac_bits=8", "monotonic=true", "symmetric=true"});
  const ReferenceSamples samples(problem, 1 << 8);
  const auto area = [&](std::size_t rounds) {
    const std::vector<Code> entries = fit_table_entries(samples, 0.9999, {rounds}).value();
    expect_solves(entries, problem);
    std::string list;
    for (const Code entry : entries) list += (list.empty() ? "entries=" : ",") + to_string(entry);
    const Config config = Config::parse(problem.config().to_toml(), {"architecture=table", list});
    return estimate_area(Design(config).graph());
  };
  EXPECT_LT(area(100), area(0) * 0.9);
  // At -8 the nearest code is 0, but at +8 its mirror image, 256, is not a code.
  EXPECT_EQ(fit_table_entries(samples, 0.5, {}), std::nullopt);
}

}  // namespace
}  // namespace expcert::fit_test
