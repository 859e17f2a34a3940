// Scales, zero points, domains, negative integer bits, and the roundings.

#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/support/json.hpp"
#include "reference/sweep/pair_judge.hpp"
#include "tests/support/harness.hpp"

namespace expcert::ports_test {
namespace {

constexpr const char* kInt8 = R"(architecture = "external"
function = "gelu"
in_int_bits = 7
in_frac_bits = 0
out_int_bits = 7
out_signed = true
in_scale = "6/127"
in_zero_point = -3
out_scale = 0.025
out_zero_point = -100
)";

Target int8_target(const std::vector<std::string>& overrides) {
  return Design(Config::parse(kInt8, overrides)).target();
}

TEST(Ports, MeanScaleTimesCodeLessZeroPoint) {
  const std::vector<std::pair<std::string, double (*)(double)>> cases{
      {"gelu", [](double x) { return x * std::erfc(-x / std::sqrt(2)) / 2; }},
      {"tanh", [](double x) { return std::tanh(x); }},
      {"gaussian", [](double x) { return std::exp(-x * x / 2); }},
      {"elu", [](double x) { return x < 0 ? std::expm1(x) : x; }}};
  for (const auto& [name, function] : cases) {
    const Target target = int8_target({"function=" + name});
    for (int code = -128; code < 128; code += 5) {
      const double expected = function((code + 3) * 6.0 / 127) / 0.025 - 100;
      EXPECT_NEAR(target.measure(code, 0).error.middle().to_double(),
                  -std::clamp(expected, -128.0, 127.0), 1e-11)
          << name << " at " << code;
    }
    EXPECT_EQ(target.real_input(124), 6);
    EXPECT_EQ(target.real_output(-60), 1);
  }
}

TEST(Ports, SurviveTomlAndJson) {
  const Config config =
      Config::parse(kInt8, {"function=custom", "expression=x < 0 ? x / 8 : x", "domain=-1:1/2"});
  EXPECT_EQ(Config::parse(config.to_toml()), config);
  EXPECT_EQ(config_from_json(config_json(config), "file"), config);
  EXPECT_EQ(config.text("in_scale"), "6/127");
}

TEST(Ports, TakeNegativeIntegerBits) {
  const Design design = design_of("tanh-8", {"in_int_bits=-1", "in_frac_bits=8", "out_int_bits=-1",
                                             "out_frac_bits=8", "mult_bits=14", "lut_bits=14"});
  EXPECT_EQ(design.target().input(), (Format{true, 8, 8}));
  const Evaluator evaluate(design.graph());
  for (Code input = -128; input < 128; ++input) {
    EXPECT_FALSE(design.target().exceeds(input, evaluate(input), 1));
  }
}

TEST(Ports, ClaimNothingOutsideTheDomain) {
  const Target target = int8_target({"function=log", "in_signed=true", "domain=0.01:3"});
  EXPECT_EQ(target.domain(), (CodeRange{-2, 60}));
  EXPECT_THAT([&] { return target.value(61, 32); }, refuses("outside the domain"));
  const std::vector<Word> outside{61};
  EXPECT_THAT([&] { return PairJudge(target).worst(outside, outside); },
              refuses("outside the domain"));
}

TEST(Ports, NameTheCauseOfBadKeys) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"in_scale=0"}, "in_scale: it must be positive"},
      {{"out_scale=-1/3"}, "out_scale: it must be positive"},
      {{"in_scale=1/0"}, "divides by zero"},
      {{"domain=1"}, "domain: write LO:HI"},
      {{"domain=2:1"}, "holds no input"},
      {{"domain=0:7"}, "7 is outside the input port"},
      {{"function=reciprocal", "in_signed=true"}, "undefined at x = 0 (input code -3)"},
      {{"function=custom"}, "needs an expression"},
      {{"expression=x"}, "it belongs to: custom"},
      {{"in_int_bits=-1"}, "a port of 0 bits"},
      {{"function=exp", "relative_bound_ulps=1"}, "no scale or zero point"},
      {{"architecture=chandra"}, "the function 'gelu'; 'table' and 'piecewise'"},
      {{"architecture=cordic", "function=tanh"}, "in_scale; 'table' and 'piecewise'"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { int8_target(bad.first); }, refuses(bad.second));
  }
}

/// By the C library, whose default rounding sends ties to even.
Code plainly_rounded(double value, Rounding mode) {
  return static_cast<Code>(mode == Rounding::Even ? std::nearbyint(value) : std::trunc(value));
}

TEST(Roundings, EvenAndZeroAreThoseOfTheCLibrary) {
  for (const Rounding mode : {Rounding::Even, Rounding::Zero}) {
    for (const bool is_signed : {false, true}) {
      for (int dropped = 1; dropped <= 8; ++dropped) {
        const Format port{is_signed, 6, 3};
        Builder g(port);
        const Evaluator evaluate(g.finish(g.quantise(g.input(), 3 - dropped, mode)));
        for (Code a = port.codes().first; a <= port.codes().last; ++a) {
          const Code expected = plainly_rounded(std::ldexp(static_cast<double>(a), -dropped), mode);
          EXPECT_EQ(evaluate(a), expected);
          EXPECT_EQ(round_to_integer(Rational(a).scaled(-dropped), mode), expected);
        }
      }
    }
    Builder g({false, 10, 0});
    const Value divisor = g.add(g.slice(g.input(), 0, 4), g.constant(1));
    const Evaluator quotient(g.finish(g.divide(g.input(), divisor, 1, mode)));
    for (int a = 0; a < 1024; ++a) {
      EXPECT_EQ(quotient(a), plainly_rounded(2.0 * a / (a % 16 + 1), mode)) << a;
    }
  }
}

TEST(Roundings, ReachTablesAndKeys) {
  const auto first = [](const Rational& value, Rounding mode) {
    return tabulate({value, -1}, 1, 0, mode).entries.front();
  };
  EXPECT_EQ(first({5, 2}, Rounding::Even), 2);
  EXPECT_EQ(first({5, 2}, Rounding::Nearest), 3);
  EXPECT_EQ(first({-5, 2}, Rounding::Zero), -2);
  const auto elu_at = [](const std::string& rounding, Code input) {
    return Evaluator(design_of("elu-16", {"out_frac_bits=15", "out_rounding=" + rounding}).graph())(
        input);
  };
  EXPECT_EQ(elu_at("nearest", 5), 3);
  EXPECT_EQ(elu_at("even", 5), 2);
  EXPECT_EQ(elu_at("even", 7), 4);
  EXPECT_EQ(elu_at("zero", 7), 3);
}

}  // namespace
}  // namespace expcert::ports_test
