#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "tests/support/browser.hpp"
#include "tests/support/harness.hpp"
#include "tools/studies/paper/sheet.hpp"

namespace expcert::compare_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Sheet, CsvKeepsTextAsTextAndNumbersAsNumbers) {
  EXPECT_EQ(sheet_csv({{"a,b", "say \"x\"", "two\nlines"}, {"=1+2", "-1.5e-3", "-x"}}),
            "\"a,b\",\"say \"\"x\"\"\",\"two\nlines\"\n'=1+2,-1.5e-3,'-x\n");
}

TEST(Sheet, ColumnsLineUpWithAccents) {
  EXPECT_EQ(sheet_text({{"été", "1"}, {"a", "22"}}, 1), "  été   1\n  a    22\n");
}

class CompareSystem : public testing::Test {
 protected:
  ProcessResult compare(std::vector<std::string> words, std::vector<std::string> environment = {}) {
    words.insert(words.begin(), {"compare", "--out", "l'été out"});
    return run_expcert(words, {.folder = scratch_.path(), .environment = std::move(environment)});
  }
  [[nodiscard]] std::filesystem::path result(const char* name) const {
    return scratch_ / "l'été out" / name;
  }

  ScratchFolder scratch_;
};

TEST_F(CompareSystem, ShowsErrorAndCostAndKeepsNamesAsText) {
  const std::string name = "=<b>é, \"x\".toml";
  write_file(scratch_ / name, "in_frac_bits = 6\nin_int_bits = 2\n");
  const ProcessResult run = compare({"faithful-8", name, "--json"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.out, read_file(result("compare.json"), 1 << 20));
  const Json designs = Json::parse(run.out).at("designs");
  EXPECT_NEAR(designs[0].at("bound_ulps"), 0.671015, 2e-6);
  EXPECT_EQ(designs[0].at("multipliers"), 4);
  EXPECT_EQ(designs[1].at("name"), name);
  for (const char* cost : {"table_bits", "area", "delay_ns", "power_mw"}) {
    EXPECT_GT(designs[0].at(cost), designs[1].at(cost)) << cost;
  }
  EXPECT_THAT(read_file(result("compare.csv"), 1 << 20),
              HasSubstr("\n\"'=<b>é, \"\"x\"\".toml\",chandra,exp_neg,"));

  const std::string dom = browser_dom(result("compare.html"));
  EXPECT_THAT(dom, AllOf(HasSubstr("&lt;b&gt;é"), Not(HasSubstr("<b>é")), HasSubstr("<svg")));
  EXPECT_THAT(visible_text(dom), AllOf(HasSubstr("faithful-8 0.67101"), HasSubstr("meets 1"),
                                       HasSubstr("Not like for like")));
}

TEST_F(CompareSystem, OneMissedBoundFailsTheRun) {
  const ProcessResult run = compare({"faithful-8", "faithful-12", "--no-synth", "--bound", "0.69"});
  EXPECT_EQ(run.status, 1) << run.err;
  EXPECT_THAT(run.out, testing::ContainsRegex("faithful-8 .* meets 0.69"));
  EXPECT_THAT(run.out, testing::ContainsRegex("faithful-12 .* misses 0.69"));
}

TEST_F(CompareSystem, AMissedPropertyFailsTheRun) {
  const ProcessResult run = compare({"paper-variable", "--no-synth", "--set", "monotonic=true"});
  EXPECT_EQ(run.status, 1) << run.err;
  EXPECT_THAT(run.out, HasSubstr("monotonic"));
}

TEST_F(CompareSystem, AProofCutShortIsUndecided) {
  const ProcessResult run = compare({"faithful-32", "--no-synth", "--timeout", "0.001"});
  EXPECT_EQ(run.status, 3) << run.err;
  EXPECT_THAT(run.out, AllOf(HasSubstr("undecided"), Not(HasSubstr("meets"))));
}

TEST_F(CompareSystem, NeedsYosysOnlyForSynthesis) {
  const ProcessResult run = compare({"faithful-8"}, {"PATH=" + scratch_.path().string()});
  EXPECT_EQ(run.status, 3);
  EXPECT_THAT(run.err, AllOf(HasSubstr("yosys"), HasSubstr("--no-synth")));
  EXPECT_FALSE(std::filesystem::exists(result("compare.html")));
  EXPECT_EQ(compare({"faithful-8", "--no-synth"}, {"PATH=" + scratch_.path().string()}).status, 0);
}

TEST_F(CompareSystem, NamesTheDesignThatItRefuses) {
  write_file(scratch_ / "theirs.toml", "architecture = \"external\"\n");
  const auto refusal = [&](const std::vector<std::string>& words) {
    const ProcessResult run = compare(words);
    EXPECT_EQ(run.status, 2);
    return run.err;
  };
  EXPECT_THAT(refusal({"faithful-8", "theirs.toml"}), HasSubstr("'theirs.toml' is an external"));
  EXPECT_THAT(refusal({"faithful-12", "faithful-8", "--set", "frac_lut_bits=10"}),
              HasSubstr("faithful-8"));
  EXPECT_THAT(refusal({"faithful-8", "--no-synth", "--liberty", "a.lib"}), HasSubstr("drop one"));
  EXPECT_FALSE(std::filesystem::exists(result("compare.html")));
}

}  // namespace
}  // namespace expcert::compare_test
