// Each command on a quantised activation that has a domain.

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"

namespace expcert::activation_commands_test {
namespace {

using testing::HasSubstr;

class ActivationSystem : public testing::Test {
 protected:
  void SetUp() override {
    write_file(folder / "int8.toml", R"(architecture = "table"
function = "gelu"
in_int_bits = 7
in_frac_bits = 0
out_int_bits = 7
in_scale = "6/127"
in_zero_point = -3
out_scale = 0.025
out_zero_point = -100
bound_ulps = 1
)");
    write_file(folder / "part.toml",
               Config::load((folder / "int8.toml").string(),
                            {"function=custom", "expression=x<1 ? log(x) * 2 : x - 1",
                             "domain=0.3:5", "monotonic=true"})
                   .to_toml());
  }

  std::string text_of(const std::string& line, int status = 0) {
    std::vector<std::string> words;
    for (const std::string_view word : split(line, ' ')) words.emplace_back(word);
    const ProcessResult result = run_expcert(words, {.folder = folder.path()});
    EXPECT_EQ(result.status, status) << line << "\n" << result.out << result.err;
    return status == 2 ? result.err : result.out;
  }
  Json json_of(const std::string& line, int status = 0) {
    return Json::parse(text_of(line + " --json", status), nullptr, false);
  }

  ScratchFolder folder;
};

TEST_F(ActivationSystem, AnInt8TablePassesCheckUnlessItIsShifted) {
  for (const int shift : {0, 1}) {
    std::string dump = "x,y\n";
    for (int code = -128; code < 128; ++code) {
      const double x = (code + shift + 3) * 6.0 / 127;
      const double y = std::round(x * std::erfc(-x / std::sqrt(2)) / 2 / 0.025) - 100;
      dump += fmt::format("{},{}\n", code, static_cast<int>(std::min(y, 127.0)));
    }
    write_file(folder / "table.csv", dump);
    EXPECT_EQ(json_of("check int8.toml table.csv --set architecture=external", shift)["verdict"],
              shift == 0 ? "pass" : "fail");
  }
}

TEST_F(ActivationSystem, EvalOfAnExternalUnitGivesTheTrueValueAndTheAdmissibleCodes) {
  const Json result = json_of("eval int8.toml --set architecture=external 120/127")["results"][0];
  EXPECT_EQ(result["input"], "17");
  EXPECT_NEAR(result["true_value"].get<double>(), 0.78202, 1e-4);
  EXPECT_EQ(result["admissible"], (Json{{"first", "-69"}, {"last", "-68"}}));
  EXPECT_THAT(text_of("eval part.toml 0.1", 2), HasSubstr("outside the domain"));
}

TEST_F(ActivationSystem, EveryCommandKeepsToTheDomainAndStatesIt) {
  const Json domain{{"first", "4"}, {"last", "102"}};
  const Json swept = json_of("sweep part.toml");
  EXPECT_EQ(swept["count"], "99");
  const Json proved = json_of("prove part.toml --certificate proof");
  EXPECT_EQ(proved["domain"], domain);
  EXPECT_EQ(proved["worst"], swept["worst"]);
  EXPECT_EQ(json_of("recheck proof")["verdict"], "proved");
  EXPECT_EQ(json_of("sweep part.toml --range -1:1")["count"], "15");
  EXPECT_EQ(json_of("vectors part.toml --inputs exhaustive --out vectors")["count"], 99);

  text_of("rtl part.toml --out rtl");
  EXPECT_THAT(read_text(folder / "rtl/exp_unit.v", 1 << 20), HasSubstr("x<1 ? log(x) * 2 : x - 1"));
  EXPECT_EQ(json_of("signoff part.toml --rtl rtl/exp_unit.v --require-proof --out s")["verdict"],
            "proved");
  EXPECT_EQ(json_of("recheck s")["verdict"], "proved");
  const std::string report = read_text(folder / "s/report.html", 1 << 24);
  EXPECT_THAT(report, HasSubstr("x&lt;1 ? log(x) * 2"));
  EXPECT_THAT(report, HasSubstr("codes 4 to 102; nothing is claimed outside"));
  EXPECT_THAT(report, HasSubstr("scale 6"));
  // The unit is not that of a wider domain.
  text_of("prove part.toml --set domain=0.01:6 --set architecture=external --rtl rtl/exp_unit.v",
          1);
}

TEST(HandWrittenActivationSystem, GeluAndExp2AreProvedAt32Bits) {
  for (const auto& [config, unit] :
       {std::pair{"gelu_32.toml", "gelu.sv"}, {"exp2_32.toml", "exp2.v"}}) {
    const ProcessResult result = run_expcert({"prove", config, "--rtl", unit, "piecewise.v"},
                                             {.folder = source_path("docs/examples/units")});
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_THAT(result.out, HasSubstr("PROVED: |error| <= 1 ulps on all 4,294,967,296 inputs"));
  }
}

TEST_F(ActivationSystem, SymmetryIsAboutTheZeroPoints) {
  const std::string tanh =
      "prove int8.toml --set function=tanh --set out_scale=1/99 --set symmetric=true --set ";
  EXPECT_EQ(json_of(tanh + "out_zero_point=5")["verdict"], "proved");
  EXPECT_EQ(json_of(tanh + "out_zero_point=50", 1)["verdict"], "refuted");
}

}  // namespace
}  // namespace expcert::activation_commands_test
