// Each command on each derived function, from the command line.

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"

namespace expcert::function_commands_test {
namespace {

using testing::HasSubstr;

/// Runs a command line in `folder`, and gives its JSON result.
Json result_of(const ScratchFolder& folder, const std::string& line, int status = 0) {
  std::vector<std::string> words;
  for (const std::string_view word : split(line, ' ')) words.emplace_back(word);
  words.emplace_back("--json");
  const ProcessResult result = run_expcert(words, {.folder = folder.path()});
  EXPECT_EQ(result.status, status) << line << "\n" << result.err;
  return Json::parse(result.out, nullptr, false);
}

class EachFunctionSystem : public testing::TestWithParam<std::string> {};

TEST_P(EachFunctionSystem, GoesFromAConfigurationToAVerifiedUnit) {
  const ScratchFolder folder;
  const Config config = Config::parse("in_int_bits = 3\nin_frac_bits = 5\nmult_bits = 14",
                                      {"function=" + GetParam(), "bound_ulps=2"});
  write_file(folder / "unit.toml", config.to_toml());
  const Json worst = result_of(folder, "sweep unit.toml")["worst"];
  const std::string input = worst["input"];
  EXPECT_EQ(result_of(folder, "eval unit.toml --raw " + input)["results"][0]["output"],
            worst["output"]);
  const Json signoff = result_of(folder, "signoff unit.toml --out signoff");
  EXPECT_EQ(signoff["verdict"], "proved");
  EXPECT_EQ(signoff["worst"]["input"], input);
  EXPECT_EQ(result_of(folder, "recheck signoff")["verdict"], "proved");
  EXPECT_EQ(result_of(folder, "prove unit.toml --bound 0.4", 1)["verdict"], "refuted");

  result_of(folder, "vectors unit.toml --inputs exhaustive --format csv --out vectors");
  EXPECT_EQ(result_of(folder, "check unit.toml vectors/vectors.csv")["exhaustive"], true);
  result_of(folder, "rtl unit.toml --out rtl");
  const std::string verify = "verify-rtl unit.toml rtl/exp_unit.v --top exp_unit";
  EXPECT_EQ(result_of(folder, verify)["verdict"], "pass");
  const std::string external = verify + " --set architecture=external --accuracy-only";
  EXPECT_EQ(result_of(folder, external)["worst"]["input"], input);
  EXPECT_EQ(result_of(folder, external + " --bound 0.4", 1)["verdict"], "fail");
}

INSTANTIATE_TEST_SUITE_P(, EachFunctionSystem,
                         testing::Values("sigmoid", "tanh", "gaussian", "elu", "decay", "exp"));

TEST(FunctionCommandsSystem, DirectedVectorsHoldTheInputsOfTheRecurringFaults) {
  const ScratchFolder folder;
  const std::string design = "tanh-16 --set product_rounding=nearest --set out_int_bits=0";
  result_of(folder, "vectors " + design + " --inputs directed --format csv --out vectors");
  const std::string csv = read_text(folder / "vectors/vectors.csv", 1 << 24);
  const auto expect_input = [&](Code input) {
    EXPECT_NE(csv.find("\n" + to_string(input) + ","), std::string::npos) << to_string(input);
  };
  // The most negative input, -1.0, the last place below zero, and each bit above the tables.
  for (const int input : {-(1 << 21), -(1 << 16), -1, 1 << 19, 1 << 20}) expect_input(input);
  const Code saturated =
      design_of("tanh-16", {"out_int_bits=0"}).target().branches().back().inputs.first;
  const Json step = result_of(folder, "sweep " + design)["largest_wrong_step"];
  for (const Code boundary : {saturated, code_at(step, "input", "sweep") + 1}) {
    expect_input(boundary - 1);
    expect_input(boundary);
  }
}

TEST(FunctionCommandsSystem, TableOnesMeasureIsLabelledAndHasNoVerdict) {
  const ScratchFolder folder;
  const Json json =
      result_of(folder, "sweep paper-fixed --set function=tanh --exact-tail --range 0:8");
  EXPECT_NEAR(std::abs(json["exact_tail"]["error_ulps"].get<double>()), 2.80, 0.005);
  EXPECT_FALSE(json.contains("verdict") || json.contains("worst"));
  EXPECT_THAT(run_expcert({"sweep", "tanh-8", "--exact-tail"}).out,
              HasSubstr("exact arithmetic after the exponential"));
  result_of(folder, "sweep tanh-8 --exact-tail --bound 1", 2);
}

}  // namespace
}  // namespace expcert::function_commands_test
