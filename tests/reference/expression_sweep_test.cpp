// The tuned sweep on functions that are expressions.

#include "reference/functions/function.hpp"
#include "reference/sweep/error_block.hpp"
#include "reference/sweep/lane_program.hpp"
#include "reference/sweep/sweep.hpp"
#include "reference/sweep/worst_case.hpp"
#include "tests/reference/sweep_support.hpp"

namespace expcert::expression_sweep_test {
namespace {

void expect_same_worst_case(const std::string& preset, const std::vector<std::string>& keys,
                            const std::string& expression) {
  SCOPED_TRACE(expression);
  const Design design = design_of(preset, keys);
  const Target& named = design.target();
  const Target custom =
      Target::of_expression(named.input(), named.output(), named.ulp_bits(), expression);
  const Statistics expected = sweep(design.graph(), named).statistics;
  const Statistics found = sweep(design.graph(), custom).statistics;
  EXPECT_EQ(found.worst(custom).input, expected.worst(named).input);
  EXPECT_LT((found.worst(custom).error - expected.worst(named).error).magnitude(),
            Rational(1).scaled(-50));
  EXPECT_EQ(found.histogram, expected.histogram);
  EXPECT_EQ(found.correctly_rounded, expected.correctly_rounded);
  EXPECT_EQ(found.faithful, expected.faithful);
  EXPECT_EQ(found.wrong_steps, expected.wrong_steps);
}

TEST(ExpressionSweepSystem, GivesTheWorstCaseOfEachFunctionThatHasAName) {
  expect_same_worst_case("paper-variable", {}, "exp(-x)");
  expect_same_worst_case("sigmoid-16", {}, "1 / (1 + exp(-x))");
  expect_same_worst_case("sigmoid-8", {}, "sigmoid(x)");
  expect_same_worst_case("tanh-16", {}, "tanh(x)");
  expect_same_worst_case("tanh-16", {}, "1 - 2 / (exp(x)^2 + 1)");
  expect_same_worst_case("gaussian-16", {}, "exp(-x^2 / 2)");
  expect_same_worst_case("gaussian-16", {"mu=0.3", "sigma=0.7", "scale=-2.5"},
                         "-2.5 * exp(-(x - 0.3)^2 / (2 * 0.7^2))");
  expect_same_worst_case("elu-16", {"alpha=1.3"}, "x >= 0 ? x : 1.3 * (exp(x) - 1)");
  expect_same_worst_case("decay-16", {"rate=0.37", "scale=5"}, "5 * exp(-0.37 * x)");
  expect_same_worst_case("exp-16", {}, "e^x");
}

TEST(ExpressionSweep, CountsEveryStepWhereTheFunctionIsFlat) {
  Builder g({true, 8, 0});
  const Graph flicker = g.finish(g.slice(g.input(), 0, 1));
  // The second is a tail too flat for its direction to be shown.
  for (const char* expression : {"max(x, 0)", "x / 2 * (1 + erf(x / sqrt(2))) + 0.25"}) {
    const Target target = Target::of_expression(flicker.input(), flicker.output(), 0, expression);
    const Statistics found = sweep(flicker, target, {CodeRange{-128, -100}}).statistics;
    EXPECT_EQ(BigInt(found.wrong_steps), 28) << expression;
  }
}

Target random_target(Random& random, const Function& function) {
  const int in_bits = random.between(4, 58);
  const int out_bits = random.between(4, 58);
  const Format input{function.signed_input, in_bits + 6, in_bits};
  PortMeaning meaning;
  if (!function.signed_input) meaning.domain = CodeRange{1, input.codes().last};
  if (random.between(0, 2) == 0) meaning.output = {Rational(random.between(1, 9), 7), 1};
  return Target::of_expression(input, {true, out_bits + 6, out_bits}, out_bits, function.definition,
                               meaning);
}

void check_tolerances(int rounds) {
  Random random(static_cast<std::uint64_t>(rounds));
  for (const Function& function : expression_functions()) {
    for (int round = 0; round < rounds && function.name != "custom"; ++round) {
      const Target target = random_target(random, function);
      SCOPED_TRACE(function.name + " to " + target.output().describe());
      const FastReference reference(target, false);
      ErrorBlock block(reference, kBlock);
      for (const FloatBranch& branch : reference.float_branches()) {
        const CodeRange inputs =
            leading_block(reference, random_window(random, branch.inputs(), Code{kBlock}));
        for (const Code input : {inputs.first, random.in(inputs), inputs.last}) {
          const Code output = target.rounded(input, Toward::Nearest);
          const Interval error = target.measure(input, output, 100).error;
          const auto expect_near = [&](const Estimate& estimate) {
            EXPECT_LE((error - point(Rational::from_double(estimate.value))).least_magnitude(),
                      Rational::from_double(estimate.tolerance))
                << to_string(input);
          };
          const std::vector<Word> outputs(static_cast<std::size_t>(inputs.size()), word_of(output));
          block.measure(inputs.first, outputs);
          expect_near(
              {block.errors()[static_cast<std::size_t>(input - inputs.first)], block.tolerance()});
          expect_near(reference.error(input, output, FastReference::kCoarse));
          expect_near(reference.error(input, output, FastReference::kFine));
          EXPECT_EQ(reference.side(input, output, 0), error.middle().sign());
        }
      }
    }
  }
}

TEST(ExpressionSweep, StaysWithinItsTolerance) { check_tolerances(1); }
TEST(ExpressionSweepSystem, StaysWithinItsTolerance) { check_tolerances(8); }

/// max(x, 0) + offset codes: on a tail, all of its errors tie but for a hair.
Graph shifted_relu(const Format& input, const Format& output, int offset) {
  Builder g(input);
  const Value ramp = g.quantise(g.clamp(g.input(), 0, input.max()), output.frac_bits);
  return g.finish(g.saturate(g.add(ramp, g.constant(offset, output.frac_bits)), output));
}

TEST(ExpressionSweepSystem, CountsAsTheOracleDoesOnTailsAndAtExactValues) {
  Random random(5);
  const Format input{true, 16, 9};
  for (const char* name : {"gelu", "gelu_tanh", "silu", "softplus", "mish", "selu", "exp2"}) {
    for (int round = 0; round < 8; ++round) {
      const int out_bits = random.between(6, 10);
      const Format output{true, out_bits + 8, out_bits};
      const Target target =
          Target::of_expression(input, output, out_bits, find_function(name).definition);
      const Graph graph = shifted_relu(input, output, random.between(-1, 1));
      const Code first = random.in({-input.codes().last, input.codes().last - 99}) >> (round % 4);
      const CodeRange inputs{first, first + 99};
      SCOPED_TRACE(name + (" from " + to_string(first)));
      const Evaluator evaluate(graph);
      Sample worst = target.measure(first, evaluate(first), 110);
      Code nearest = 0;
      Code faithful = 0;
      for (Code a = first; a <= inputs.last; ++a) {
        const Code y = evaluate(a);
        const Sample sample = target.measure(a, y, 110);
        if (sample.error.magnitude() > worst.error.magnitude()) worst = sample;
        nearest += y == target.rounded(a, Toward::Nearest) ? 1 : 0;
        faithful += y == target.rounded(a, Toward::Down) || y == target.rounded(a, Toward::Up);
      }
      const Statistics found = sweep(graph, target, {.inputs = inputs}).statistics;
      EXPECT_EQ(found.correctly_rounded, nearest);
      EXPECT_EQ(found.faithful, faithful);
      for (const Sample& kept :
           {found.worst(target), WorstCaseFinder(graph, target).find(inputs, {}).value()}) {
        const Rational size = target.measure(kept.input, kept.output, 110).error.magnitude();
        EXPECT_LT(abs(size - worst.error.magnitude()), Rational(1).scaled(-100));
        EXPECT_EQ(target.exceeds(kept.input, kept.output, 1),
                  target.exceeds(worst.input, worst.output, 1));
      }
    }
  }
}

}  // namespace
}  // namespace expcert::expression_sweep_test
