#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tests/support/browser.hpp"
#include "tests/support/harness.hpp"
#include "tools/studies/paper/reproduction.hpp"

namespace expcert::paper_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

std::string finding_of(const char* published, const char* computed, ClaimRule rule) {
  return PaperClaim{"", published, Rational::parse(computed), rule}.finding();
}

const PaperClaim& claim_about(const PaperItem& item, const std::string& start) {
  for (const PaperClaim& claim : item.claims) {
    if (claim.quantity.starts_with(start)) return claim;
  }
  throw std::out_of_range(start);
}

TEST(PaperClaim, DigitsAgreeOnlyToThePrintedPlace) {
  EXPECT_EQ(finding_of("1.04e-5", "1.0449e-5", ClaimRule::Digits), "agrees");
  EXPECT_EQ(finding_of("1.04e-5", "1.0451e-5", ClaimRule::Digits), "differs");
  EXPECT_EQ(finding_of("0.66", "0.656", ClaimRule::Digits), "agrees");
  EXPECT_EQ(finding_of("0.66", "0.654", ClaimRule::Digits), "differs");
  EXPECT_EQ(finding_of("10", "11", ClaimRule::Digits), "differs");
}

TEST(PaperClaim, ALimitHasNoSlackAndARatioHasFivePercent) {
  EXPECT_EQ(finding_of("1", "1", ClaimRule::AtMost), "agrees");
  EXPECT_EQ(finding_of("1", "1.000001", ClaimRule::AtMost), "differs");
  EXPECT_EQ(finding_of("0.8", "0.84", ClaimRule::Ratio), "agrees");
  EXPECT_EQ(finding_of("0.8", "0.841", ClaimRule::Ratio), "differs");
  EXPECT_EQ(finding_of("0.8", "0.759", ClaimRule::Ratio), "differs");
  const PaperClaim over{"", "1", Rational::parse("1.000001"), ClaimRule::AtMost};
  EXPECT_EQ(over.computed_text(), "1.0001");
}

TEST(PaperClaim, WhatWasNotMeasuredNeverAgrees) {
  const PaperClaim claim{"", "1", std::nullopt, ClaimRule::AtMost};
  EXPECT_FALSE(claim.agrees());
  EXPECT_EQ(claim.finding(), "not measured");
}

TEST(Paper, AccurateBitsIncludeTheirLimit) {
  EXPECT_EQ(accurate_bits(Rational(1, 1024)), 10);
  EXPECT_EQ(accurate_bits(Rational(1, 1023)), 9);
  EXPECT_EQ(accurate_bits(Rational(1, 1025)), 10);
  EXPECT_EQ(accurate_bits(Rational(3, 4096)), 10);
}

TEST(Paper, TheSeriesFiguresAgree) {
  const PaperItem first = figure_1();
  EXPECT_EQ(claim_about(first, "accurate bits below 2^-8, linear").computed, Rational(17));
  EXPECT_EQ(claim_about(first, "accurate bits below 2^-8, quadratic").computed, Rational(26));
  EXPECT_EQ(claim_about(first, "accurate bits below 2^-8, cubic").computed, Rational(36));
  const PaperItem second = figure_2();
  EXPECT_EQ(claim_about(second, "largest error of equation (9)").computed_text(), "1.0422e-05");
}

TEST(Paper, HardwareIsComparedAsRatios) {
  Contenders contenders = paper_contenders();
  for (Contender& contender : contenders) {
    const double area = contender.name == "paper-variable" ? 75 : 100;
    contender.synthesis = Synthesis{.area = area, .timing = {{.delay_ns = 2, .power_mw = 3}}};
  }
  const PaperItem table = table_3(contenders);
  const PaperClaim& area = claim_about(table, "area of paper-variable over paper-fixed, SVT");
  EXPECT_EQ(area.published, "0.808");
  EXPECT_EQ(area.computed, Rational(3, 4));
  EXPECT_FALSE(area.agrees());
  EXPECT_EQ(claim_about(table, "delay of nilsson").computed, Rational(1));
  EXPECT_EQ(claim_about(table, "largest error of seco").finding(), "not measured");

  const PaperItem section = section_4(contenders);
  const PaperClaim& saving = claim_about(section, "area of paper-variable over paper-fixed");
  EXPECT_EQ(saving.published, "0.7417");
  EXPECT_TRUE(saving.agrees());
}

class PaperSystem : public testing::Test {
 protected:
  Json run(std::vector<std::string> options) {
    options.insert(options.begin(), {"paper", "--json", "--out", folder_.string()});
    const ProcessResult result = run_expcert(options);
    EXPECT_EQ(result.status, 0) << result.err;
    return Json::parse(result.out);
  }

  static Json claim_in(const Json& paper, const std::string& start) {
    for (const Json& claim : paper.at("claims")) {
      if (claim.at("quantity").get<std::string>().starts_with(start)) return claim;
    }
    throw std::out_of_range(start);
  }

  [[nodiscard]] std::size_t rows_of(const std::string& name) const {
    return static_cast<std::size_t>(std::ranges::count(read_file(folder_ / name, 1 << 20), '\n')) -
           1;
  }

  ScratchFolder scratch_;
  std::filesystem::path folder_ = scratch_ / "l'été \"paper\"";
};

TEST_F(PaperSystem, SetsEachPublishedNumberBesideTheComputedOne) {
  const Json paper = run({"--no-synth"});
  const auto expect = [&](const std::string& quantity, double published, double computed,
                          double slack, const char* finding) {
    const Json claim = claim_in(paper, quantity);
    EXPECT_DOUBLE_EQ(claim.at("published"), published) << quantity;
    EXPECT_NEAR(claim.at("computed"), computed, slack) << quantity;
    EXPECT_EQ(claim.at("finding"), finding) << quantity;
  };
  expect("largest error of equation (9)", 1.04e-5, 1.042163e-5, 1e-11, "agrees");
  expect("Gaussian at 17 bits, ulps", 1.71, 1.495541, 1e-6, "differs");
  expect("sigmoid at 17 bits, ulps", 1.62, 1.40, 0.005, "differs");
  expect("tanh at 19 bits, ulps", 0.66, 0.63, 0.005, "differs");
  expect("tanh at 19 bits, limit", 1, 0.63, 0.005, "agrees");
  expect("accurate bits, cubic 8, square 11", 15, 13, 0, "differs");
  expect("largest error of paper-variable", 1, 4.408858, 2e-6, "differs");
  expect("multipliers of paper-fixed", 4, 4, 0, "agrees");
  expect("largest error of nilsson", 1, 0.741357, 2e-6, "agrees");
  EXPECT_TRUE(claim_in(paper, "area of paper-variable").at("computed").is_null());
  EXPECT_EQ(claim_in(paper, "area of paper-variable").at("finding"), "not measured");

  EXPECT_EQ(rows_of("claims.csv"), paper.at("claims").size());
  EXPECT_EQ(rows_of("figure5.csv"), 90U);
  EXPECT_EQ(rows_of("table2.csv"), 63U);
  for (const char* name : {"figure1", "figure2", "table1", "table3", "section3d", "section4"}) {
    EXPECT_GT(rows_of(name + std::string(".csv")), 5U) << name;
  }

  const std::string dom = browser_dom(folder_ / "paper.html");
  const std::string text = visible_text(dom);
  for (const Json& claim : paper.at("claims")) {
    EXPECT_THAT(text, HasSubstr(claim.at(claim["source"] == "Table II" ? "source" : "quantity")));
  }
  EXPECT_THAT(text, HasSubstr("largest error of paper-variable, ulps 1 4.4089 at most differs"));
  EXPECT_THAT(text, HasSubstr("worst case is 4.4089 ulps"));
  EXPECT_THAT(dom, AllOf(HasSubstr("Figure 1b"), HasSubstr("Figure 5, 16 fraction bits"),
                         Not(HasSubstr("{{"))));
}

// The three other designs take Yosys over a minute, so only the paper's own two designs are
// synthesised.
TEST_F(PaperSystem, ShowsTheRatioOfTheSynthesisedAreas) {
  Contenders contenders = paper_contenders();
  Contenders own(contenders.begin(), contenders.begin() + 2);
  measure_contenders(own, SynthOptions{}, {});
  std::ranges::copy(own, contenders.begin());
  const PaperItem table = table_3(contenders);
  const PaperClaim& area = claim_about(table, "area of paper-variable over paper-fixed, SVT");
  ASSERT_TRUE(area.computed);
  EXPECT_NEAR(area.computed->to_double(), 0.809, 0.02);

  write_reproduction({{table}, own}, folder_);
  EXPECT_THAT(visible_text(browser_dom(folder_ / kPaperPage)),
              AllOf(HasSubstr("(1247 / 1543) 0.808 " + area.computed_text() + " ratio agrees"),
                    HasSubstr("osu018")));
}

TEST_F(PaperSystem, WritesNothingWhenTimeRunsOut) {
  const ProcessResult result =
      run_expcert({"paper", "--no-synth", "--timeout", "0.001", "--out", folder_.string()});
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, HasSubstr("time"));
  EXPECT_FALSE(std::filesystem::exists(folder_ / "paper.html"));
}

}  // namespace
}  // namespace expcert::paper_test
