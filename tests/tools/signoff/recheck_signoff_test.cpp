#include "tools/signoff/report/recheck_signoff.hpp"

#include "reference/support/sha256.hpp"
#include "tests/tools/signoff/signoff_support.hpp"
#include "tools/signoff/report/checksums.hpp"

namespace expcert::signoff_test {
namespace {

std::vector<std::string> problems_in(const fs::path& folder) {
  return audit_signoff(folder).problems;
}

void recompute_checksums(const fs::path& folder) {
  FileHashes files = read_checksums(folder);
  std::erase_if(files, [&](const auto& file) { return !fs::exists(folder / file.first); });
  for (auto& [name, hash] : files) hash = sha256_of_file(folder / name);
  write_checksums(files, folder);
}

/// The problems of a folder while one of its JSON files is edited, with checksums to match.
std::vector<std::string> problems_after(const fs::path& folder, const std::string& file,
                                        const std::function<void(Json&)>& edit) {
  const std::string original = text_of(folder / file);
  Json json = Json::parse(original);
  edit(json);
  write_file(folder / file, dump_json(json));
  recompute_checksums(folder);
  std::vector<std::string> problems = problems_in(folder);
  write_file(folder / file, original);
  recompute_checksums(folder);
  return problems;
}

void call_everything_proved(Json& report) {
  report["verdict"] = "proved";
  for (Json& row : report["requirements"]) {
    if (row["required"]) row["result"] = "proved";
  }
}

TEST(RecheckSignoffSystem, FindsEveryChangedOrMissingFile) {
  const ScratchFolder top;
  ASSERT_EQ(signoff(top.path(), {"faithful-8"}).status, 0);
  write_file(top / "notes.txt", "a file of the user's is no fault");
  EXPECT_EQ(run_expcert({"recheck", top.path()}).status, 0);
  std::vector<std::string> files{"SHA256SUMS"};
  bool has_obligation = false;
  for (const auto& [name, hash] : read_checksums(top.path())) {
    const bool is_one_of_many = name.ends_with(".smt2") || name.starts_with("proof/pieces/");
    if (!is_one_of_many || !std::exchange(has_obligation, true)) files.push_back(name);
  }
  ASSERT_TRUE(has_obligation);
  for (const std::string& name : files) {
    const std::string original = text_of(top / name);
    write_file(top / name, original + "x");
    EXPECT_THAT(problems_in(top.path()), Contains(HasSubstr(name + ": ")));
    fs::remove(top / name);
    EXPECT_THAT(problems_in(top.path()), Contains(name + ": missing"));
    write_file(top / name, original);
  }
  fs::remove(top / "vectors/expected.mem");
  recompute_checksums(top.path());
  const ProcessResult run = run_expcert({"recheck", top.path()});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, HasSubstr("vectors/expected.mem: missing"));
}

TEST(RecheckSignoffSystem, FindsAReportThatTheCertificateDoesNotBearOut) {
  const ScratchFolder top;
  ASSERT_EQ(signoff(top.path(), {"faithful-8", "--bound", "0.5"}).status, 1);
  EXPECT_EQ(run_expcert({"recheck", top.path()}).status, 1);
  const std::vector<std::pair<std::function<void(Json&)>, std::string>> edits{
      {[](Json& r) { r["verdict"] = "proved"; }, "its requirements make the verdict refuted"},
      {call_everything_proved, "error_bound is 'proved', but the evidence gives 'refuted'"},
      {call_everything_proved, "report.html: its verdict"},
      {[](Json& r) { r["requirements"].erase(0); }, "leaves out the requirement error_bound"},
      {[](Json& r) { r["bound_ulps"] = 0.25; }, "\"bound_ulps\" is not that of the certificate"},
      {[](Json& r) { r["worst"]["error_ulps"] = 0.25; }, "\"worst\" is not"},
      {[](Json& r) { r["config"]["bound_ulps"] = 2; }, "configuration is not that of the cert"},
      {[](Json& r) { r["requirements"] = 5; }, "not what a sign-off writes"}};
  for (const auto& [edit, message] : edits) {
    EXPECT_THAT(problems_after(top.path(), "report.json", edit), Contains(HasSubstr(message)));
  }
  EXPECT_THAT(problems_in(top.path()), IsEmpty());
}

TEST(RecheckSignoffSystem, DecidesThePropertiesAgain) {
  const ScratchFolder top;
  ASSERT_EQ(signoff(top.path(), {"paper-variable", "--set", "monotonic=true"}).status, 1);
  EXPECT_EQ(results_of(report_in(top.path()))["monotonic"], "refuted");
  EXPECT_THAT(problems_after(top.path(), "report.json", call_everything_proved),
              Contains(HasSubstr("monotonic is 'proved'")));
}

TEST(RecheckSignoffSystem, ChecksEachOfSeveralConfigurations) {
  const ScratchFolder top;
  ASSERT_EQ(signoff(top.path(), {"faithful-8", "tanh-8"}).status, 0);
  EXPECT_EQ(run_expcert({"recheck", top.path()}).status, 0);
  EXPECT_EQ(audit_signoff(top.path()).reports.size(), 2);
  EXPECT_THAT(problems_in(top / "tanh-8"), IsEmpty());
  EXPECT_THAT(problems_after(top.path(), "report.json", [](Json& r) { r["reports"].erase(1); }),
              Contains("report.json: it leaves out tanh-8/report.json"));
  EXPECT_THAT(
      problems_after(top.path(), "tanh-8/report.json", [](Json& r) { r["bound_ulps"] = 0; }),
      Contains("tanh-8/report.json: \"bound_ulps\" is not that of the certificate"));
  fs::remove_all(top / "tanh-8");
  recompute_checksums(top.path());
  EXPECT_THAT(problems_in(top.path()), Contains("tanh-8/report.json: missing"));
}

}  // namespace
}  // namespace expcert::signoff_test
