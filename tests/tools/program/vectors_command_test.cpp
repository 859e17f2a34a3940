#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"

namespace expcert {
namespace {

using testing::HasSubstr;

class VectorsCommandSystem : public testing::Test {
 protected:
  [[nodiscard]] ProcessResult attempt(std::string_view line) const {
    const auto words = split(line, ' ');
    return run_expcert({words.begin(), words.end()}, {.folder = folder_.path()});
  }
  std::string succeed(std::string_view line) const {
    const ProcessResult result = attempt(line);
    EXPECT_EQ(result.status, 0) << line << "\n" << result.err;
    return result.out;
  }
  std::string tool(const std::string& package, std::vector<std::string> arguments) const {
    if (!package.empty()) arguments[0] = require_tool(arguments[0], package);
    const ProcessResult result = run_process(arguments, {.folder = folder_.path()});
    EXPECT_EQ(result.status, 0) << result.out << result.err;
    return result.out;
  }
  [[nodiscard]] std::string file(const std::string& name) const {
    return read_file(folder_ / name, 1 << 26);
  }

  /// Writes the same vectors in `format` and returns them as decimal rows with no header.
  std::string write_as(const std::string& format) const {
    const std::string line = "vectors tanh-8 --inputs exhaustive --format ";
    succeed(line + format + " --out .");
    return succeed(line + "csv --out -").substr(std::string_view("input,output\n").size());
  }

  const ScratchFolder folder_;
};

TEST_F(VectorsCommandSystem, ExhaustiveOutputsAddUpToTheKnownSum) {
  const std::string bytes =
      succeed("vectors paper-variable --inputs exhaustive --format bin --out -");
  ASSERT_EQ(bytes.size(), std::size_t{8} << 21);
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (i % 8 >= 4) sum += std::uint64_t{static_cast<unsigned char>(bytes[i])} << (i % 4 * 8);
  }
  EXPECT_EQ(sum, 8588988856U);
}

TEST_F(VectorsCommandSystem, PrintsItsManifestAndReplacesItsOwnFilesOnly) {
  succeed("vectors faithful-8 --format coe --nodes --out v");
  write_file(folder_ / "v/notes.txt", "mine");
  const std::string json = succeed("vectors faithful-8 --count 5 --seed 9 --out v --json");
  EXPECT_EQ(json, file("v/manifest.json"));
  EXPECT_EQ(nlohmann::json::parse(json)["inputs"], "random");
  EXPECT_EQ(file("v/notes.txt"), "mine");
  EXPECT_FALSE(std::filesystem::exists(folder_ / "v/inputs.coe"));
}

TEST_F(VectorsCommandSystem, StreamsOneCaseALine) {
  EXPECT_EQ(succeed("vectors faithful-8 --inputs exhaustive --range 0.33:0.335 --bound 1 --out -"),
            "0055 0B7 0B7 0B8\n");
}

TEST_F(VectorsCommandSystem, RefusesBadRequestsAndWritesNothing) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"faithful-32 --inputs exhaustive --out v", "137,438,953,472 vectors"},
      {"faithful-24 --inputs exhaustive --out v", "--force"},
      {"faithful-8 --count 0 --out v", "--count"},
      {"faithful-8 --range 5:99 --out v", "outside the input port"},
      {"faithful-8 --also 0x2000 --out v", "outside the input codes"},
      {"paper-fixed --admissible --out v", "need a bound"},
      {"faithful-8 --top a;b --out v", "not an identifier"},
      {"faithful-8 --format mif --out -", "needs a folder"}};
  for (const auto& [line, cause] : cases) {
    const ProcessResult result = attempt("vectors " + line);
    EXPECT_EQ(result.status, 2) << line;
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(folder_ / "v/manifest.json"));
  }
}

TEST_F(VectorsCommandSystem, MergeJoinsShardsFromTheirResultsOrManifests) {
  const std::string line = "vectors faithful-8 --format csv --json --out ";
  const std::string whole = succeed(line + "whole");
  write_file(folder_ / "0.json", succeed(line + "s0 --shard 0/2"));
  succeed(line + "s1 --shard 1/2");
  EXPECT_EQ(succeed("merge 0.json s1/manifest.json --json"), whole);
  succeed("merge s1/manifest.json 0.json --out joined");
  EXPECT_EQ(file("joined/vectors.csv"), file("whole/vectors.csv"));
  EXPECT_EQ(attempt("merge 0.json").status, 2);
  succeed(line + "s0 --shard 1/2");
  EXPECT_THAT(attempt("merge 0.json s1/manifest.json").err, HasSubstr("no longer holds"));
}

TEST_F(VectorsCommandSystem, TheTestbenchPassesTheDesignAndFailsAnother) {
  succeed("vectors faithful-8 --top unit --latency 2 --format csv --out v");
  const std::vector<std::string> simulate{"/bin/sh", "v/run.sh", "iverilog", "unit.v"};
  succeed("rtl faithful-8 --name unit --latency 2 --out .");
  tool("", simulate);
  succeed("rtl faithful-8 --name unit --latency 2 --set mult_bits=12 --out .");
  EXPECT_NE(run_process(simulate, {.folder = folder_.path()}).status, 0);
  succeed("vectors faithful-8 --top unit --latency 2 --accuracy-only --out v");
  tool("", simulate);
}

TEST_F(VectorsCommandSystem, ACompilerReadsTheCHeader) {
  const std::string rows = write_as("c");
  std::filesystem::copy(source_path("tests/fixtures/loaders/load.c"), folder_.path());
  tool("gcc", {"gcc", "-std=c99", "-pedantic", "-Wall", "-Werror", "load.c", "-o", "load"});
  EXPECT_EQ(tool("", {folder_ / "load"}), rows);
}

TEST_F(VectorsCommandSystem, IcarusReadsTheBinaryMemoryFiles) {
  const std::string rows = write_as("memb");
  tool("iverilog", {"iverilog", "-o", "load", source_path("tests/fixtures/loaders/load.v")});
  EXPECT_EQ(tool("iverilog", {"vvp", "load"}), rows);
}

TEST_F(VectorsCommandSystem, GhdlReadsTheTextioFile) {
  const std::string rows = write_as("vhdl");
  EXPECT_EQ(tool("ghdl", {"ghdl", "-c", "--std=08", source_path("tests/fixtures/loaders/load.vhd"),
                          "-r", "load"}),
            rows);
}

}  // namespace
}  // namespace expcert
