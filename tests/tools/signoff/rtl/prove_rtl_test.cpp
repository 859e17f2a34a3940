// prove, sweep, eval and vectors with --rtl, as a user runs them.

#include "reference/support/sha256.hpp"
#include "tests/tools/signoff/rtl/rtl_support.hpp"

namespace expcert::signoff_test {
namespace {

class ProveRtlSystem : public WrappedUnit {
 protected:
  static Json prove(const Words& words, const ProcessOptions& options = {}) {
    return result_of(Words{"prove", "faithful-8"} + words, options);
  }
};

TEST_F(ProveRtlSystem, AnEqualUnitInheritsTheModelsBoundAndItsCertificateNamesTheSources) {
  Json result = prove(unit("assign y = ~(~t);") + Words{"--certificate", top_ / "proof"});
  EXPECT_EQ(result["status"], 0) << result;
  EXPECT_EQ(result["rtl"]["equivalence"], "proved");
  EXPECT_EQ(result["rtl"]["counterexample"], nullptr);
  EXPECT_EQ(result["rtl"]["latency"], 0);
  EXPECT_EQ(result["worst"], result_of({"prove", "faithful-8"})["worst"]);
  EXPECT_THAT(text_of(top_ / "proof/certificate.json"), HasSubstr(sha256_of_file(top_ / "mine.v")));
  EXPECT_EQ(result_of({"recheck", top_ / "proof"}, without_yosys())["status"], 0);

  Json strict = prove(unit("assign y = t;") + Words{"--bound", "0.3"});
  EXPECT_EQ(strict["status"], 1);
  EXPECT_EQ(strict["rtl"]["equivalence"], "proved");
}

TEST_F(ProveRtlSystem, OneWrongInputOfAWideUnitIsFound) {
  Json result =
      result_of({"prove", "faithful-32", "--rtl", example("chandra.v"), "--param", "FAULT=1"});
  EXPECT_EQ(result["status"], 1) << result;
  EXPECT_EQ(result["rtl"]["equivalence"], "refuted");
  const Code input = 0x19e3779b9;
  const Code right = Evaluator(design_of("faithful-32").graph())(input);
  EXPECT_EQ(result["rtl"]["counterexample"], (Json{{"input", to_string(input)},
                                                   {"expected", to_string(right)},
                                                   {"actual", to_string(right ^ 4096)}}));
  EXPECT_EQ(result["rtl"]["latency"], 3);
  EXPECT_THAT(result["rtl"]["assumptions"].dump(), HasSubstr("rst_n"));
}

TEST_F(ProveRtlSystem, AccuracyOnlyGivesTheUnitsOwnWorstCase) {
  const Words words = unit("assign y = a == 777 ? t + 3 : t;") + Words{"--accuracy-only"};
  Json loose = prove(words + Words{"--bound", "4", "--certificate", top_ / "proof"});
  EXPECT_EQ(loose["status"], 0) << loose;
  EXPECT_EQ(loose["rtl"]["equivalence"], nullptr);
  EXPECT_EQ(loose["worst"]["input"], "777");
  EXPECT_EQ(loose["exact"], true);
  Json again = result_of({"recheck", top_ / "proof"}, without_yosys());
  EXPECT_EQ(again["status"], 0) << again;
  EXPECT_EQ(again["worst"]["input"], "777");

  Json strict = prove(words);
  EXPECT_EQ(strict["status"], 1);
  EXPECT_EQ(strict["rtl"]["counterexample"]["input"], "777");
}

TEST_F(ProveRtlSystem, EveryLaneAndEverySpareBitCounts) {
  const Words lanes = unit(
                          "wire [8:0] u; exp_unit two(.a(a[25:13]), .y(u));\n"
                          "assign y = {a[25:13] == 4321 ? u + 9'd5 : u, t};",
                          "input [25:0] a, output [17:0] y") +
                      Words{"--lanes", "2"};
  for (const Words& mode : {Words{}, Words{"--accuracy-only"}}) {
    EXPECT_EQ(prove(lanes + mode)["rtl"]["counterexample"]["input"], "4321");
  }
  EXPECT_THAT(result_of(Words{"sweep", "faithful-8"} + lanes).dump(),
              HasSubstr("not shown to be alike"));

  Json crosstalk = prove(unit("wire [8:0] u; exp_unit two(.a(a[25:13]), .y(u));\n"
                              "assign y = {u ^ {8'b0, a == {13'd5, 13'd77}}, t};",
                              "input [25:0] a, output [17:0] y") +
                         Words{"--lanes", "2"});
  EXPECT_EQ(crosstalk["status"], 1) << crosstalk;

  Json spare = prove(unit("assign y = {a == 4321, 2'b0, t};", "input [12:0] a, output [11:0] y") +
                     Words{"--accuracy-only"});
  EXPECT_EQ(spare["status"], 1) << spare;
  EXPECT_EQ(spare["rtl"]["counterexample"]["input"], "4321");
}

TEST_F(ProveRtlSystem, AStageOutOfStepIsRefutedWithASequence) {
  const Words words{"prove", example("tanh_linear.toml"), "--rtl", example("tanh_linear.vhd")};
  Json sound = result_of(words);
  EXPECT_EQ(sound["status"], 0) << sound;
  EXPECT_EQ(sound["rtl"]["latency"], 2);
  Json skewed = result_of(words + Words{"--param", "FAULT=4"});
  ASSERT_EQ(skewed["status"], 1) << skewed;
  Json& found = skewed["rtl"]["counterexample"];
  const std::size_t position = found["position"];
  EXPECT_EQ(found["sequence"][position], found["other_sequence"][position]);
  EXPECT_NE(found["expected"], found["actual"]);
}

TEST_F(ProveRtlSystem, AnIterativeUnitIsUnrolledAndMayLeaveNoState) {
  const Words words{"prove", example("exp_serial.toml"), "--rtl", example("exp_serial.v")};
  Json sound = result_of(words);
  EXPECT_EQ(sound["status"], 0) << sound;
  EXPECT_EQ(result_of(words + Words{"--param", "FAULT=4"})["status"], 1);
}

TEST_F(ProveRtlSystem, WhatNoSimulatorBearsOutIsUndecided) {
  // Yosys sees a right unit, and a simulator a wrong one.
  for (const std::string body :
       {"`ifdef SYNTHESIS\nassign y = t;\n`else\nassign y = t + 1;\n`endif",
        "`ifdef YOSYS\nassign y = t;\n`else\nassign y = a == 4321 ? ~t : t;\n`endif"}) {
    Json result = prove(unit("\n" + body) + Words{"--certificate", top_ / "proof"});
    EXPECT_EQ(result["status"], 3) << result;
    EXPECT_EQ(result["rtl"]["equivalence"], "undecided");
    EXPECT_EQ(result["rtl"]["counterexample"], nullptr);
    EXPECT_THAT(result["reason"].dump(), testing::AnyOf(HasSubstr("read the sources differently"),
                                                        HasSubstr("--define YOSYS")));
    EXPECT_FALSE(fs::exists(top_ / "proof/certificate.json"));
  }
  Json blind = prove(unit("assign y = t;"), without_yosys());
  EXPECT_EQ(blind["status"], 3);
  EXPECT_THAT(blind["reason"].dump(), HasSubstr("yosys"));
}

TEST_F(ProveRtlSystem, AFaultThatOnlySynthesisReadsRefutes) {
  for (const std::string body :
       {"\n`ifdef SYNTHESIS\nassign y = a == 4321 ? ~t : t;\n`else\nassign y = t;\n`endif",
        "reg [8:0] r; assign y = r; always @* begin r = a == 4321 ? ~t : t;\n"
        "// pragma translate_off\nr = t;\n// pragma translate_on\nend"}) {
    Json result = prove(unit(body));
    EXPECT_EQ(result["status"], 1) << result;
    EXPECT_EQ(result["rtl"]["counterexample"]["input"], "4321");
    EXPECT_THAT(result["rtl"]["finding"].dump(), HasSubstr("translate_off"));
  }
}

TEST_F(ProveRtlSystem, OptionsThatWouldBeIgnoredAreRefused) {
  for (const Words& words : {Words{"--top", "mine"}, Words{"--accuracy-only"}}) {
    EXPECT_THAT(prove(words).dump(), HasSubstr(words[0] + " needs --rtl"));
  }
  EXPECT_EQ(prove(unit("") + Words{"--shard", "0/2"})["status"], 2);
  EXPECT_EQ(prove({"--rtl", top_ / "missing.v"})["status"], 2);
}

TEST_F(ProveRtlSystem, SweepAndEvalTakeTheRtlAsTheirModel) {
  const Words rtl = unit("wire [8:0] bumped = t + 3; assign y = a == 777 ? bumped : t;");
  Json swept = result_of(Words{"sweep", "faithful-8"} + rtl);
  EXPECT_EQ(swept["status"], 1) << swept;
  EXPECT_EQ(swept["worst"]["input"], "777");
  for (const std::string shard : {"0", "1"}) {
    run_expcert(Words{"sweep", "faithful-8", "--shard", shard + "/2", "--out", top_ / shard} + rtl);
  }
  EXPECT_EQ(result_of({"merge", top_ / "0", top_ / "1"}), swept);

  Json single = result_of(Words{"eval", "faithful-8", "777", "--raw", "--trace"} + rtl);
  EXPECT_EQ(single["results"][0]["output"], swept["worst"]["output"]);
  EXPECT_THAT(single["results"][0]["trace"].dump(), HasSubstr("\"bumped\""));
}

TEST_F(ProveRtlSystem, VectorsOfTheRtlFitItsPortsAndOpenAgain) {
  const Words rtl = unit("always @(posedge tick) q <= a == 777 ? t + 1 : t;",
                         "input tick, input [12:0] a, output reg [8:0] q") +
                    Words{"--clock", "tick"};
  const Words vectors{"vectors", "faithful-8", "--inputs", "exhaustive", "--tables"};
  for (const std::string shard : {"0", "1"}) {
    ASSERT_EQ(
        result_of(vectors + rtl + Words{"--shard", shard + "/2", "--out", top_ / shard})["status"],
        0);
  }
  ASSERT_EQ(result_of({"merge", top_ / "0", top_ / "1", "--out", top_ / "all"})["status"], 0);
  const ProcessResult bench = run_process(
      {"sh", top_ / "all/run.sh", "iverilog", top_ / "mine.v", top_ / "core/exp_unit.v"});
  EXPECT_EQ(bench.status, 0) << bench.out << bench.err;
  Json checked =
      result_of({"check", "faithful-8", top_ / "all/expected.mem", "--vectors", top_ / "all"});
  EXPECT_EQ(checked["mismatches"], 1) << checked;
}

}  // namespace
}  // namespace expcert::signoff_test
