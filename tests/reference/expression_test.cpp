// The expression language, and the oracle on it.

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/functions/function.hpp"
#include "reference/oracle/enclosure.hpp"
#include "reference/oracle/parser.hpp"
#include "reference/oracle/target_json.hpp"
#include "tests/reference/sweep_support.hpp"

namespace expcert::expression_test {
namespace {

constexpr Format kPort{true, 16, 8};

Target at_one_input(const std::string& text, Code input, const Format& port = kPort) {
  return Target::of_expression(port, {true, 64, 32}, 32, text, {.domain = CodeRange{input, input}});
}

Interval value_at(const std::string& text, int x) {
  return at_one_input(text, Code{x} * 256).value(Code{x} * 256, 80);
}

Target on_port(const std::string& text, const Format& port = kPort) {
  return Target::of_expression(port, port, port.frac_bits, text);
}

TEST(Expression, NamedFunctionsHaveTheirPublishedValues) {
  for (const auto& [name, value] : {std::pair{"gelu", "-0.158655"},
                                    {"gelu_tanh", "-0.158808"},
                                    {"silu", "-0.268941"},
                                    {"softplus", "0.313262"},
                                    {"mish", "-0.303401"},
                                    {"selu", "-1.111331"},
                                    {"exp2", "0.500000"}}) {
    const Design design(
        Config::parse("architecture = 'external'", {std::string("function=") + name}));
    EXPECT_EQ(design.target().real_value(-65536, 64).middle().decimal(6, Toward::Nearest), value);
  }
}

TEST(Expression, AgreesWithTheCLibrary) {
  const double x = 3;
  for (const auto& [text, value] :
       {std::pair{"log(x) + LN(2)", std::log(6.0)},
        {"log2(x) * exp2(x / 2)", std::log2(x) * std::exp2(1.5)},
        {"erf(x / 7) - erf(-x)", std::erf(x / 7) + std::erf(x)},
        {"tanh(x / 9) / tanh(-x)", -std::tanh(x / 9) / std::tanh(x)},
        {"x^0.3 + pow(pi, x)", std::pow(x, 0.3) + std::pow(M_PI, x)},
        {"e^-x + x^-1.5", std::exp(-x) + std::pow(x, -1.5)},
        {"(2*exp(x) - 1) / (3 + 5*exp(x))", (2 * std::exp(x) - 1) / (3 + 5 * std::exp(x))},
        {"sqrt(1 + exp(-x))", std::sqrt(1 + std::exp(-x))}}) {
    EXPECT_NEAR(value_at(text, 3).middle().to_double(), value, 1e-13) << text;
  }
}

TEST(Expression, KeepsExactValuesExact) {
  const std::vector<std::tuple<std::string, int, Rational>> cases{
      {"1 - 2 - x * 3 / 4 / 2", 8, -4},
      {"-x^2 + 2^3^2 + 2**-1", 3, {1007, 2}},
      {" .5e1 + 0.1 * x ", 10, 6},
      {"x < 2 ? 1 : x <= 2 ? 2 : 3", 2, 2},
      {"if(x > 2, 1, 0) + if(x >= 2, 2, 0) + if(x != 2, 4, 0) + if(x == 2, 8, 0)", 2, 10},
      {"abs(x) + min(x, 1) * max(x, 2)", -3, -3},
      {"x == 0 ? 1 : tanh(x) / x", 0, 1},
      {"2^x", 3, 8},
      {"exp(x * log(2))", -3, {1, 8}},
      {"log2(x)", 8, 3},
      {"log(x) / log(4)", 8, {3, 2}},
      {"1 / x", 4, {1, 4}},
      {"1 / sqrt(x)", 4, {1, 2}},
      {"sqrt(x) * sqrt(2)", 8, 4},
      {"x^(2/3)", 27, 9},
      {"x^pi", 0, 0},
      {"exp(log(x))", 7, 7},
      {"exp(x) / (3 + exp(x))", 0, {1, 4}},
      {"softplus(x) / log(2) + sigmoid(x) + tanh(x) + erf(x)", 0, {3, 2}},
      {find_function("gelu").definition, 0, 0}};
  for (const auto& [text, x, expected] : cases) {
    const Interval value = value_at(text, x);
    EXPECT_EQ(value.lo, expected) << text;
    EXPECT_EQ(value.hi, expected) << text;
  }
}

TEST(Expression, DecidesTies) {
  const Target target = Target::of_expression({true, 4, 0}, {false, 8, 0}, 0, "2^x");
  EXPECT_EQ(target.rounded(-1, Toward::Nearest), 1);
  EXPECT_EQ(target.admissible(-1, Rational(1, 2)), (CodeRange{0, 1}));
  EXPECT_EQ(target.admissible(3, 1), (CodeRange{7, 9}));
  EXPECT_FALSE(target.exceeds(3, 8, 0));
}

TEST(Expression, KnowsTheSideOfACodeOnFarTails) {
  const Format wide{true, 64, 16};
  const Code far = Code{1} << 60;
  // Each is x, or 0, and a hair on this side.
  for (const auto& [name, above, below] : {std::tuple{"gelu", -1, -1},
                                           {"gelu_tanh", -1, -1},
                                           {"silu", -1, -1},
                                           {"mish", -1, -1},
                                           {"softplus", 1, 1}}) {
    SCOPED_TRACE(name);
    const Target target = on_port(find_function(name).definition, wide);
    for (const Code input : {Code{40} << 16, Code{3000} << 16, far}) {
      EXPECT_EQ(target.admissible(input, 1),
                (CodeRange{input + std::min(above, 0), input + std::max(above, 0)}));
      EXPECT_EQ(target.admissible(-input, 1), (CodeRange{std::min(below, 0), std::max(below, 0)}));
    }
  }
  const Target ratio = on_port("(exp(x) - exp(-x)) / (exp(x) + exp(-x))", wide);
  EXPECT_EQ(ratio.rounded(far, Toward::Down), 65535);
  EXPECT_EQ(on_port("x * exp(x) / (1 + exp(x))", wide).rounded(far, Toward::Down), far - 1);
}

TEST(Expression, NamesTheCauseOfBadText) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "column 1: syntax error"},
      {"x * (1 + ", "column 10: syntax error: expected a number"},
      {"exp(x", "column 6: syntax error: expected ')'"},
      {"2 x", "column 3: syntax error: expected an operator"},
      {"x < 0 ? 1", "column 10: syntax error: expected ':'"},
      {"x $ 1", "column 3"},
      {"1 + sigmod(x)", "column 5: unknown name 'sigmod'; did you mean 'sigmoid'?"},
      {"max(x)", "'max' takes 2 arguments, and has 1"},
      {"exp + 1", "'exp' takes 1 argument, and has 0"},
      {"x < 1", "a comparison is no number"},
      {"x ? 1 : 2", "a condition is a comparison"},
      {"x + 1e999", "column 5: the exponent"},
      {"x^2000", "past the limit of 1024"},
      {std::string(65, '(') + "x" + std::string(65, ')'), "64 nested levels"},
      {std::string(1000, '-') + "x", "64 nested levels"},
      {"x" + std::string(2000, ' '), "2000 characters"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { parse_expression(bad.first); }, refuses(bad.second)) << bad.first;
  }
}

TEST(Expression, NamesAnInputAtWhichItIsUndefined) {
  for (const auto& bad : {std::pair{"1 / (x - 1.5)", "x = 1.5 (input code 384)"},
                          {"log(x)", "x = -128"},
                          {"sqrt(100 - x)", "x = 100.00390625"},
                          {"0 * log(abs(x))", "x = 0"},
                          {"x < 3 ? 0 : 1 / (2^x - 16)", "x = 4"},
                          {"1 / x > 0 ? 1 : 0", "x = 0"}}) {
    EXPECT_THAT([&] { on_port(bad.first); }, refuses(std::string("undefined at ") + bad.second));
  }
  EXPECT_EQ(on_port("x > 0 ? log(x) : 0").rounded(256, Toward::Up), 0);
}

/// A random expression that is defined everywhere.
std::string random_expression(Random& random, int depth) {
  static const std::vector<std::string> forms{
      "(@ + #)",           "(@ - #)",      "(@ * #)",
      "(@ / (1 + (#)^2))", "exp(-abs(@))", "log(0.1 + (@)^2)",
      "sqrt(abs(@))",      "erf(@)",       "tanh(@)",
      "sigmoid(@)",        "softplus(@)",  "max(@, #)",
      "(x < 0.3 ? @ : #)", "(@)^3",        "2^min(@, 4)"};
  if (depth == 0)
    return fmt::format("({} / 4 * x + {} / 3)", random.between(-9, 9), random.between(-9, 9));
  std::string text;
  for (const char c : forms[random.next() % forms.size()]) {
    text += c == '@' || c == '#' ? random_expression(random, depth - 1) : std::string(1, c);
  }
  return text;
}

/// Arb's polynomial against MPFR's value at one input.
void expect_inside(const Target& target, const CodeRange& inputs, const PolynomialEnclosure& fit,
                   Code input) {
  const Rational t(2 * input - inputs.first - inputs.last, std::max<Code>(inputs.size() - 1, 1));
  Rational sum;
  for (std::size_t k = fit.coefficients.size(); k-- > 0;) sum = sum * t + fit.coefficients[k];
  const Interval value = target.value(input, 200).scaled(target.output().frac_bits);
  EXPECT_LE((value - point(sum)).least_magnitude(), fit.radius) << to_string(input);
}

void check_random_expressions(std::uint64_t first_seed, std::uint64_t count) {
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    Random random(seed);
    const std::string text = random_expression(random, random.between(1, 3));
    SCOPED_TRACE(text);
    const Target target = on_port(text, {true, 7, 4});
    Code next = target.domain().first;
    for (const Branch& branch : target.branches()) {
      EXPECT_EQ(branch.inputs.first, next);
      next = branch.inputs.last + 1;
      const PolynomialEnclosure fit = enclose_target(target, branch.inputs, 4, 60);
      Interval before = target.value(branch.inputs.first, 180);
      for (Code input = branch.inputs.first + 1; input < next; ++input) {
        const Interval here = target.value(input, 180);
        const Interval rise = here - before;
        if (rise.least_magnitude().scaled(128) > 1) {
          EXPECT_EQ(rise.lo.sign(), branch.direction) << to_string(input);
        }
        before = here;
      }
      expect_inside(target, branch.inputs, fit, random.in(branch.inputs));
      const CodeRange few = random_window(random, branch.inputs, 3);
      expect_inside(target, few, enclose_target(target, few, 12, 60), few.last);
    }
    EXPECT_EQ(next, target.domain().last + 1);
  }
}

TEST(Expression, HasMonotonicBranchesOnWhichArbAgreesWithMpfr) { check_random_expressions(0, 12); }
TEST(ExpressionSystem, HasMonotonicBranchesOnWhichArbAgreesWithMpfr) {
  check_random_expressions(12, 150);
}

TEST(Enclosure, HoldsMpfrsValuesOfEveryFunctionAndIsTight) {
  Random random(1);
  for (const Function& function : functions()) {
    if (function.name == "custom") continue;
    SCOPED_TRACE(function.name);
    const Target target =
        Design(Config::parse("architecture = 'external'\nin_int_bits = 4\nin_frac_bits = 40",
                             {"function=" + function.name, "in_scale=5/7", "out_zero_point=0.25",
                              function.signed_input ? "domain=:" : "domain=0.001:"}))
            .target();
    for (int i = 0; i < 12; ++i) {
      const CodeRange inputs = random_window(random, target, Code{1} << random.between(0, 43));
      const PolynomialEnclosure fit = enclose_target(target, inputs, random.between(0, 9), 50);
      for (const Code input : {inputs.first, random.in(inputs), inputs.last}) {
        expect_inside(target, inputs, fit, input);
      }
    }
    const CodeRange near_one{Code{1} << 40, (Code{1} << 40) + (Code{1} << 33)};
    EXPECT_LT(enclose_target(target, near_one, 8, 50).radius, Rational(1).scaled(-30));
  }
  EXPECT_EQ(enclose_target(on_port("max(x / 8, x)"), {-100, -3}, 5, 20).radius, 0);
}

TEST(Expression, TurnsWhereTheFunctionDoes) {
  const Target gelu = on_port(find_function("gelu").definition);
  // The minimum is at -0.75179, between the codes -193 and -192.
  EXPECT_EQ(gelu.step(-194), -1);
  EXPECT_EQ(gelu.step(-192), 1);
  EXPECT_TRUE(gelu.flattens(-1));
  EXPECT_FALSE(gelu.flattens(1));
  EXPECT_EQ(on_port("(x - 1/512)^2").step(0), std::nullopt);
  EXPECT_EQ(on_port("abs(x - 1/512)").step(0), std::nullopt);
  EXPECT_EQ(on_port("max(x, 0)").step(-5), 0);
  EXPECT_EQ(on_port("x < 0 ? x + 1/256 : x").step(-1), 0);
  EXPECT_EQ(Target::of_expression({true, 3, 2}, {true, 8, 0}, 0, "erf(x) + erf(-x)").step(1), 0);
  EXPECT_EQ(on_port("x < 1 ? x : x - 2").step(255), -1);
  EXPECT_EQ(on_port("1 / (x - 0.3)").step(76), 1);
  EXPECT_EQ(on_port("exp(x)").step(30000), 1);
}

TEST(TargetJson, StandsAloneAndRefusesWhatItDoesNotKnow) {
  const PortMeaning meaning{{Rational(6, 127), -3}, {Rational(1, 50), 7}, CodeRange{-9, 90}};
  const Target custom = Target::of_expression({true, 8, 0}, {true, 8, 0}, 0, "x * erf(x)", meaning);
  for (const Target& target :
       {custom, design_of("elu-16").target(), design_of("exp-16").target().relative()}) {
    const Json json = target_json(target);
    const Target read = target_from_json(Json::parse(json.dump()), "file");
    EXPECT_EQ(target_json(read), json);
    EXPECT_EQ(read.measure(77, 5).error.lo, target.measure(77, 5).error.lo);
    Json more = json;
    more["input"]["bias"] = 1;
    EXPECT_THAT([&] { target_from_json(more, "file"); }, refuses("unknown key"));
    Json less = json;
    less.erase("domain");
    EXPECT_THAT([&] { target_from_json(less, "file"); }, refuses("file: the target"));
  }
}

}  // namespace
}  // namespace expcert::expression_test
