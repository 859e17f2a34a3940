#include <functional>
#include <numeric>

#include "tests/vectors/dump/dump_support.hpp"
#include "vectors/judge/input_tally.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

/// The causes named for a unit that gives `fault(input, right output)`.
std::string causes_of_fault(const std::string& preset,
                            const std::function<std::int64_t(std::int64_t, std::int64_t)>& fault,
                            const CheckOptions& options = {}) {
  DumpMaker maker(preset, {}, 300);
  for (auto& [a, y] : maker.pairs) y = fault(a, y);
  return maker.causes(maker.rows("a={0} y={1}"), options);
}

TEST(LikelyCause, NamesAStuckBit) {
  EXPECT_EQ(causes_of_fault("paper-fixed", [](auto, auto y) { return y | 8; }),
            "stuck_bit: output bit 3 is stuck at 1\n");
  EXPECT_EQ(
      causes_of_fault("faithful-16", [](auto, auto y) { return y & ~64; }, {.accuracy_only = true}),
      "stuck_bit: output bit 6 is stuck at 0\n");
  const Evaluator model(design_of("paper-fixed").graph());
  EXPECT_EQ(
      causes_of_fault("paper-fixed",
                      [&](auto a, auto) { return static_cast<std::int64_t>(model(a & ~512)); }),
      "stuck_bit: input bit 9 is stuck at 0\n");
}

TEST(LikelyCause, NamesATableEntry) {
  EXPECT_THAT(
      causes_of_fault("paper-fixed",
                      [](auto a, auto y) { return (a >> 13 & 7) == 5 ? y + y / 100 + 3 : y; }),
      testing::HasSubstr("entry 5 of frac_lut"));
  EXPECT_THAT(
      causes_of_fault("paper-fixed", [](auto a, auto y) { return a >> 16 == 2 ? y - 9 : y; }),
      testing::HasSubstr("entry 2 of int_lut"));
}

TEST(LikelyCause, NamesTruncation) {
  const DumpMaker truncating("faithful-16", {"out_rounding=floor"}, 1000);
  const DumpMaker rounding("faithful-16", {"bound_ulps=0.75"});
  EXPECT_THAT(rounding.causes(truncating.rows("{0} {1}")),
              testing::HasSubstr(
                  "truncation for rounding: the outputs are those of --set out_rounding=floor"));
  EXPECT_THAT(rounding.causes(truncating.rows("{0} {1}"), {.accuracy_only = true}),
              testing::HasSubstr("truncation"));
}

TEST(LikelyCause, NamesTheFaultsOfSignedPorts) {
  EXPECT_THAT(causes_of_fault("tanh-16", [](auto a, auto y) { return a < 0 ? -y : y; }),
              testing::HasSubstr("only negative inputs"));
  const DumpMaker tanh("tanh-16");
  const std::string lowest = to_string(tanh.design.target().input().codes().first);
  EXPECT_THAT(tanh.causes(tanh.rows("{0} {1}") + lowest + " 0\n"),
              testing::HasSubstr("most negative input"));
  const DumpMaker sigmoid("sigmoid-16", {"out_int_bits=0"});
  const std::string highest = to_string(sigmoid.design.target().input().codes().last);
  EXPECT_THAT(sigmoid.causes(sigmoid.rows("{0} {1}") + highest + " 0\n"),
              testing::HasSubstr("wraps"));
}

TEST(LikelyCause, NamesNoneForNoise) {
  Random random(5);
  EXPECT_EQ(causes_of_fault("paper-fixed", [&](auto, auto y) { return y + random.between(0, 9); }),
            "");
}

TEST(UnitJudge, HoldsOutputsToTheBoundExactly) {
  const auto verdict = [](const char* bound, bool accuracy_only) {
    const Design design = design_of("paper-fixed", {std::string("bound_ulps=") + bound});
    UnitJudge judge(design, accuracy_only);
    judge.add(0x14401, 36967, 1);
    return judge.finish().verdict;
  };
  for (const bool accuracy_only : {false, true}) {
    EXPECT_EQ(verdict("1.495542", accuracy_only), UnitVerdict::Pass);
    EXPECT_EQ(verdict("1.495540", accuracy_only), UnitVerdict::Fail);
  }
}

TEST(UnitJudge, HoldsOutputsToTheRelativeBound) {
  const Design design = design_of("exp-16");
  const auto judged = [&](Code slipping) {
    UnitJudge judge(design, true);
    for (const Code a : {-0x20000, 0, 0x28000})
      judge.add(a, design.target().rounded(a, Toward::Nearest) + (a == slipping ? 4 : 0), 7);
    return judge.finish();
  };
  // Four ulps are within the relative bound at e^2.5, and not at e^-2.
  EXPECT_EQ(judged(0x28000).verdict, UnitVerdict::Pass);
  EXPECT_EQ(judged(0x28000).worst.value().input, 0x28000);
  EXPECT_LT(judged(0x28000).worst_relative.value().error.magnitude(), Rational(1, 2));
  EXPECT_EQ(judged(-0x20000).worst_relative.value().input, -0x20000);
  EXPECT_EQ(judged(-0x20000).verdict, UnitVerdict::Fail);
  EXPECT_EQ(judged(-0x20000).reason,
            "1 of 3 outputs break relative_bound_ulps = 1; the first is at 7: input -0x20000 gives "
            "8873, and the bound admits 8869..8870");

  const DumpMaker kept("exp-16");
  EXPECT_EQ(kept.outcome(kept.rows("{0} {1}")), "pass 60");
  EXPECT_EQ(kept.result(kept.rows("{0} {1}")).facts.back().label, "relative bound");
  const DumpMaker broken("exp-16", {"relative_bound_ulps=0.1"});
  EXPECT_THAT(broken.outcome(broken.rows("{0} {1}")),
              testing::StartsWith("fail 0 of 60: the outputs equal the model's, but"));
}

TEST(UnitJudge, JudgesAnExternalUnitWithNoModel) {
  const Design design(
      Config::parse("", {"architecture=external", "function=tanh", "in_int_bits=3",
                         "in_frac_bits=4", "out_int_bits=1", "out_frac_bits=8", "bound_ulps=0.5"}));
  for (const Code slip : {0, 1}) {
    UnitJudge judge(design, false);
    for (Code a = -128; a < 128; ++a)
      judge.add(a, design.target().rounded(a, Toward::Nearest) + (a == -9 ? slip : 0), a);
    const Judgement judgement = judge.finish();
    EXPECT_TRUE(judgement.exhaustive);
    EXPECT_EQ(judgement.mismatches, slip);
    EXPECT_EQ(judgement.verdict, slip == 0 ? UnitVerdict::Pass : UnitVerdict::Fail);
  }
}

TEST(UnitJudge, FindsAFaultInAnyBlockWithAnyThreads) {
  const Design design = design_of("faithful-12");
  const std::vector<Code> outputs = BlockEvaluator(design.graph()).outputs(CodeRange{0, 19'999});
  for (const unsigned threads : {1U, 2U}) {
    UnitJudge judge(design, false, threads);
    for (std::size_t a = 0; a < outputs.size(); ++a)
      judge.add(a, outputs[a] + (a % 8191 == 0 ? 1 : 0), a);
    const Judgement judgement = judge.finish();
    EXPECT_EQ(judgement.checked, 20'000);
    EXPECT_EQ(judgement.mismatches, 3);
    EXPECT_EQ(judgement.failures.back().position, 16'382);
  }
}

/// Nearest outputs at every `stride`th input, in falling order, but `slip` codes off at input 8.
Judgement shape_of(const std::string& function, const std::string& key, int frac_bits, Code stride,
                   Code slip, const CodeRange& inputs = {-64, 63}) {
  const Design design(
      Config::parse("", {"architecture=external", "function=" + function, "in_signed=true",
                         "in_int_bits=2", fmt::format("in_frac_bits={}", frac_bits),
                         "out_int_bits=1", "out_frac_bits=6", key + "=true"}));
  UnitJudge judge(design, true);
  for (Code a = inputs.last / stride * stride; a >= inputs.first; a -= stride)
    judge.add(a, design.target().rounded(a, Toward::Nearest) + (a == 8 ? slip : 0), a);
  return judge.finish();
}

TEST(UnitJudge, JudgesMonotonicAndSymmetric) {
  using enum JudgedRequirement::State;
  for (const auto& [function, key] : {std::pair{"tanh", "monotonic"},
                                      {"gaussian", "monotonic"},
                                      {"tanh", "symmetric"},
                                      {"sigmoid", "symmetric"}}) {
    EXPECT_EQ(shape_of(function, key, 4, 1, 0).requirements.at(0).state, Met) << function;
    for (const int frac_bits : {4, 30}) {  // In a table, and in a list.
      const Judgement sampled = shape_of(function, key, frac_bits, 2, 0);
      EXPECT_EQ(sampled.verdict, UnitVerdict::Pass) << function;
      EXPECT_EQ(sampled.requirements.at(0).state, MetInPart) << function;
      const Judgement slipping = shape_of(function, key, frac_bits, 2, 20);
      EXPECT_EQ(slipping.verdict, UnitVerdict::Fail) << function;
      EXPECT_THAT(slipping.reason, testing::HasSubstr(std::string("not ") + key));
    }
  }
  EXPECT_EQ(shape_of("tanh", "symmetric", 4, 1, 0, {1, 63}).requirements.at(0).state, NotJudged);
  EXPECT_EQ(shape_of("tanh", "monotonic", 4, 1, 0, {5, 5}).requirements.at(0).state, NotJudged);
}

TEST(UnitJudge, AnInputWithTwoOutputsIsNotMonotonic) {
  for (const char* preset : {"tanh-8", "tanh-16"}) {
    const Design design = design_of(preset, {"monotonic=true", "bound_ulps=2"});
    UnitJudge judge(design, true);
    for (const Code output : {0, 0, 0, 0, 1}) judge.add(0, output, 1);
    EXPECT_THAT(judge.finish().reason, testing::HasSubstr("gives both 0 and 1")) << preset;
  }
}

TEST(UnitJudge, CountsOutputsThatAreOutsideThePort) {
  const DumpMaker maker("tanh-8");
  EXPECT_EQ(maker.result(maker.rows("x={0} y={1}") + "x=127 y=128\n").judgement.outside_port, 1);
}

TEST(UnitJudge, CountsInputsOutsideTheDomainAndNeverJudgesThem) {
  const Design design(Config::parse(
      "architecture = 'external'\nfunction = 'log'\nin_signed = true\nin_int_bits = "
      "2\nin_frac_bits = 4\n"
      "out_int_bits = 2\nout_frac_bits = 6\ndomain = '0.5:2'\nbound_ulps = 1\nmonotonic = true\n"));
  const auto judged = [&](const CodeRange& inputs, Code stuck) {
    UnitJudge judge(design, true);
    for (Code a = inputs.first; a <= inputs.last; ++a) {
      const bool inside = design.target().domain().contains(a);
      judge.add(a,
                inside ? std::optional(design.target().rounded(a, Toward::Nearest) | stuck)
                       : std::nullopt,
                a);
    }
    return judge.finish();
  };
  const Judgement whole = judged({-64, 63}, 0);
  EXPECT_EQ(whole.verdict, UnitVerdict::Pass);
  EXPECT_TRUE(whole.exhaustive);
  EXPECT_EQ(whole.checked, 24);
  EXPECT_EQ(whole.outside_domain, 104);
  EXPECT_EQ(whole.requirements.at(0).state, JudgedRequirement::State::Met);
  EXPECT_EQ(judged({-64, 63}, 8).verdict, UnitVerdict::Fail);
  EXPECT_EQ(judged({-64, 7}, 0).verdict, UnitVerdict::Undecided);
}

TEST(ScaledPorts, AreReadAsRealsAndMirroredAboutTheirZeroPoints) {
  const Design design(Config::parse(
      "architecture = 'external'\nfunction = 'tanh'\nin_signed = false\nin_int_bits = "
      "8\nin_frac_bits = 0\n"
      "in_scale = '1/50'\nin_zero_point = 128\nout_signed = false\nout_int_bits = 8\nout_frac_bits "
      "= 0\n"
      "out_scale = '1/127'\nout_zero_point = 128\nbound_ulps = 2\nsymmetric = true\n"));
  const Target& target = design.target();
  for (const Code slip : {0, 1}) {
    std::string log;
    for (Code a = 0; a < 256; ++a) {
      const Code y = target.rounded(a, Toward::Nearest) + (a == 140 ? slip : 0);
      log += fmt::format("x={:g} y={:g}\n", target.real_input(a).to_double(),
                         target.real_output(y).to_double());
    }
    const Judgement judgement = check_dump_bytes(design, log, {}).judgement;
    EXPECT_TRUE(judgement.exhaustive);
    EXPECT_EQ(judgement.mismatches, 0);
    EXPECT_EQ(judgement.verdict, slip == 0 ? UnitVerdict::Pass : UnitVerdict::Fail)
        << judgement.reason;
  }
}

TEST(UnitJudge, NoOutputIsNoPass) {
  const Design design = design_of("paper-fixed");
  EXPECT_EQ(UnitJudge(design, false).finish().verdict, UnitVerdict::Undecided);
}

TEST(InputTally, CountsEachInputOnce) {
  for (const int width : {12, 40}) {
    InputTally tally({true, width, 0});
    tally.add(std::vector<Word>{5, word_of(-3), 5, 7, word_of(-3)});
    EXPECT_EQ(tally.count().different, 3);
    EXPECT_TRUE(tally.count().exact);
  }
}

TEST(InputTally, GivesALowerBoundPastItsMemory) {
  std::vector<Word> inputs(1'200'000);
  std::iota(inputs.begin(), inputs.end(), Word{1} << 35);
  InputTally tally({false, 40, 0});
  tally.add(inputs);
  tally.add(inputs);
  const InputTally::Count count = tally.count();
  EXPECT_FALSE(count.exact);
  EXPECT_LE(count.different, 1'200'000);
  EXPECT_GT(count.different, 1'190'000);
}

}  // namespace
}  // namespace expcert
