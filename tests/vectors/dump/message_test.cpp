#include "tests/vectors/dump/dump_support.hpp"
#include "tests/vectors/dump/error_lines.hpp"
#include "vectors/dump/error_line.hpp"

namespace expcert {
namespace {

TEST(LogMessage, TellsErrorsFromHarmlessLines) {
  for (const std::string& line : kErrorLines)
    EXPECT_NE(error_sign_in(line), ErrorSign::None) << line;
  for (const std::string& line : kHarmlessLines)
    EXPECT_EQ(error_sign_in(line), ErrorSign::None) << line;
}

TEST(LogMessage, NoErrorLineIsPassedOver) {
  const DumpMaker maker("paper-fixed", {}, 12);
  for (const char* row : {"{0} {1}", "{0}: {1}", "[{2}] OK a={0:x} y={1:x}", "# a={0} y={1}",
                          "{2} ns INFO cocotb.dut a={0} y={1}", "{0},{1}"}) {
    const std::string rows = maker.rows(row);
    for (const std::string& line : kErrorLines) {
      for (const std::string& dump : {line + "\n" + rows, rows + line + "\n" + rows, rows + line})
        EXPECT_THAT(maker.outcome(dump), testing::StartsWith("refused")) << row << ", " << line;
    }
  }
}

TEST(LogMessage, HarmlessLinesArePassedOver) {
  const DumpMaker maker("paper-fixed", {}, 12);
  for (const char* row : {"{0} {1}", "[{2}] OK a={0:x} y={1:x}"}) {
    for (const std::string& line : kHarmlessLines)
      EXPECT_EQ(maker.outcome(maker.rows(row) + line), "pass 12") << row << ", " << line;
  }
  for (const char* line : {"0 errors", "no mismatches", "max error = 0.7", "UVM_ERROR : 0"})
    EXPECT_EQ(maker.outcome("a,y\n" + maker.rows("{0},{1}") + line), "pass 12") << line;
}

TEST(LogMessage, ARowWithinAMessageIsNotPassedOver) {
  const DumpMaker maker;
  for (const auto& [row, line] : {std::pair{"{0} {1}", "8191 55- tb.v:12: Verilog $finish"},
                                  {"{0} {1}", "8191 55tb.v:12: $finish called at 600 (1s)"},
                                  {"{0} {1}", "8191 55The test has now ended"},
                                  {"{0} {1}", "WARNING: 8191 55"},
                                  {"{0:x} {1:x}", "1fff fftb.v:12: $finish called at 600 (1s)"},
                                  {"{0},{1},ok", "8191,55- tb.v:12: Verilog $finish"}}) {
    EXPECT_THAT(maker.outcome(maker.rows(row) + line), is_refusal("line 61:")) << line;
  }
  const std::string rows = maker.rows("{0}: {1}");
  EXPECT_THAT(maker.outcome(rows + "300: still waiting for done\n" + rows), is_refusal("line 61:"));
  EXPECT_EQ(maker.outcome(maker.rows("{0} {1}") + "600 ns: $finish called\n"), "pass 60");
}

}  // namespace
}  // namespace expcert
