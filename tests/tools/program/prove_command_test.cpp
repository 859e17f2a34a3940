#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "tests/support/harness.hpp"

namespace expcert::prove_command_test {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

Json result_of(std::vector<std::string> words, int status) {
  words.emplace_back("--json");
  const ProcessResult result = run_expcert(words);
  EXPECT_EQ(result.status, status) << result.err << result.out;
  return Json::parse(result.out);
}

TEST(ProveCommandSystem, DecidesThePapersClaims) {
  const Json proved = result_of({"prove", "paper-fixed", "--bound", "1.4956"}, 0);
  EXPECT_EQ(proved["verdict"], "proved");
  EXPECT_EQ(proved["exact"], true);
  EXPECT_LE(proved["bound_ulps"], proved["solver_bound_ulps"]);
  EXPECT_EQ(result_of({"prove", "paper-fixed", "--bound", "1.4955"}, 1)["verdict"], "refuted");

  const ProcessResult refuted = run_expcert({"prove", "paper-variable", "--bound", "1"});
  EXPECT_EQ(refuted.status, 1);
  EXPECT_THAT(refuted.out, StartsWith("REFUTED: |error| <= 1 ulps fails at input 0x1fbe"));
  EXPECT_THAT(run_expcert({"prove", "paper-19"}).out, HasSubstr("no requirement was set"));
}

TEST(ProveCommandSystem, EveryRequirementCounts) {
  EXPECT_THAT(run_expcert({"prove", "paper-variable", "--set", "monotonic=true"}).out,
              StartsWith("REFUTED: the output never rises"));
  const Json relative = result_of({"prove", "exp-16", "--set", "relative_bound_ulps=0.4"}, 1);
  EXPECT_EQ(relative["relative"]["verdict"], "refuted");
  EXPECT_LT(relative["relative"]["bound_ulps"], relative["bound_ulps"]);
}

TEST(ProveCommandSystem, ATimeOutIsUndecided) {
  const Json json =
      result_of({"prove", "faithful-16", "--method", "bitblast", "--timeout", "0.5"}, 3);
  EXPECT_EQ(json["verdict"], "undecided");
  EXPECT_EQ(json["bound_ulps"], nullptr);
}

TEST(ProveCommandSystem, RefusesOptionsThatClash) {
  const ScratchFolder folder;
  EXPECT_EQ(run_expcert({"prove", "faithful-8", "--exact", "--method", "solver"}).status, 2);
  EXPECT_EQ(
      run_expcert({"prove", "faithful-8", "--shard", "0/2", "--certificate", folder / "c"}).status,
      2);
  EXPECT_THAT(run_expcert({"recheck", folder.path()}).err, HasSubstr("holds neither"));
  write_file(folder / "notes.txt", "mine");
  EXPECT_EQ(run_expcert({"prove", "faithful-8", "--out", folder / "notes.txt"}).status, 2);
  EXPECT_EQ(read_file(folder / "notes.txt", 16), "mine");
}

class SecondSolverSystem : public testing::TestWithParam<const char*> {};

TEST_P(SecondSolverSystem, Cvc5ConfirmsTheCertificate) {
  const ScratchFolder scratch;
  const std::string folder = scratch / "the \"proof\" é";
  const Json proved = result_of({"prove", GetParam(), "--certificate", folder}, 0);
  const Json checked = result_of({"recheck", folder, "--solver", "cvc5"}, 0);
  for (const char* key : {"verdict", "bound_ulps", "solver_bound_ulps", "exact", "worst"}) {
    EXPECT_EQ(checked[key], proved[key]) << key;
  }
}

INSTANTIATE_TEST_SUITE_P(Presets, SecondSolverSystem,
                         testing::Values("paper-fixed", "paper-variable", "paper-19", "faithful-16",
                                         "sigmoid-16", "tanh-16", "gaussian-16", "elu-16",
                                         "decay-16", "exp-16", "faithful-32", "compact-16",
                                         "direct-exp-16", "direct-sigmoid-16", "direct-tanh-16",
                                         "gelu-16", "silu-16", "exp2-16"));

TEST(RecheckSystem, EachFileStandsAloneInEitherSolver) {
  const ScratchFolder folder;
  result_of({"prove", "faithful-8", "--set", "in_frac_bits=4", "--set", "mult_bits=7", "--method",
             "bitblast", "--certificate", folder.path()},
            0);
  for (const char* solver : {"z3", "cvc5"}) {
    EXPECT_EQ(result_of({"recheck", folder.path(), "--solver", solver}, 0)["confirmed"], true);
  }
  const std::filesystem::path stored = source_path("tests/fixtures/v2/certificate");
  for (const auto& file : {folder / "pieces/piece_00000.smt2", stored / "cover.smt2",
                           stored / "pieces/piece_00000.smt2", stored / "lemmas/lemma_0001.smt2"}) {
    EXPECT_EQ(run_process({require_tool("cvc5", "cvc5"), "--strict-parsing", file}).out, "unsat\n");
  }
}

TEST(RecheckSystem, TellsARefutationFromARejection) {
  const ScratchFolder folder;
  result_of({"prove", "paper-variable", "--bound", "1", "--certificate", folder.path()}, 1);
  const Json refuted = result_of({"recheck", folder.path()}, 1);
  EXPECT_EQ(refuted["confirmed"], true);
  EXPECT_EQ(refuted["worst"]["input"], "8126");

  Json forged = Json::parse(read_file(folder / "certificate.json", 1 << 24));
  forged["verdict"] = forged["requirements"]["bound"] = "proved";
  write_file(folder / "certificate.json", dump_json(forged));
  const ProcessResult rejected = run_expcert({"recheck", folder.path()});
  EXPECT_EQ(rejected.status, 1);
  EXPECT_THAT(rejected.out, StartsWith("REJECTED"));
  EXPECT_THAT(rejected.out, Not(HasSubstr("PROVED")));
}

TEST(RecheckSystem, AMissingSolverIsUndecided) {
  const ProcessResult result =
      run_expcert({"recheck", source_path("tests/fixtures/v1/certificate"), "--solver", "cvc5"},
                  {.environment = {"PATH=/nonexistent"}});
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, HasSubstr("cvc5"));
}

}  // namespace
}  // namespace expcert::prove_command_test
