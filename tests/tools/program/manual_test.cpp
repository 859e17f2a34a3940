#include "tools/program/manual/manual.hpp"

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"

namespace expcert {
namespace {

using testing::HasSubstr;

std::string typeset(const std::string& roff) {
  const ScratchFolder folder;
  write_file(folder / "page", roff);
  const ProcessResult result =
      run_process({"groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=300n", folder / "page"});
  EXPECT_EQ(result.err, "");
  return result.out;
}

TEST(ManualSystem, TheManPageHasEveryCommandAndOption) {
  const ProcessResult program = run_expcert({"--man-page"});
  ASSERT_EQ(program.status, 0);
  const std::string page = typeset(program.out);
  for (const Command& command : commands()) {
    EXPECT_THAT(page, HasSubstr(command.example));
    for (const Option& option : all_options(command)) {
      EXPECT_THAT(page, testing::AllOf(HasSubstr(option.name), HasSubstr(option.help)));
    }
  }
}

TEST(ManualSystem, MarkupInTheTableStaysText) {
  const Command odd{"odd", ".SH \\fB", "'quoted'", {}, {}};
  EXPECT_THAT(typeset(man_page({odd})),
              testing::AllOf(HasSubstr(".SH \\fB"), HasSubstr("'quoted'")));
}

TEST(ManualSystem, BashCompletesCommandsOptionsChoicesAndConfigurations) {
  const ScratchFolder folder;
  write_file(folder / "completion", run_expcert({"--bash-completion"}).out);
  write_file(folder / "paper-f mine.toml", "");
  write_file(folder / "paper-f.txt", "");
  const auto offers = [&](const std::vector<std::string>& words) {
    std::vector<std::string> command{
        "bash", "-c",
        R"(. ./completion; COMP_WORDS=(expcert "$@"); COMP_CWORD=$#; _expcert; printf '%s|' "${COMPREPLY[@]}")",
        "bash"};
    command.insert(command.end(), words.begin(), words.end());
    return run_process(command, {.folder = folder.path()}).out;
  };
  EXPECT_EQ(offers({"rt"}), "rtl|");
  EXPECT_EQ(offers({"rtl", "--la"}), "--lang|--latency|");
  EXPECT_EQ(offers({"rtl", "--lang", "v"}), "verilog|vhdl|");
  EXPECT_EQ(offers({"rtl", "paper-f"}), "paper-fixed|paper-f mine.toml|");
  EXPECT_EQ(offers({"rtl", "--out", "paper-f"}), "|");

  const ProcessResult lint = run_process({"shellcheck", folder / "completion"});
  EXPECT_EQ(lint.status, 0) << lint.out;
}

}  // namespace
}  // namespace expcert
