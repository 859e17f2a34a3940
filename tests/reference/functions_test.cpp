#include "reference/functions/exact_tail.hpp"
#include "reference/functions/function.hpp"
#include "reference/sweep/worst_case.hpp"
#include "tests/support/harness.hpp"

namespace expcert::functions_test {
namespace {

constexpr Code kOne = 1 << 16;

Code output_of(const Design& design, Code input) { return Evaluator(design.graph())(input); }

Rational worst_of(const Design& design) {
  const WorstCaseFinder finder(design.graph(), design.target());
  return finder.find(design.target().input().codes(), {}).value().error.magnitude();
}

TEST(Functions, KnowTheirTrueValues) {
  const auto truth = [](const Design& design, Code input) {
    return design.target().value(input, 64).lo.scaled(16).decimal(1, Toward::Nearest);
  };
  EXPECT_EQ(truth(design_of("tanh-16"), -kOne), "-49911.8");
  EXPECT_EQ(truth(design_of("sigmoid-16"), -kOne), "17625.3");
  EXPECT_EQ(truth(design_of("elu-16"), -kOne), "-41426.7");
  EXPECT_EQ(truth(design_of("exp-16"), kOne), "178145.3");
  // Both are 3 e^-2.
  EXPECT_EQ(truth(design_of("decay-16", {"scale=3", "rate=0.5"}), 4 * kOne), "26608.0");
  EXPECT_EQ(truth(design_of("gaussian-16", {"scale=3", "mu=0.4", "sigma=0.3"}), kOne), "26608.0");
}

TEST(Functions, RefuseParametersThatMakeNoSense) {
  EXPECT_THAT([] { design_of("gaussian-16", {"sigma=0"}); }, refuses("sigma: it must be positive"));
  EXPECT_THAT([] { design_of("decay-16", {"rate=-1"}); }, refuses("must not be negative"));
  EXPECT_THAT([] { design_of("tanh-16", {"alpha=1"}); }, refuses("it belongs to: elu"));
  EXPECT_THAT([] { design_of("elu-16", {"symmetric=true"}); }, refuses("sigmoid, tanh"));
}

TEST(Functions, TakeParametersOfAnySize) {
  for (const char* size : {"1e-60", "1e60"}) {
    for (const auto& [preset, key] : {std::pair{"gaussian-16", "sigma="},
                                      {"gaussian-16", "mu="},
                                      {"gaussian-16", "scale="},
                                      {"decay-16", "rate="},
                                      {"elu-16", "alpha="}}) {
      const Design design = design_of(preset, {std::string(key) + size});
      const CodeRange all = design.graph().input().codes();
      for (const Code input : {all.first, Code{0}, Code{1}, all.last}) {
        const Evaluator::Trace trace = Evaluator(design.graph()).trace(input);
        EXPECT_EQ(trace.wrapped, std::nullopt) << key << size;
        // A gain of 1e60 fills the widest port, far past what the core resolves.
        if (design.graph().output().width > 32) continue;
        EXPECT_FALSE(design.target().exceeds(input, output_of(design, input), 1)) << key << size;
      }
    }
  }
}

TEST(Functions, HavePortsAndNoDatapathKeysInAnExternalUnit) {
  for (const Function& function : core_functions()) {
    const Design own(Config::parse("", {"function=" + function.name}));
    const Design external(Config::parse(own.config().to_toml(), {"architecture=external"}));
    EXPECT_EQ(external.target().input(), own.graph().input());
    EXPECT_EQ(external.target().output(), own.graph().output());
    EXPECT_FALSE(external.config().has("out_rounding") || external.config().has("div_bits"));
  }
}

TEST(FunctionsSystem, AreSensibleOnEveryPreset) {
  Random random(4);
  for (const Preset& preset : presets()) {
    // The entries and coefficients of the others are fitted to one function.
    if (!find_architecture(Config::load(preset.name).text("architecture")).has_core()) continue;
    for (const Function& function : core_functions()) {
      SCOPED_TRACE(preset.name + " as " + function.name);
      const Design design = design_of(preset.name, {"function=" + function.name});
      const Format& port = design.graph().input();
      const Evaluator evaluate(design.graph());
      const Target target = design.target().relative();
      // SECO is approximate by design, and a reciprocal multiplies the core's error by up to 16.
      const int ulps = preset.name == "seco" ? 64 : function.name == "exp" ? 32 : 8;
      for (int i = 0; i < 40; ++i) {
        const Code input =
            random.in(port.codes()) >> random.between(0, port.width - port.frac_bits);
        EXPECT_FALSE(target.exceeds(input, evaluate(input), ulps)) << to_string(input);
      }
    }
  }
}

TEST(FunctionsSystem, PresetsAreFaithful) {
  for (const char* preset :
       {"sigmoid-8", "tanh-8", "sigmoid-16", "tanh-16", "gaussian-16", "elu-16", "decay-16"}) {
    EXPECT_LT(worst_of(design_of(preset)), Rational(1)) << preset;
  }
  EXPECT_LT(worst_of(design_of("gaussian-16", {"sigma=0.037", "mu=-1.3"})), Rational(1));
  EXPECT_LT(worst_of(design_of("decay-16", {"rate=0.3", "scale=-1.7"})), Rational(1));
}

TEST(FunctionsSystem, ReproduceTableOneAsMeasured) {
  const auto column = [](const char* preset) {
    std::vector<std::string> errors;
    for (const ExactTail& row : table_one(Config::load(preset))) {
      errors.push_back(row.error.magnitude().decimal(2, Toward::Nearest));
    }
    return errors;
  };
  EXPECT_THAT(column("paper-fixed"), testing::ElementsAre("1.50", "1.40", "2.80"));
  EXPECT_THAT(column("paper-19"), testing::ElementsAre("0.68", "0.32", "0.63"));
}

TEST(ExactTail, IsWhatALongDatapathAfterTheCoreComesTo) {
  for (const Function& function : core_functions()) {
    const Design design = design_of("faithful-8", {"function=" + function.name, "in_int_bits=2",
                                                   "out_frac_bits=40", "ulp_bits=8"});
    const Rational gap = measure_exact_tail(design).error.magnitude() - worst_of(design);
    EXPECT_LT(abs(gap), Rational(1).scaled(-28)) << function.name;
  }
  EXPECT_THAT([] { measure_exact_tail(design_of("sigmoid-32")); }, refuses("narrow the range"));
}

// The faults that recur in shipped activations.

TEST(RecurringFaults, TheMostNegativeInputDoesNotOverflow) {
  for (const char* bits : {"in_int_bits=4", "in_int_bits=5", "in_int_bits=47"}) {
    for (const auto& [preset, expected] : {std::pair{"tanh-16", -kOne},
                                           {"sigmoid-16", 0},
                                           {"elu-16", -kOne},
                                           {"gaussian-16", 0},
                                           {"exp-16", 0}}) {
      const Design design = design_of(preset, {bits});
      EXPECT_EQ(output_of(design, design.graph().input().codes().first), expected) << preset;
    }
  }
}

TEST(RecurringFaults, OneSaturatesInAPortThatCannotHoldIt) {
  for (const auto& [preset, input] : {std::pair{"tanh-16", 31 * kOne},
                                      {"sigmoid-16", 31 * kOne},
                                      {"gaussian-16", 0},
                                      {"decay-16", 0},
                                      {"exp-16", 0},
                                      {"elu-16", kOne},
                                      {"faithful-16", 0}}) {
    const Design design = design_of(preset, {"out_int_bits=0"});
    EXPECT_EQ(output_of(design, input), kOne - 1) << preset;
    EXPECT_TRUE(design.target().branch_at(input).saturated) << preset;
  }
}

TEST(RecurringFaults, NegativeInputsKeepTheirSign) {
  EXPECT_EQ(output_of(design_of("tanh-16"), -kOne), -49912);
  EXPECT_EQ(output_of(design_of("sigmoid-16"), -kOne), 17625);
  EXPECT_EQ(output_of(design_of("elu-16"), -kOne), -41427);
}

TEST(RecurringFaults, NarrowAndWideInputPortsGiveTheSameCodes) {
  Random random(3);
  for (const char* preset : {"sigmoid-16", "tanh-16", "gaussian-16", "elu-16", "decay-16"}) {
    const Evaluator usual(design_of(preset).graph());
    const Graph narrow = design_of(preset, {"in_int_bits=0"}).graph();
    const Graph wide = design_of(preset, {"in_int_bits=47", "out_int_bits=5"}).graph();
    for (int i = 0; i < 50; ++i) {
      const Code input = random.in(narrow.input().codes());
      EXPECT_EQ(Evaluator(narrow)(input), usual(input)) << preset;
      EXPECT_EQ(Evaluator(wide)(input), usual(input)) << preset;
    }
    // A unit that dropped the high bits would see 0 here.
    for (int bit = 21; bit < 63; ++bit) {
      EXPECT_EQ(Evaluator(wide)(Code{1} << bit), usual(32 * kOne - 1)) << preset << bit;
    }
  }
}

TEST(RecurringFaults, TheQuotientIsRoundedOnce) {
  const auto worst = [](const char* rounding) {
    return worst_of(design_of("sigmoid-16", {"in_frac_bits=8", rounding}));
  };
  EXPECT_LT(worst("div_rounding=floor"), Rational::parse("0.501"));
  EXPECT_GT(worst("div_rounding=nearest"), Rational::parse("0.74"));
}

TEST(RecurringFaults, NegativeValuesRoundAsPositiveOnesDo) {
  for (const char* rounding : {"out_rounding=floor", "out_rounding=nearest"}) {
    const auto unit = [&](const char* preset, const char* setting) {
      return Evaluator(design_of(preset, {"out_frac_bits=15", rounding, setting}).graph());
    };
    const Evaluator tanh = unit("tanh-16", "mult_bits=16");
    const Evaluator up = unit("decay-16", "scale=1");
    const Evaluator down = unit("decay-16", "scale=-1");
    for (Code input = 1; input < 4 * kOne; input += 101) {
      ASSERT_EQ(tanh(-input), -tanh(input));
      ASSERT_EQ(down(input), -up(input));
    }
  }
}

}  // namespace
}  // namespace expcert::functions_test
