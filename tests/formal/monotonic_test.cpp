#include <algorithm>

#include "formal/properties/checks.hpp"
#include "formal/properties/steps.hpp"
#include "tests/support/glitch.hpp"
#include "tests/support/random_function.hpp"

namespace expcert::monotonic_test {
namespace {

using testing::HasSubstr;

Property monotonic_of(const Design& design, const Effort& effort = {},
                      const std::optional<Rational>& bound = std::nullopt) {
  const Control control;
  GraphQueries queries(design.graph(), control, effort);
  return check_monotonic(queries, design, bound);
}

Code largest_wrong_step(const Design& design) {
  const Config& config = design.config();
  const std::string& function = config.text("function");
  const Format& port = design.graph().input();
  const CodeRange all = port.codes();
  const Evaluator evaluate(design.graph());
  Code largest = 0;
  for (Code a = all.first; a < all.last; ++a) {
    int way = function == "exp_neg" || function == "decay" ? -1 : 1;
    if (function == "elu" && a < 0) way = config.decimal("alpha").sign();
    if (function == "gaussian") way = (config.decimal("mu") * 2 - port.value(2 * a + 1)).sign();
    if (config.has("scale")) way *= config.decimal("scale").sign();
    largest = std::max(largest, (evaluate(a) - evaluate(a + 1)) * way);
  }
  return largest;
}

TEST(Monotonic, ClaimsNoDirectionWhereAStepIsFree) {
  // The first two inputs have one true value, and the output falls between them.
  const Design design(
      Config::parse("architecture = 'table'\nfunction = 'custom'\nexpression = '(x - 0.5)^2'\n"
                    "in_signed = false\nin_int_bits = 2\nin_frac_bits = 0\nout_int_bits = 4\n"
                    "out_frac_bits = 0\nentries = [1, 0, 2, 6]\n"));
  const Property property = monotonic_of(design);
  EXPECT_EQ(property.verdict, Verdict::Proved);
  EXPECT_EQ(property.statement, "the output never steps against the function");
}

TEST(Monotonic, AllowsNoStepWhereTheFunctionIsFlatForJustTwoInputs) {
  for (const auto& [expression, entries] :
       {std::pair{"max(x, 1)", "[2, 1, 2, 3]"}, std::pair{"x < 3 ? x : 2", "[0, 1, 2, 1]"},
        std::pair{"x < 2 ? x : x - 1", "[0, 1, 0, 2]"}}) {
    const Design design(Config::parse(
        "architecture = 'table'\nfunction = 'custom'\nin_signed = false\nin_int_bits = 2\n"
        "in_frac_bits = 0\n",
        {std::string("expression=") + expression, std::string("entries=") + entries}));
    EXPECT_EQ(monotonic_of(design).verdict, Verdict::Refuted) << expression;
  }
}

TEST(MonotonicitySystem, ThePapersDesigns) {
  for (const Effort& effort : {Effort{}, Effort{.small = 0}}) {
    EXPECT_EQ(monotonic_of(design_of("paper-fixed"), effort).verdict, Verdict::Proved);
    EXPECT_EQ(monotonic_of(design_of("paper-19"), effort).verdict, Verdict::Proved);
    const Property variable = monotonic_of(design_of("paper-variable"), effort);
    EXPECT_EQ(variable.verdict, Verdict::Refuted);
    EXPECT_EQ(variable.step, 6);
    EXPECT_TRUE(variable.step_is_largest);
  }
  EXPECT_THAT(monotonic_of(design_of("paper-variable")).detail, HasSubstr("of 1,514 wrong-way"));
}

TEST(Monotonicity, BothSearchesAgreeWithEveryInputOnRandomDesigns) {
  Random random(5);
  int refuted = 0;
  for (int round = 0; round < 250; ++round) {
    const Design design(random_function_config(random, 7));
    const Code largest = largest_wrong_step(design);
    refuted += largest > 0 ? 1 : 0;
    for (const Effort& effort : {Effort{}, Effort{.leaf = 2, .small = 0}}) {
      const Property found = monotonic_of(design, effort);
      ASSERT_EQ(found.verdict, largest > 0 ? Verdict::Refuted : Verdict::Proved)
          << design.config().to_toml();
      ASSERT_EQ(found.step.value_or(0), largest) << design.config().to_toml();
    }
  }
  EXPECT_GT(refuted, 20);
  EXPECT_LT(refuted, 230);
}

void expect_steps_enclosed(const Graph& graph, Random& random) {
  const CodeRange all = graph.input().codes();
  const Code first = random.in({all.first, all.last - 1}) / (1 << random.between(0, 3));
  const CodeRange from{first,
                       first + (random.in({0, all.last - 1 - first}) >> random.between(0, 12))};
  const Ranges ranges = analyse_ranges(graph, {from.first, from.last + 1});
  const std::optional<Segments> segments = Segments::of(graph);
  const Span inner = inner_step_span(graph, ranges, segments);
  std::vector<Span> spans;
  for (std::size_t i = 0; i < graph.size(); ++i) spans.push_back(step_span(graph, ranges, i));
  const Evaluator evaluate(graph);
  for (int draw = 0; draw < 20; ++draw) {
    const Code a = random.in(from);
    const auto before = evaluate.trace(a).values;
    const auto after = evaluate.trace(a + 1).values;
    const auto encloses = [&](const Span& span, std::size_t i) {
      return span.lo <= after[i] - before[i] && after[i] - before[i] <= span.hi;
    };
    for (std::size_t i = 0; i < graph.size(); ++i) {
      ASSERT_TRUE(encloses(spans[i], i)) << graph[i].name << " at " << to_string(a);
    }
    const bool crosses = segments && (before[segments->node()] >> segments->shift()) !=
                                         (after[segments->node()] >> segments->shift());
    ASSERT_TRUE(crosses || encloses(inner, graph.size() - 1)) << to_string(a);
  }
}

TEST(Steps, AreEnclosedOnRandomDesigns) {
  Random random(6);
  for (int round = 0; round < 200; ++round) {
    const Design design(random_function_config(random, round % 4 == 0 ? 50 : 10));
    SCOPED_TRACE(design.config().to_toml());
    for (int i = 0; i < 3; ++i) expect_steps_enclosed(design.graph(), random);
  }
}

TEST(Steps, AreEnclosedThroughWrapsSelectsAndTruncatedProducts) {
  Builder g({true, 10, 4});
  const Value x = g.input();
  const Value low = g.slice(x, 0, 5);
  const Value wrapped = g.cast(g.mul(x, g.constant(3)), {false, 8, 4});
  const Value entry = g.lookup(g.slice(x, 2, 2), {{5, 1, 9, 3}, std::nullopt}, 4);
  const Value chosen = g.select(g.slice(x, 6, 1), g.mul_high(low, g.abs(x), 4), g.negate(entry));
  const Graph graph = g.finish(g.add(chosen, g.divide(wrapped, low, 3)));
  Random random(7);
  for (int i = 0; i < 400; ++i) expect_steps_enclosed(graph, random);
}

TEST(Segments, ListEveryBoundary) {
  const Design design = design_of("gaussian-16", {"in_frac_bits=10", "sigma=0.7"});
  const Segments segments = Segments::of(design.graph()).value();
  const Evaluator evaluate(design.graph());
  const auto segment = [&](Code a) {
    return evaluate.trace(a).values[segments.node()] >> segments.shift();
  };
  std::vector<Code> expected;
  for (Code a = -5000; a < 0; ++a) {
    if (segment(a) != segment(a + 1)) expected.push_back(a);
  }
  EXPECT_GT(expected.size(), 500);
  EXPECT_TRUE(segments.boundaries({-5000, -1}) == expected);
}

TEST(MonotonicitySystem, IsProvedAt32Bits) {
  for (const char* preset : {"faithful-32", "sigmoid-32"}) {
    const Property property = monotonic_of(design_of(preset));
    EXPECT_EQ(property.verdict, Verdict::Proved) << preset;
    EXPECT_EQ(property.method, "interval analysis and enumeration") << preset;
  }
}

TEST(MonotonicitySystem, HoldsForTheActivationPresets) {
  for (const char* preset : {"sigmoid-8", "tanh-8", "sigmoid-16", "tanh-16", "gaussian-16",
                             "elu-16", "decay-16", "exp-16"}) {
    EXPECT_EQ(monotonic_of(design_of(preset), {.small = 0}).verdict, Verdict::Proved) << preset;
  }
}

TEST(RecurringFaults, AWrongWayStepAtASegmentBoundaryIsFound) {
  // Rounded to nearest, the product of two table entries can pass the end of the segment before.
  for (const char* preset : {"sigmoid-16", "tanh-16", "elu-16"}) {
    const Design design = design_of(preset, {"product_rounding=nearest"});
    const Property property = monotonic_of(design, {.small = 0});
    ASSERT_EQ(property.verdict, Verdict::Refuted) << preset;
    const Code input = property.counterexample.value();
    const Evaluator evaluate(design.graph());
    EXPECT_GT(evaluate(input), evaluate(input + 1)) << preset;
    EXPECT_EQ(input % (1 << 10), 0) << preset;
  }
}

TEST(MonotonicitySystem, GivesTheLargestStepOfWideDesigns) {
  const std::vector<std::pair<Design, std::optional<Rational>>> cases{
      {design_of("faithful-32", {"product_rounding=nearest"}), std::nullopt},
      {design_of("faithful-32", {"square_bits=16"}), std::nullopt},
      {design_of("sigmoid-32", {"product_rounding=nearest"}), std::nullopt},
      {design_of("faithful-48", {"product_rounding=nearest"}), Rational(9, 10)}};
  for (const auto& [design, bound] : cases) {
    const Property property = monotonic_of(design, {}, bound);
    ASSERT_EQ(property.verdict, Verdict::Refuted) << design.config().to_toml();
    EXPECT_TRUE(property.step_is_largest) << property.detail;
    const Evaluator evaluate(design.graph());
    const Code input = property.counterexample.value();
    const int way = design.config().text("function") == "sigmoid" ? 1 : -1;
    EXPECT_EQ((evaluate(input) - evaluate(input + 1)) * way, property.step);
  }
}

TEST(Monotonicity, FindsOneGlitchInsideASegment) {
  const Design design = design_of("faithful-32", {"in_int_bits=0", "mult_bits=40"});
  const Graph graph = with_glitch(with_glitch(design.graph(), 0xf234'5678, 1), 0xf234'5678, 1);
  const Control control;
  GraphQueries queries(graph, control);
  const Property property = check_monotonic(queries, design, std::nullopt);
  EXPECT_EQ(property.counterexample, 0xf234'5677);
  EXPECT_TRUE(property.step_is_largest);
}

TEST(Monotonicity, IsUndecidedWhenTheWorkRunsOut) {
  const Property property = monotonic_of(design_of("paper-fixed"), {.analyses = 0, .small = 0});
  EXPECT_EQ(property.verdict, Verdict::Undecided);
  EXPECT_THAT(property.detail, HasSubstr("limit on work"));
}

}  // namespace
}  // namespace expcert::monotonic_test
