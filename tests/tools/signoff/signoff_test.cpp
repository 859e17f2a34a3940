#include <fmt/core.h>

#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tests/support/browser.hpp"
#include "tests/tools/signoff/signoff_support.hpp"
#include "tools/signoff/report/recheck_signoff.hpp"
#include "tools/support/output/file_hashes.hpp"

namespace expcert::signoff_test {
namespace {

/// The values of an attribute, such as ` id="`, in a page.
std::vector<std::string> attributes(const std::string& page, const std::string& opening) {
  std::vector<std::string> values;
  for (auto at = page.find(opening); at != std::string::npos; at = page.find(opening, at)) {
    at += opening.size();
    values.push_back(page.substr(at, page.find('"', at) - at));
  }
  return values;
}

void expect_links_lead_somewhere(const fs::path& folder) {
  const std::string page = text_of(folder / "report.html");
  const std::vector<std::string> ids = attributes(page, " id=\"");
  for (const std::string& link : attributes(page, " href=\"")) {
    if (link.starts_with('#')) {
      EXPECT_THAT(ids, Contains(link.substr(1)));
    } else {
      EXPECT_TRUE(fs::is_regular_file(folder / link)) << link;
    }
  }
  EXPECT_THAT(attributes(page, " src=\""), IsEmpty());
  EXPECT_LT(page.size(), 2'000'000);
}

/// The first `count` inputs of faithful-8 with the model's outputs, one of them perhaps wrong.
void write_dump(const fs::path& file, Code count, Code wrong_input = -1) {
  const Evaluator evaluate(design_of("faithful-8").graph());
  std::string text = "input,output\n";
  for (Code input = 0; input < count; ++input) {
    text +=
        to_string(input) + "," + to_string(evaluate(input) + (input == wrong_input ? 3 : 0)) + "\n";
  }
  write_file(file, text);
}

Code inputs_of_faithful_8() { return design_of("faithful-8").target().input().codes().size(); }

std::string external_config(const ScratchFolder& top) {
  const Config model = design_of("faithful-8").config();
  std::string text = "architecture = \"external\"\nbound_ulps = 1\n";
  for (const char* key : {"in_int_bits", "in_frac_bits", "out_frac_bits"}) {
    text += fmt::format("{} = {}\n", key, model.text(key));
  }
  write_file(top / "theirs.toml", text);
  return top / "theirs.toml";
}

TEST(SignoffSystem, TheMainJobNeedsNoOtherProgramAndOpensInABrowser) {
  const ScratchFolder top;
  const ProcessResult run = signoff(top.path(), {"faithful-16"}, {.environment = {"PATH=/none"}});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, AllOf(HasSubstr("PROVED"), HasSubstr("report.html")));

  const Json report = report_in(top.path());
  EXPECT_EQ(report["verdict"], "proved");
  EXPECT_EQ(report["statistics"]["count"], "2097152");
  for (const char* id : {"error_bound", "no_wrap", "range", "saturation"}) {
    EXPECT_EQ(results_of(report)[id], "proved") << id;
  }
  EXPECT_EQ(results_of(report)["design"], "not run");
  double budget = 0;
  for (const Json& part : report["budget"]) budget += part["at_worst_ulps"].get<double>();
  EXPECT_NEAR(budget, report["worst"]["error_ulps"].get<double>(), 1e-3);

  const std::string dom = browser_dom(top / "report.html");
  const std::string text = visible_text(dom);
  EXPECT_THAT(text, testing::StartsWith("Sign-off of faithful-16 PROVED The model's error is at "
                                        "most 1 ulp on all 2,097,152 inputs."));
  for (const std::string& part : std::vector<std::string>{
           "required: 1 ulp", "Worst inputs", "The largest source is", "Coverage", "Trusted",
           "expcert signoff --out " + top.path().string() + " faithful-16", "MPFR 4.",
           to_hex(code_at(report["worst"], "input", "")), sha256_of_file(top / "report.json"),
           sha256_of_file(top / "vectors/expected.mem")}) {
    EXPECT_THAT(text, HasSubstr(part));
  }
  EXPECT_THAT(dom, AllOf(HasSubstr("class=\"band "), HasSubstr("class=\"bar "),
                         HasSubstr("class=\"node table\"")));
  expect_links_lead_somewhere(top.path());
  // A4 is 595 by 842 points.
  EXPECT_THAT(browser_pdf(top / "report.html"), HasSubstr("/MediaBox [0 0 594.9"));
}

TEST(SignoffSystem, TheReportHasEveryKeyOfProveAndItsHashesSuitSha256sum) {
  const ScratchFolder top;
  const ProcessResult run = signoff(top.path(), {"faithful-8", "--json"});
  const Json report = report_in(top.path());
  EXPECT_EQ(Json::parse(run.out), report);
  const Json proved = Json::parse(run_expcert({"prove", "faithful-8", "--json"}).out);
  ASSERT_TRUE(proved.contains("solver_bound_ulps"));
  for (const auto& item : proved.items()) {
    if (item.key() == "command") continue;
    EXPECT_EQ(report.at(item.key()), item.value()) << item.key();
  }
  EXPECT_EQ(run_process({"sha256sum", "--check", "SHA256SUMS"}, {.folder = top.path()}).status, 0);
}

TEST(SignoffSystem, ARefutedBoundWritesItsReportAndExitsOne) {
  const ScratchFolder top;
  EXPECT_EQ(signoff(top.path(), {"faithful-8", "--bound", "0.5", "--format", "csv"}).status, 1);
  const Json report = report_in(top.path());
  EXPECT_EQ(report["verdict"], "refuted");
  EXPECT_EQ(results_of(report)["error_bound"], "refuted");
  const std::string input = report["worst"]["input"];
  const std::string output = report["worst"]["output"];
  EXPECT_THAT(text_of(top / "vectors/vectors.csv"), HasSubstr("\n" + input + "," + output));
  EXPECT_THAT(text_of(top / "report.html"),
              AllOf(HasSubstr("REFUTED"), Not(HasSubstr("PROVED")), HasSubstr("breaks the bound")));
  EXPECT_THAT(text_of(top / "report.md"), HasSubstr("**REFUTED**"));
  EXPECT_THAT(text_of(top / "junit.xml"),
              AllOf(HasSubstr("failures=\"1\""), HasSubstr("<failure ")));
  EXPECT_THAT(audit_signoff(top.path()).problems, IsEmpty());
}

TEST(SignoffSystem, ATimeOutIsShownAsUndecided) {
  const ScratchFolder top;
  EXPECT_EQ(signoff(top.path(), {"faithful-16", "--timeout", "1e-9"}).status, 3);
  const Json report = report_in(top.path());
  EXPECT_EQ(report["verdict"], "undecided");
  EXPECT_EQ(results_of(report)["error_bound"], "undecided");
  EXPECT_EQ(report["statistics"]["exhaustive"], false);
  EXPECT_THAT(text_of(top / "report.html"),
              AllOf(HasSubstr("UNDECIDED"), Not(HasSubstr("PROVED"))));
  EXPECT_THAT(text_of(top / "junit.xml"), HasSubstr("<error "));
}

TEST(SignoffSystem, SimulationRefutesWhatTheProofHadNoTimeFor) {
  const ScratchFolder top;
  EXPECT_EQ(signoff(top.path(), {"faithful-16", "--bound", "0.9", "--timeout", "1e-9"}).status, 1);
  const ProcessResult check = run_expcert({"recheck", top.path(), "--json"});
  EXPECT_EQ(Json::parse(check.out)["confirmed"], true);
}

TEST(SignoffSystem, ACoarseUnitMaySaturateEarlyWithinItsBound) {
  const ScratchFolder top;
  const ProcessResult run =
      signoff(top.path(), {"faithful-8", "--set", "int_lut_bits=2", "--bound", "9"});
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(results_of(report_in(top.path()))["saturation"], "proved");
}

TEST(SignoffSystem, AFixedDateGivesTheSameBytesWhateverTheThreads) {
  const ScratchFolder top;
  const ProcessOptions fixed{.environment = {"SOURCE_DATE_EPOCH=86400"}};
  ASSERT_EQ(signoff(top / "one", {"sigmoid-8", "--jobs", "1"}, fixed).status, 0);
  ASSERT_EQ(signoff(top / "two", {"sigmoid-8", "--jobs=3"}, fixed).status, 0);
  EXPECT_EQ(hash_files(top / "one"), hash_files(top / "two"));
  EXPECT_EQ(report_in(top / "one")["run"]["date"], "1970-01-02T00:00:00Z");
}

TEST(SignoffSystem, OneFailureAmongSeveralFailsTheRunAndNamesStayText) {
  const ScratchFolder top;
  const std::string name = "<img src=x> é 'a' | *b* & \"c\".toml";
  write_file(top / name, design_of("faithful-8", {"bound_ulps=0.5"}).config().to_toml());
  const fs::path out = top / "the \"résumé\"";
  EXPECT_EQ(signoff(out, {"faithful-8", name}, {.folder = top.path()}).status, 1);
  const Json summary = report_in(out);
  EXPECT_EQ(summary["verdict"], "refuted");
  EXPECT_EQ(report_in(out / "faithful-8")["verdict"], "proved");
  const fs::path failed = out / summary["reports"][1]["folder"].get<std::string>();
  EXPECT_EQ(report_in(failed)["verdict"], "refuted");
  EXPECT_THAT(visible_text(browser_dom(out / "report.html")),
              AllOf(HasSubstr("REFUTED 1 refuted, 1 proved"), HasSubstr(name + " refuted")));
  for (const fs::path& folder : {out, failed}) {
    expect_links_lead_somewhere(folder);
    EXPECT_THAT(text_of(folder / "report.html"), Not(HasSubstr("<img")));
    EXPECT_THAT(text_of(folder / "junit.xml"), HasSubstr("name=\"&lt;img src=x&gt;"));
    EXPECT_THAT(text_of(folder / "report.md"), HasSubstr(R"(\<img src=x\> é 'a' \| \*b\*)"));
  }
}

TEST(SignoffSystem, ADumpIsPartOfTheVerdict) {
  const ScratchFolder top;
  const auto judge = [&](Code count, Code wrong_input) {
    write_dump(top / "dump.csv", count, wrong_input);
    const ProcessResult run =
        signoff(top / "out", {"faithful-8", "--dump", top / "dump.csv", "--radix", "dec"});
    EXPECT_THAT(text_of(top / "out/report.html"), HasSubstr(sha256_of_file(top / "dump.csv")));
    EXPECT_THAT(audit_signoff(top / "out").problems, IsEmpty());
    return std::pair(run.status, results_of(report_in(top / "out"))["dump"]);
  };
  EXPECT_THAT(judge(inputs_of_faithful_8(), -1), testing::Pair(0, "passed, exhaustive"));
  EXPECT_THAT(judge(100, -1), testing::Pair(0, "passed, sampled"));
  EXPECT_THAT(text_of(top / "out/report.html"), HasSubstr("the design passed on a sample"));
  EXPECT_THAT(judge(100, 7), testing::Pair(1, "failed"));
  EXPECT_EQ(report_in(top / "out")["model_verdict"], "proved");
  EXPECT_THAT(run_expcert({"recheck", top / "out"}).out,
              testing::ContainsRegex("^Sign-off of 'faithful-8': refuted\n +failed .*'dump'"));
}

TEST(SignoffSystem, AUnitWithNoModelHoldsOnlyIfEveryInputWasRun) {
  const ScratchFolder top;
  const std::string config = external_config(top);
  const auto judge = [&](Code count, Code wrong_input, const std::string& setting) {
    write_dump(top / "dump.csv", count, wrong_input);
    const ProcessResult run = signoff(
        top / "out", {config, "--dump", top / "dump.csv", "--radix", "dec", "--set", setting});
    EXPECT_THAT(text_of(top / "out/report.html"), Not(HasSubstr("PROVED")));
    EXPECT_THAT(audit_signoff(top / "out").problems, IsEmpty());
    expect_links_lead_somewhere(top / "out");
    return run.status;
  };
  const Code all = inputs_of_faithful_8();
  EXPECT_EQ(judge(all, -1, "monotonic=false"), 0);
  EXPECT_EQ(judge(all, 7, "monotonic=false"), 1);
  EXPECT_EQ(judge(all - 1, -1, "monotonic=false"), 3);
  EXPECT_EQ(judge(all, -1, "monotonic=true"), 0);
  EXPECT_EQ(judge(all - 1, -1, "monotonic=true"), 3);
  EXPECT_THAT(signoff(top / "none", {config}).err, HasSubstr("--dump FILE"));
}

TEST(SignoffSystem, AUnitWithNoModelIsHeldToItsRelativeBound) {
  const ScratchFolder top;
  write_file(top / "exp.toml",
             "architecture = \"external\"\nfunction = \"exp\"\nin_int_bits = 1\nin_frac_bits = 5\n"
             "out_frac_bits = 6\nbound_ulps = 1\n");
  const ProcessResult rounded = run_expcert({"vectors", top / "exp.toml", "--inputs", "exhaustive",
                                             "--format", "csv", "--out", top / "v"});
  ASSERT_EQ(rounded.status, 0) << rounded.err;
  for (const auto& [bound, status] : {std::pair{"0.5", 0}, {"0.3", 1}}) {
    const ProcessResult run =
        signoff(top / "out", {top / "exp.toml", "--dump", top / "v/vectors.csv", "--set",
                              fmt::format("relative_bound_ulps={}", bound)});
    EXPECT_EQ(run.status, status) << run.out << run.err;
    EXPECT_THAT(run.out, HasSubstr(fmt::format("within {} ulps", bound)));
  }
}

TEST(SignoffSystem, RtlIsPartOfTheVerdict) {
  const ScratchFolder top;
  ASSERT_EQ(run_expcert({"rtl", "faithful-8", "--lang", "verilog", "--out", top / "rtl"}).status,
            0);
  const Target target = design_of("faithful-8").target();
  const auto judge = [&](const char* flipped, const ProcessOptions& options) {
    write_file(top / "my top.v",
               fmt::format("module mine(input [{0}:0] a, output [{1}:0] y);\n"
                           "  wire [{1}:0] t;\n  exp_unit core(.a(a), .y(t));\n"
                           "  assign y = {2} ? ~t : t;\nendmodule\n",
                           target.input().width - 1, target.output().width - 1, flipped));
    const ProcessResult run = signoff(top / "out",
                                      {"faithful-8", "--rtl", top / "rtl/exp_unit.v",
                                       top / "my top.v", "--top", "mine", "--simulator", "icarus"},
                                      options);
    EXPECT_THAT(text_of(top / "out/report.html"), HasSubstr(sha256_of_file(top / "my top.v")));
    return std::pair(run.status, results_of(report_in(top / "out"))["rtl"]);
  };
  EXPECT_THAT(judge("1'b0", {}), testing::Pair(0, "passed, exhaustive"));
  EXPECT_THAT(judge("a == 77", {}), testing::Pair(1, "failed"));
  EXPECT_THAT(judge("1'b0", {.environment = {"PATH=/none"}}), testing::Pair(3, "undecided"));
}

TEST(SignoffSystem, BadInputIsRefusedAndLeavesNothing) {
  const ScratchFolder top;
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"faithful-8", "no-such-preset"}, "no-such-preset"},
      {{"faithful-8", "--bound", "-1"}, "negative"},
      {{"faithful-8", "--top", "unit"}, "--top needs --rtl"},
      {{"faithful-8", "--require-proof"}, "--require-proof needs --rtl"},
      {{"faithful-8", "--count", "5"}, "--inputs random"},
      {{"faithful-8", "--dump", top / "missing.csv"}, "missing.csv"},
      {{"faithful-8", "faithful-12", "--dump", "dump.csv"}, "one configuration"},
      {{"faithful-32", "--inputs", "exhaustive"}, "--force"}};
  for (const auto& [arguments, message] : cases) {
    const ProcessResult run = signoff(top / "out", arguments);
    EXPECT_EQ(run.status, 2) << message;
    EXPECT_THAT(run.err, HasSubstr(message));
  }
  EXPECT_THAT(signoff(top / "out", {"faithful-8"}, {.environment = {"SOURCE_DATE_EPOCH=now"}}).err,
              HasSubstr("SOURCE_DATE_EPOCH"));
  EXPECT_TRUE(fs::is_empty(top.path()));
}

}  // namespace
}  // namespace expcert::signoff_test
