#include "reference/support/file.hpp"
#include "tests/vectors/dump/dump_support.hpp"
#include "vectors/dump/lines.hpp"
#include "vectors/folder/folder.hpp"

namespace expcert {
namespace {

class DumpWithFolder : public testing::Test {
 protected:
  DumpWithFolder() {
    write_vector_folder(maker_.design,
                        {.inputs = InputSet::Random,
                         .range = CodeRange{0, 1 << 19},
                         .count = 60,
                         .testbench = false},
                        folder_.path());
    std::vector<Code> inputs(60);
    std::vector<Code> outputs(60);
    VectorReader(folder_.path()).read(inputs, outputs);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      maker_.pairs[i] = {static_cast<std::int64_t>(inputs[i]),
                         static_cast<std::int64_t>(outputs[i])};
    }
  }

  [[nodiscard]] std::string outcome(const std::string& dump, int latency = 0) const {
    return maker_.outcome(dump, {.vectors = folder_.path(), .latency = latency});
  }

  DumpMaker maker_;
  ScratchFolder folder_;
};

TEST_F(DumpWithFolder, ReadsOutputsAloneInEachStyle) {
  std::string questa =
      "// memory data file\n// format=mti addressradix=d dataradix=h version=1.0 wordsperline=2\n";
  for (std::size_t i = 0; i < 60; i += 2) {
    questa += fmt::format("{:3}: {:05x} {:05x}\n", i, maker_.pairs[i].y, maker_.pairs[i + 1].y);
  }
  for (const std::string& dump :
       {"// 0x00000000\n" + maker_.rows("{1:05x}") + "xxxxx\nxxxxx\n", maker_.rows("{1:018b}"),
        maker_.rows("{1}"), "@0\n" + maker_.rows("0_{1:x}"), "y\n" + maker_.rows("{1}"),
        maker_.rows("t={2} y={1}"), maker_.rows("{2} {1}"), maker_.rows("{0} {1}"), questa}) {
    EXPECT_EQ(outcome(dump), "pass 60") << dump;
  }
  EXPECT_THAT(outcome("input\n" + maker_.rows("{0}")), is_refusal("--output"));
  EXPECT_THAT(maker_.outcome(maker_.rows("{1:05x}")), is_refusal("--vectors"));
}

TEST_F(DumpWithFolder, AShortOrLongDumpFails) {
  EXPECT_THAT(outcome(maker_.rows("{1}") + "5\n"),
              testing::StartsWith("fail 0 of 60: the dump has 1 more"));
  maker_.pairs.pop_back();
  for (const char* row : {"{1}", "{0} {1}"}) {
    EXPECT_THAT(outcome(maker_.rows(row)), testing::StartsWith("fail 0 of 59: the dump is short"));
  }
  EXPECT_EQ(outcome(maker_.rows("{1:05x}") + "xxxxx\n"), "fail 1 of 60");
  maker_.pairs.push_back(maker_.pairs[0]);
  EXPECT_THAT(outcome(maker_.rows("{0} {1}")),
              testing::StartsWith("fail 0 of 60: the dump is short"));
}

TEST_F(DumpWithFolder, NamesTheUnusedWordsOfAMemory) {
  const std::string words = maker_.rows("{1:05x}");
  EXPECT_THAT(
      outcome(words + "00000\n00000\n"),
      testing::AllOf(testing::StartsWith("fail 0 of 60: the dump has 2 more"),
                     testing::HasSubstr("Verilator's $writememh"), testing::HasSubstr("0, 59)")));
  EXPECT_THAT(outcome(words + "00005\n00000\n"), testing::Not(testing::HasSubstr("Verilator")));
}

TEST_F(DumpWithFolder, LatencySkipsTheFirstOutputs) {
  const std::string dump = "xxxxx\nxxxxx\n" + maker_.rows("{1:05x}");
  EXPECT_EQ(outcome(dump, 2), "pass 60");
  EXPECT_THAT(maker_.causes(dump, {.vectors = folder_.path()}), testing::HasSubstr("--latency 2"));
}

TEST_F(DumpWithFolder, TakesAFileOfTheUsersOwnInputs) {
  const auto beside = [&](const std::string& inputs, const std::string& outputs,
                          const std::string& column = "") {
    write_file(folder_ / "mine.txt", inputs);
    return maker_.outcome(outputs, {.vectors = folder_ / "mine.txt", .input = column});
  };
  const std::string outputs = maker_.rows("{1:05x}");
  for (const std::string& inputs :
       {maker_.rows("{0}"), "@0\n" + maker_.rows("{0:06x}") + "xxxxxx\n",
        "x,expected\n" + maker_.rows("{0},0")})
    EXPECT_EQ(beside(inputs, outputs), "pass 60") << inputs;
  EXPECT_THAT(beside(maker_.rows("{2} {0}"), outputs), is_refusal("--input"));
  EXPECT_EQ(beside(maker_.rows("{2} {0}"), outputs, "2"), "pass 60");
  EXPECT_THAT(beside(maker_.rows("{0}") + "5\n", outputs),
              testing::HasSubstr("60 of the 61 vectors"));
  EXPECT_THAT(beside(maker_.rows("{0}"), outputs + "00005\n"),
              testing::HasSubstr("1 more outputs"));
  EXPECT_THAT(beside("x\n" + maker_.rows("{0}") + "x\n5\n", outputs),
              testing::StartsWith("refused"));
  EXPECT_THAT(beside("", outputs), is_refusal("empty"));
}

TEST(OwnCsv, IsDecimalWhateverItsValuesAre) {
  const Design design = design_of("faithful-16");
  const ScratchFolder folder;
  const Code last = design.target().input().codes().last;
  // Few digits, and outputs in the flat tail: neither tells decimal from hex.
  for (const CodeRange& range :
       {CodeRange{10, 12}, CodeRange{500'000, 500'002}, CodeRange{last - 2, last}}) {
    write_vector_folder(design,
                        {.inputs = InputSet::Exhaustive,
                         .format = VectorFormat::Csv,
                         .range = range,
                         .testbench = false},
                        folder.path());
    Lines lines = Lines::of_file(folder / "vectors.csv");
    EXPECT_EQ(check_dump(design, lines, {}, {}).judgement.verdict, UnitVerdict::Pass);
    EXPECT_EQ(
        check_dump_bytes(design, read_file(folder / "vectors.csv", 999), {.vectors = folder.path()})
            .judgement.verdict,
        UnitVerdict::Pass);
  }
}

TEST_F(DumpWithFolder, RefusesAGapInAMemory) {
  EXPECT_THAT(outcome("@0\n" + maker_.rows("{1:x}") + "@40\n0\n"), is_refusal("does not follow"));
}

TEST_F(DumpWithFolder, RefusesTheFolderOfAnotherDesign) {
  EXPECT_THAT(DumpMaker("paper-variable").outcome(maker_.rows("{1}"), {.vectors = folder_.path()}),
              is_refusal("another design"));
}

}  // namespace
}  // namespace expcert
