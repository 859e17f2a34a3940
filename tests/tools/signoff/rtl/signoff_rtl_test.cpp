#include "tests/tools/signoff/rtl/rtl_support.hpp"
#include "tools/signoff/report/checksums.hpp"

namespace expcert::signoff_test {
namespace {

class SignoffRtlSystem : public WrappedUnit {
 protected:
  /// Simulation sees only a sample, as it does of a wide unit.
  ProcessResult sign(const Words& words, const ProcessOptions& options = {}) {
    return signoff(out_,
                   words + Words{"--exhaustive-bits", "0", "--samples", "50", "--inputs", "random",
                                 "--count", "10"},
                   options);
  }

  Words external() {
    write_file(top_ / "ports.toml",
               "architecture = \"external\"\nin_frac_bits = 8\nbound_ulps = 1\n");
    return {top_ / "ports.toml"};
  }

  fs::path out_ = top_ / "out";
};

TEST_F(SignoffRtlSystem, AProvedUnitIsSaidToBeAndRechecksWithoutYosys) {
  const ProcessResult run = sign(Words{"faithful-8", "--require-proof"} + unit("assign y = t;"));
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_THAT(run.out, HasSubstr("RTL proved"));
  Json report = report_in(out_);
  EXPECT_EQ(results_of(report)["rtl_proof"], "proved");
  EXPECT_EQ(results_of(report)["rtl"], "passed, sampled");
  EXPECT_EQ(report["rtl"]["equivalence"], "proved");
  EXPECT_EQ(result_of({"recheck", out_}, without_yosys())["status"], 0);
}

TEST_F(SignoffRtlSystem, AnExternalUnitGetsItsBoundPlotsAndBudget) {
  const ProcessResult run = sign(external() + unit("assign y = t;"));
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  Json report = report_in(out_);
  EXPECT_EQ(report["worst"], result_of({"prove", "faithful-8"})["worst"]);
  EXPECT_EQ(report["model_verdict"], nullptr);
  EXPECT_FALSE(report["budget"].empty());
  EXPECT_THAT(text_of(out_ / "report.html"),
              AllOf(HasSubstr("RTL proved"), HasSubstr("id=\"budget\""), HasSubstr("<svg")));
  Json again = result_of({"recheck", out_}, without_yosys());
  EXPECT_EQ(again["status"], 0) << again;
}

TEST_F(SignoffRtlSystem, AFaultThatTheSampleMissesRefutes) {
  for (const Words& config : {Words{"faithful-8"}, external()}) {
    EXPECT_EQ(sign(config + unit("assign y = a == 4321 ? t + 7 : t;")).status, 1);
    Json report = report_in(out_);
    EXPECT_EQ(results_of(report)["rtl"], "passed, sampled");
    EXPECT_EQ(report["rtl"]["counterexample"]["input"], "4321");
    Json again = result_of({"recheck", out_});
    EXPECT_EQ(again["status"], 1);
    EXPECT_EQ(again["confirmed"], true) << again;
  }
}

TEST_F(SignoffRtlSystem, AWrongOutputInAnUndecidedProofRulesOutAPass) {
  // The simulator takes the second branch for the X, and so does not confirm the undefined bit.
  const auto guarded = [&](const std::string& block) {
    return Words{"faithful-8"} +
           unit("wire [3:0] ok = 15; wire [2:0] i = (a ^ (a >> 5)) == 13'h0a17 ? 4 : a[1:0];\n" +
                    block,
                "input [12:0] a, output reg [8:0] y");
  };
  EXPECT_EQ(sign(guarded("always @* if (ok[i]) y = t; else y = 300;")).status, 3);
  EXPECT_EQ(results_of(report_in(out_))["rtl"], "passed, sampled");
  EXPECT_EQ(result_of({"recheck", out_})["status"], 3);
  EXPECT_EQ(sign(guarded("always @* if (!ok[i]) y = 300; else y = t;")).status, 0);
}

TEST_F(SignoffRtlSystem, WithoutAProofTheSimulationDecidesAndNoReportCanClaimOne) {
  const Words words = Words{"faithful-8"} + unit("assign y = t;");
  EXPECT_EQ(sign(words + Words{"--require-proof"}, without_yosys()).status, 3);
  const ProcessResult run = sign(words, without_yosys());
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_THAT(run.out,
              AllOf(HasSubstr("on a sample"), HasSubstr("yosys"), Not(HasSubstr("RTL proved"))));
  EXPECT_EQ(result_of({"recheck", out_})["status"], 0);

  Json report = report_in(out_);
  report["rtl"]["verdict"] = report["rtl"]["equivalence"] = "proved";
  report["requirements"].back().update({{"result", "proved"}, {"required", true}});
  write_file(out_ / "report.json", dump_json(report));
  fs::remove(out_ / "SHA256SUMS");
  write_checksums(hash_files(out_), out_);
  Json forged = result_of({"recheck", out_});
  EXPECT_EQ(forged["rejected"], true);
  EXPECT_THAT(forged["problems"].dump(), HasSubstr("is not in the certificate"));
}

TEST_F(SignoffRtlSystem, VerifyRtlPointsToTheProofOnlyAfterASample) {
  Words words = unit("assign y = t;");
  words[0] = "faithful-8";
  words.insert(words.begin(), "verify-rtl");
  EXPECT_THAT(run_expcert(words).out, Not(HasSubstr("expcert prove")));
  EXPECT_THAT(run_expcert(words + Words{"--exhaustive-bits", "0", "--samples", "50"}).out,
              HasSubstr("expcert prove faithful-8 --rtl"));
}

}  // namespace
}  // namespace expcert::signoff_test
