#include "formal/properties/properties.hpp"

#include <algorithm>

#include "formal/properties/checks.hpp"
#include "tests/support/glitch.hpp"
#include "tests/support/random_function.hpp"

namespace expcert::properties_test {
namespace {

using testing::HasSubstr;

Property saturation_of(const Design& design) {
  const Control control;
  GraphQueries queries(design.graph(), control);
  return check_saturation(queries, design);
}

Property property_of(const Design& design, const std::string& id) {
  const std::vector<Property> all = check_properties(design, {}, {});
  return all.at(static_cast<std::size_t>(std::ranges::find(all, id, &Property::id) - all.begin()));
}

TEST(Properties, NeedingASearchAreUndecidedPastTheDeadline) {
  Control control;
  control.deadline = Control::Clock::now();
  for (const Property& property : check_properties(design_of("tanh-16"), {}, control)) {
    if (property.id == "value_at_zero") continue;
    EXPECT_EQ(property.verdict, Verdict::Undecided) << property.id;
    EXPECT_THAT(property.detail, HasSubstr("time ran out")) << property.id;
    EXPECT_EQ(property.detail.find("time ran out; the time ran out"), std::string::npos)
        << property.id;
  }
}

TEST(Properties, AreRequiredOnlyByTheirKeys) {
  const Design design = design_of("tanh-8", {"symmetric=true", "monotonic=false"});
  for (const Property& property : check_properties(design, {}, {})) {
    EXPECT_EQ(property.required, property.id == "symmetric");
  }
  EXPECT_TRUE(property_of(design_of("faithful-8", {"monotonic=true"}), "monotonic").required);
}

TEST(Properties, AgreeWithEveryInputOnRandomDesigns) {
  Random random(8);
  for (int round = 0; round < 120; ++round) {
    const Design design(random_function_config(random, 5));
    SCOPED_TRACE(design.config().to_toml());
    const Target& target = design.target();
    const Function& function = find_function(design.config().text("function"));
    const Limits limits = function.limits(design.config());
    const Evaluator evaluate(design.graph());
    const CodeRange all = target.input().codes();
    bool in_range = true;
    bool clamped = true;
    bool mirrored = true;
    for (Code a = all.first; a <= all.last; ++a) {
      const auto value = [&](Code offset) { return target.output().value(evaluate(a) + offset); };
      in_range &= (!limits.lo || value(1) > *limits.lo) && (!limits.hi || value(-1) < *limits.hi);
      clamped &= !target.branch_at(a).saturated || value(0) == target.value(a, 8).lo;
      if (!function.symmetry || !all.contains(-a)) continue;
      mirrored &= value(evaluate(-a)) == function.symmetry->sum;
    }
    const auto verdict = [](bool holds) { return holds ? Verdict::Proved : Verdict::Refuted; };
    const Control control;
    GraphQueries queries(design.graph(), control, {.leaf = 2});
    EXPECT_EQ(check_range(queries, design, {}).verdict, verdict(in_range));
    EXPECT_TRUE(clamped || check_saturation(queries, design).verdict == Verdict::Refuted);
    if (!function.symmetry) continue;
    EXPECT_EQ(check_symmetry(queries, design.target(), *function.symmetry).verdict,
              verdict(mirrored));
  }
}

TEST(OutputRange, IsRefutedByOneOutputAboveOne) {
  const Design design = design_of("sigmoid-32");
  const Code input = 0x1e'1234'5678;
  const Graph graph = with_glitch(design.graph(), input, 1);
  const Control control;
  GraphQueries faulty(graph, control);
  EXPECT_EQ(check_range(faulty, design, CodeRange{0, (Code{1} << 32) + 1}).counterexample, input);
  GraphQueries sound(design.graph(), control);
  EXPECT_EQ(check_range(sound, design, {}).method, "interval analysis");
  EXPECT_EQ(check_range(sound, design, CodeRange{0, Code{1} << 32}).method, "solver");
}

TEST(OutputRange, StatesTheLimitThatItProves) {
  const Design design = design_of("faithful-8", {"function=elu", "alpha=0.3"});
  ASSERT_EQ(Evaluator(design.graph())(-(20 << 8)), -77);  // below -0.3
  const Property property = property_of(design, "range");
  EXPECT_EQ(property.verdict, Verdict::Proved);
  EXPECT_EQ(property.statement, "the output is never below -0.30078125");
}

TEST(Saturation, SaysWhereItStarts) {
  const Design design = design_of("elu-16", {"out_int_bits=2"});
  const Property property = saturation_of(design);
  EXPECT_EQ(property.verdict, Verdict::Proved);
  EXPECT_THAT(property.detail, HasSubstr("from input 0x40000 (4) up, where the output is 262143"));
  const Evaluator evaluate(design.graph());
  Code last = -(12 << 16);
  while (evaluate(last + 1) == -65536) ++last;
  EXPECT_THAT(property.detail, HasSubstr("the output is -65536 from input " + to_hex(last)));
}

TEST(Saturation, IsRefutedByTablesThatEndTooSoon) {
  EXPECT_EQ(saturation_of(design_of("faithful-12")).verdict, Verdict::Proved);
  const Property early = saturation_of(design_of("faithful-12", {"int_lut_bits=2"}));
  EXPECT_EQ(early.verdict, Verdict::Refuted);
  EXPECT_EQ(early.counterexample, (32 << 12) - 1);
}

TEST(Saturation, AllowsWhatTheRequiredBoundAllows) {
  // The tables end at e^-4, which is 75 codes.
  const auto settling = [](const char* bound) {
    return property_of(design_of("faithful-12", {"int_lut_bits=2", bound}), "saturation");
  };
  EXPECT_EQ(settling("bound_ulps=74").verdict, Verdict::Refuted);
  EXPECT_EQ(settling("bound_ulps=75").verdict, Verdict::Proved);
  EXPECT_THAT(settling("bound_ulps=75").detail, HasSubstr("is nearest to 0"));

  const Design design = design_of("exp-16");
  const Graph graph = with_glitch(design.graph(), 0x12345f, -1);
  const Control control;
  GraphQueries queries(graph, control);
  EXPECT_THAT(check_saturation(queries, design, 1).detail, HasSubstr("within the bound of"));
  EXPECT_EQ(check_saturation(queries, design, Rational(9, 10)).counterexample, 0x12345f);
}

TEST(Saturation, IsRefutedByOneWrapPastThePort) {
  const Design design = design_of("exp-16");
  const Graph graph = with_glitch(design.graph(), 0x12345f, 1);
  const Control control;
  GraphQueries queries(graph, control);
  EXPECT_EQ(check_saturation(queries, design, 8).counterexample, 0x12345f);
}

/// A table of correctly rounded values has every property, whatever its ports mean.
TEST(Properties, FollowDomainsScalesAndZeroPoints) {
  const std::vector<std::string> ports{
      "architecture=table", "in_signed=false",     "in_int_bits=8",      "in_frac_bits=0",
      "in_scale=0.05",      "in_zero_point=100",   "out_signed=false",   "out_int_bits=8",
      "out_frac_bits=0",    "out_scale=\"1/100\"", "out_zero_point=120", "domain=-3:4"};
  for (const std::string function : {"tanh", "sigmoid", "gelu", "silu"}) {
    std::vector<std::string> settings = ports;
    settings.push_back("function=" + function);
    const Design design(Config::parse("", settings));
    const auto verdicts = [&](const Graph& graph) {
      std::map<std::string, Verdict> found;
      for (const Property& property : check_properties(Design(design.config(), graph), {}, {})) {
        found[property.id] = property.verdict;
        EXPECT_FALSE(property.trusts().empty());
      }
      return found;
    };
    // Input 30 is outside the domain, and 100 stands for 0.
    for (const auto& [id, verdict] : verdicts(with_glitch(design.graph(), 30, 1))) {
      EXPECT_EQ(verdict, Verdict::Proved) << function << " " << id;
    }
    EXPECT_EQ(verdicts(with_glitch(design.graph(), 100, 1))["value_at_zero"], Verdict::Refuted);
    auto faulty = verdicts(with_glitch(with_glitch(design.graph(), 45, -1), 45, -1));
    EXPECT_EQ(faulty["monotonic"], Verdict::Refuted) << function;
    if (function == "tanh") {
      EXPECT_EQ(faulty["symmetric"], Verdict::Refuted);
      EXPECT_EQ(faulty["range"], Verdict::Refuted);
    }
  }
}

TEST(Symmetry, IsProvedByTheSolverAt32Bits) {
  const Control control;
  for (const char* name : {"sigmoid", "tanh"}) {
    const Design design = design_of("faithful-32", {std::string("function=") + name});
    GraphQueries queries(design.graph(), control);
    const Property property =
        check_symmetry(queries, design.target(), find_function(name).symmetry.value());
    EXPECT_EQ(property.verdict, Verdict::Proved);
    EXPECT_THAT(property.method, HasSubstr("solver"));
  }
}

TEST(Symmetry, IsNeverProvedWithOneGlitch) {
  const Control control;
  const Symmetry symmetry = find_function("tanh").symmetry.value();
  const Design design = design_of("tanh-16", {"in_frac_bits=10"});
  const Graph graph = with_glitch(design.graph(), -12345, -1);
  GraphQueries patient(graph, control);
  EXPECT_EQ(check_symmetry(patient, design.target(), symmetry).counterexample, 12345);
  GraphQueries hasty(graph, control, {.inputs = 1});
  EXPECT_NE(check_symmetry(hasty, design.target(), symmetry).verdict, Verdict::Proved);
}

TEST(Symmetry, IsRefutedWhereOnlyOneSideSaturates) {
  const Property property = property_of(design_of("tanh-8"), "symmetric");
  EXPECT_EQ(property.verdict, Verdict::Refuted);
  EXPECT_THAT(property.detail, HasSubstr("gives 127 and its negation gives -128"));
}

TEST(ValueAtZero, TellsOnesComplementFromTwos) {
  const Property ones = property_of(design_of("paper-fixed", {"in_int_bits=0"}), "value_at_zero");
  EXPECT_EQ(ones.verdict, Verdict::Refuted);
  EXPECT_THAT(ones.detail, HasSubstr("131071"));
  const Design twos = design_of("paper-fixed", {"in_int_bits=0", "complement=twos"});
  EXPECT_EQ(property_of(twos, "value_at_zero").verdict, Verdict::Proved);
}

}  // namespace
}  // namespace expcert::properties_test
