// What all commands share, and the three that need no solver: presets, config and eval.

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"
#include "tools/program/cli/command.hpp"

namespace expcert::command_line_test {
namespace {

using testing::HasSubstr;
using Words = std::vector<std::string>;

Json json_of(Words words) {
  words.emplace_back("--json");
  const ProcessResult result = run_expcert(words);
  EXPECT_EQ(result.status, 0) << result.err;
  return Json::parse(result.out);
}

void expect_bad_input(const Words& words, const std::string& cause) {
  const ProcessResult result = run_expcert(words);
  EXPECT_EQ(result.status, 2) << join(words, " ");
  EXPECT_EQ(result.out, "") << join(words, " ");
  EXPECT_THAT(result.err, HasSubstr(cause));
}

/// The arguments of a command's example, up to any redirection.
Words example_of(const Command& command) {
  Words words;
  for (const std::string_view word : split(command.example, ' ')) {
    if (word == ">" || word == "|") break;
    words.emplace_back(word);
  }
  words.erase(words.begin());
  return words;
}

TEST(CommandLineSystem, EachHelpHasAnExampleThatParses) {
  const std::string overview = run_expcert({"--help"}).out;
  for (const Command& command : commands()) {
    EXPECT_THAT(overview, HasSubstr("  " + command.name + " "));
    EXPECT_TRUE(command.example.starts_with("expcert " + command.name));
    EXPECT_THAT(run_expcert({command.name, "--help"}).out, HasSubstr(command.example));
    // --jobs is judged after the parser has taken every word, and before any work starts.
    Words words = example_of(command);
    const auto jobs = std::ranges::find(words, "--jobs");
    words.erase(jobs, jobs == words.end() ? jobs : jobs + 2);
    words.insert(words.end(), {"--jobs", "0"});
    expect_bad_input(words, "--jobs: 0 is outside the limits");
  }
  EXPECT_EQ(run_expcert({"help", "eval"}).out, run_expcert({"eval", "--help"}).out);
}

TEST(CommandLineSystem, BadUsageExitsTwo) {
  expect_bad_input({}, "Usage:");
  expect_bad_input({"evl"}, "did you mean 'eval'?");
  expect_bad_input({"config"}, "CONFIG is required");
  expect_bad_input({"presets", "--verbose"}, "--verbose");
  expect_bad_input({"config", "faithful-16", "faithful-8"}, "faithful-8");
}

TEST(CommandLineSystem, EveryCommandRefusesBadInputBeforeItWrites) {
  const ScratchFolder folder;
  const std::vector<std::array<std::string, 3>> cases{
      {"--set", "mult_bit=3", "did you mean 'mult_bits'?"},
      {"--set", "mult_bits=many", "'many' is not an integer"},
      {"--set", "in_frac_bits=64", "a port has from 1 to 64"},
      {"--set", "sigma=1", "it belongs to: gaussian"},
      {"--bound", "-1", "negative"},
      {"--bound", "one", "'one' is not a decimal number"},
      {"--bound", "nan", "'nan' is not a decimal number"},
      {"--timeout", "0", "a positive number of seconds"},
      {"--range", "2:1", "holds no input"},
      {"--range", "0:33", "33 is outside the input port"},
      {"--range", "1", "write LO:HI"},
      {"--shard", "2/2", "2 is outside the limits, 0 to 1"},
  };
  for (const Command& command : commands()) {
    const std::vector<Option> options = all_options(command);
    Words valid{command.name};
    for (const Option& option : options) {
      if (!option.required && option.name != "CONFIG") continue;
      if (option.name.starts_with("--")) valid.push_back(option.name);
      const std::string other = option.choices.empty() ? "1" : option.choices.front();
      valid.push_back(option.name == "CONFIG"  ? "faithful-8"
                      : option.name == "--out" ? (folder / "out").string()
                                               : other);
    }
    for (const auto& [name, value, cause] : cases) {
      if (std::ranges::find(options, name, &Option::name) == options.end()) continue;
      Words words = valid;
      const auto given = std::ranges::find(words, name);
      words.erase(given, given == words.end() ? given : given + 2);
      words.insert(words.end(), {name, value});
      expect_bad_input(words, cause);
    }
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(CommandLineSystem, AFailedWriteToStandardOutputExitsThree) {
  const ProcessResult result =
      run_process({"sh", "-c", R"("$0" presets >/dev/full)", program_path()});
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, HasSubstr("cannot write to standard output"));
}

TEST(CommandLineSystem, LongWorkShowsProgressOnlyOnATerminal) {
  const std::string sweep = R"("$PROGRAM" sweep faithful-32 --jobs 1 --timeout 1.5)";
  const ProcessOptions options{
      .environment = {"PROGRAM=" + program_path().string(), "SHELL=/bin/sh"}};
  const std::string script = require_tool("script", "bsdutils");
  EXPECT_THAT(run_process({script, "-qc", sweep, "/dev/null"}, options).out, HasSubstr("....]"));
  EXPECT_EQ(run_process({"sh", "-c", sweep}, options).err, "");
}

TEST(PresetsSystem, ListsEachWithItsKeys) {
  const std::string text = run_expcert({"presets"}).out;
  const Json json = json_of({"presets"});
  ASSERT_EQ(json["presets"].size(), presets().size());
  for (const Json& preset : json["presets"]) {
    const std::string name = preset["name"];
    EXPECT_THAT(text, HasSubstr(name + " "));
    EXPECT_EQ(config_from_json(preset["config"], name), Config::load(name));
  }
  EXPECT_LT(text.find("faithful-8"), text.find("faithful-12"));
}

TEST(ConfigCommandSystem, PrintsWhatLoadsAgain) {
  const ScratchFolder folder;
  const std::string file = folder / "my \"unité\".toml";
  const Words words{"config", "gaussian-16", "--set", "mu=-0.1", "--set", "in_frac_bits=12"};
  const std::string printed = run_expcert(words).out;
  EXPECT_THAT(printed, HasSubstr("signed, 18 bits, 12 after the point, range [-32, 32)"));
  write_file(file, printed);
  write_file(file, run_expcert({"config", file, "--explain"}).out);
  EXPECT_THAT(read_text(file, 1 << 16), HasSubstr("# the mean\nmu = -0.1\n"));
  EXPECT_EQ(run_expcert({"config", file}).out, printed);
  const Json json = json_of(words);
  EXPECT_EQ(json["schema"], 1);
  EXPECT_EQ(json["config"]["mu"], -0.1);
  EXPECT_EQ(json["input"], Json({{"signed", true}, {"width", 18}, {"frac_bits", 12}}));
}

TEST(EvalSystem, TakesNegativeValuesAndCodes) {
  const Json real = json_of({"eval", "tanh-16", "-1", "-.5", "-32", "25e-2"})["results"];
  const Json raw = json_of({"eval", "tanh-16", "--raw", "-65536", "-0x8000", "-0x200000",
                            "0b100000000000000"})["results"];
  EXPECT_EQ(real, raw);
  EXPECT_EQ(real[0]["input"], "-65536");
  EXPECT_EQ(real[0]["output"], "-49912");
  EXPECT_NEAR(real[0]["error_ulps"].get<double>(), -0.165395, 1e-6);
  EXPECT_EQ(real[2]["output"], "-65536");
}

TEST(EvalSystem, SaysWhenItRoundsAnInput) {
  const ProcessResult result = run_expcert({"eval", "faithful-8", "0.1"});
  EXPECT_THAT(result.out, HasSubstr("input 0x1a (0.1015625)"));
  EXPECT_THAT(result.err, HasSubstr("using the nearest, 0.1015625"));
  EXPECT_EQ(run_expcert({"eval", "faithful-8", "0.1", "--quiet"}).err, "");
}

TEST(EvalSystem, TracesEveryNode) {
  const Words words{"eval", "paper-variable", "0x1fbe", "--raw", "--trace"};
  const Json trace = json_of(words)["results"][0]["trace"];
  const std::string text = run_expcert(words).out;
  ASSERT_EQ(trace.size(), design_of("paper-variable").graph().size());
  for (const Json& node : trace) {
    EXPECT_THAT(text, HasSubstr("    " + node["name"].get<std::string>() + " "));
  }
  EXPECT_EQ(trace.front()["code"], "8126");
  EXPECT_EQ(trace.back()["code"], "115796");
  EXPECT_THAT(text, HasSubstr("error +4.408858 ulps"));
}

TEST(EvalSystem, KeepsEveryBitOf64BitPorts) {
  const Json results = json_of({"eval", "faithful-16", "--raw", "0xffffffffffffffff", "0", "--set",
                                "in_frac_bits=59", "--set", "out_frac_bits=63", "--set",
                                "complement=twos"})["results"];
  EXPECT_EQ(results[0]["input"], "18446744073709551615");
  EXPECT_EQ(results[1]["output"], "9223372036854775808");
}

TEST(EvalSystem, RefusesAnInputOutsideItsFormat) {
  for (const char* value : {"32", "-0.000001", "1e30"}) {
    expect_bad_input({"eval", "faithful-16", "1", value}, "range [0, 32)");
  }
  expect_bad_input({"eval", "faithful-16", "--raw", "0x200000"}, "codes 0 to 2097151");
  expect_bad_input({"eval", "faithful-16", "--raw", "1.5"}, "not an integer");
  expect_bad_input({"eval", "faithful-16", "0x10"}, "add --raw");
  expect_bad_input({"eval", "faithful-16", "1,5"}, "not a decimal number");
  expect_bad_input({"eval", "faithful-16", "1", "--trace", "--set", "architecture=external"},
                   "has no model");
}

}  // namespace
}  // namespace expcert::command_line_test
