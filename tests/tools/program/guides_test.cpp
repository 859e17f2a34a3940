// Runs every command of the README and the guides in a copy of docs/examples/, and compares what
// the page shows with what it prints.

#include <span>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"

namespace expcert::guides_test {
namespace {

struct Example {
  std::string command;
  std::vector<std::string> shown{};
};

/// A line of an `sh` block is a command, and so is one that starts with "$ " in a `console` block.
std::vector<Example> examples_in(const std::string& page) {
  std::vector<Example> examples;
  std::string_view block;
  for (const std::string_view line : split(page, '\n')) {
    if (line.starts_with("```")) {
      block = line.substr(3);
    } else if (block == "sh") {
      examples.push_back({std::string(line), {"..."}});
    } else if (block == "console" && line.starts_with("$ ")) {
      examples.push_back({std::string(line.substr(2))});
    } else if (block == "console") {
      examples.back().shown.emplace_back(line);
    }
  }
  return examples;
}

/// Split at spaces outside single quotes, up to a comment.
std::vector<std::string> words_of(const std::string& command) {
  std::vector<std::string> words(1);
  bool quoted = false;
  for (const char c : command.substr(0, command.find(" #"))) {
    if (c == '\'') {
      quoted = !quoted;
    } else if (c == ' ' && !quoted) {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  std::erase(words, "");
  return words;
}

/// A line of "..." stands for any lines, and "..." at a line's end for the rest of that line.
bool shows(std::span<const std::string> shown, std::span<const std::string_view> printed) {
  if (shown.empty()) return printed.empty();
  const std::string_view line = shown[0];
  if (trim(line) == "...") {
    return shows(shown.subspan(1), printed) ||
           (!printed.empty() && shows(shown, printed.subspan(1)));
  }
  return !printed.empty() &&
         (line.ends_with("...") ? printed[0].starts_with(line.substr(0, line.size() - 3))
                                : printed[0] == line) &&
         shows(shown.subspan(1), printed.subspan(1));
}

bool shows(const std::vector<std::string>& shown, std::string_view text) {
  std::vector<std::string_view> printed = split(text, '\n');
  while (!printed.empty() && printed.back().empty()) printed.pop_back();
  return shows(std::span(shown), printed);
}

TEST(GuideText, IsComparedLineByLine) {
  EXPECT_TRUE(shows({"pass: all...", "  ...", "end"}, "pass: all 9\na\nb\nend\n"));
  EXPECT_FALSE(shows({"pass: all...", "..."}, "fail: 1 of 9\n"));
  EXPECT_FALSE(shows({"bound 0.9"}, "bound 0.91\n"));
  EXPECT_FALSE(shows({"a"}, "a\nb\n"));
}

class GuideSystem : public testing::TestWithParam<std::string> {};

/// A command must exit with 0, unless the page goes on to show its status.
TEST_P(GuideSystem, EachCommandPrintsWhatThePageShows) {
  namespace fs = std::filesystem;
  const ScratchFolder top;
  fs::create_directory(top / "docs");
  fs::copy(source_path("docs/examples"), top / "docs/examples", fs::copy_options::recursive);
  fs::path folder = top.path();
  const std::vector<Example> examples = examples_in(read_text(source_path(GetParam()), 1 << 20));
  ASSERT_GT(examples.size(), 3U);
  for (std::size_t i = 0; i < examples.size(); ++i) {
    const Example& example = examples[i];
    std::vector<std::string> words = words_of(example.command);
    // That script is what runs this test.
    if (words[0] == "tools/test") continue;
    if (words[0] == "expcert" || words[0] == "tools/run") words[0] = program_path();
    if (words[0] == "cd") {
      folder /= words[1];
      continue;
    }
    const ProcessResult result = run_process(words, {.folder = folder});
    const bool asks = i + 1 < examples.size() && examples[i + 1].command == "echo $?";
    const std::string status = asks ? examples[++i].shown.at(0) : "0";
    const std::string printed = example.command + "\n" + result.out + result.err;
    EXPECT_EQ(std::to_string(result.status), status) << printed;
    EXPECT_TRUE(shows(example.shown, result.out)) << printed;
  }
}

INSTANTIATE_TEST_SUITE_P(Pages, GuideSystem,
                         testing::Values("README.md", "docs/guides/sign-off.md",
                                         "docs/guides/vectors.md", "docs/guides/your-rtl.md"));

}  // namespace
}  // namespace expcert::guides_test
