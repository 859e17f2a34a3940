#include "tools/signoff/report/report.hpp"

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"
#include "tools/signoff/report/checksums.hpp"
#include "tools/signoff/report/provenance.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/plot/diagram.hpp"

namespace expcert::report_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Report, OnlyRequiredRowsMakeTheVerdictAndARefutationOutweighsAll) {
  const Requirement holds{.outcome = Outcome::Proved};
  const Requirement open{.outcome = Outcome::NotRun};
  const Requirement fails{.outcome = Outcome::Failed};
  const Requirement aside{.required = false, .outcome = Outcome::Refuted};
  using Rows = std::vector<Requirement>;
  EXPECT_EQ(verdict_of(Rows{holds, aside}), Verdict::Proved);
  EXPECT_EQ(verdict_of(Rows{open, holds}), Verdict::Undecided);
  EXPECT_EQ(verdict_of(Rows{fails, open, holds}), Verdict::Refuted);
  EXPECT_EQ(verdict_of(Rows{holds, open, fails}), Verdict::Refuted);
  EXPECT_EQ(verdict_of(Rows{aside}), Verdict::Undecided);
}

TEST(Report, AWrapRefutesAndLeavesTheBoundOpen) {
  const Design design = design_of("faithful-8");
  const Sample first = design.target().measure(0, Evaluator(design.graph())(0));
  const Proof proof{.verdict = Verdict::Refuted, .worst = first, .wrap = Proof::Wrap{5, "sum"}};
  const std::vector<Requirement> rows = model_requirements(design, {.proof = proof});
  EXPECT_EQ(rows.at(0).outcome, Outcome::Undecided);
  EXPECT_EQ(rows.at(1).outcome, Outcome::Refuted);
  EXPECT_EQ(rows.at(1).detail, "sum wraps at input 0x5");
}

TEST(Report, RangeAndSaturationAlwaysCountAndEnumerationIsNotCalledProof) {
  const Design design = design_of("faithful-8");
  const Proof proof{
      .verdict = Verdict::Proved, .worst = design.target().measure(0, 256), .bound = 1};
  const auto rows = [&](const Property& property) {
    return model_requirements(design, {.proof = proof, .properties = {property}});
  };
  EXPECT_EQ(verdict_of(rows({.id = "range", .verdict = Verdict::Refuted})), Verdict::Refuted);
  EXPECT_EQ(verdict_of(rows({.id = "saturation"})), Verdict::Undecided);
  EXPECT_EQ(verdict_of(rows({.id = "monotonic", .verdict = Verdict::Refuted})), Verdict::Proved);
  EXPECT_EQ(rows({.verdict = Verdict::Proved, .method = "enumeration"}).back().outcome,
            Outcome::Exhaustive);
}

TEST(Report, OnlyTheWholeIsAHundredPercent) {
  EXPECT_EQ(share_text(9'999'999, 10'000'000), "99.99%");
  EXPECT_EQ(share_text(1, 10'000'000), "under 0.01%");
  EXPECT_EQ(share_text(3, 3), "100%");
}

TEST(Report, FoldersArePlainAndDistinct) {
  EXPECT_THAT(report_folders({"a/unit.toml", "b/Unit.toml", "proof.toml", "<x>.toml", ".."}),
              ElementsAre("unit", "Unit-2", "proof-2", "config-x-", "config--"));
}

TEST(Report, TheCommandIsQuotedForAShell) {
  EXPECT_THAT(provenance_json({"signoff", "it's mine.toml"})["command"].get<std::string>(),
              HasSubstr(R"(expcert signoff 'it'\''s mine.toml')"));
}

TEST(Report, ChecksumsReadAsPeopleSaveThemAndStayInTheirFolder) {
  const ScratchFolder top;
  const std::string hash(64, 'a');
  write_file(top / "SHA256SUMS", "\xEF\xBB\xBF" + std::string(64, 'A') + " *./b c\r\n\r\n");
  EXPECT_EQ(read_checksums(top.path()), (FileHashes{{"b c", hash}}));
  for (const std::string& bad : {hash + "  ../b", hash, std::string("abc  b")}) {
    write_file(top / "SHA256SUMS", "\n" + bad);
    EXPECT_THAT([&] { read_checksums(top.path()); }, refuses("line 2"));
  }
}

TEST(Report, ASampleOfEveryInputAgreesWithTheSweep) {
  const Design design = design_of("faithful-8", {"in_int_bits=3"});
  const ErrorStatistics swept = error_statistics(design, {});
  const ErrorStatistics sampled = sampled_error_statistics(design, {});
  EXPECT_TRUE(swept.exhaustive);
  EXPECT_FALSE(sampled.exhaustive);
  EXPECT_TRUE(sampled.statistics.count == swept.statistics.count);
  EXPECT_TRUE(sampled.statistics.correctly_rounded == swept.statistics.correctly_rounded);
  EXPECT_TRUE(sampled.peaks.at(0).input == swept.statistics.worst(design.target()).input);
  EXPECT_NEAR(sampled.statistics.rms(), swept.statistics.rms(), 1e-6);
}

TEST(Report, TheDiagramShowsEachTableAndProductWithItsWidth) {
  for (const char* preset : {"paper-variable", "sigmoid-16", "cordic"}) {
    const Design design = design_of(preset);
    const std::string svg = diagram_svg(design.graph());
    for (const Node& node : design.graph().nodes()) {
      if (node.op == Op::Cast) continue;
      EXPECT_THAT(svg, HasSubstr(">" + node.name + "</text>")) << preset;
    }
    const Format& output = design.graph().output();
    EXPECT_THAT(svg,
                HasSubstr(std::to_string(output.width) + " f" + std::to_string(output.frac_bits)));
  }
}

}  // namespace
}  // namespace expcert::report_test
