#include "tests/vectors/dump/dump_support.hpp"
#include "vectors/dump/error_line.hpp"

namespace expcert {
namespace {

const std::vector<std::string> kErrorLines{
    "[3010] ERROR: vector 300 gave 08f instead of 04f",
    "[300] ERROR: bad output 143 for operand 300",
    "   3000 ns ERROR    cocotb.regression  wrong value",
    "FAILED: see the waves for the reason",
    "TEST FAILED",
    "TEST_FAILED",
    "Running the last test...FAILED",
    "vector 0 failed",
    "0 ERROR: the unit is not ready",
    "ERROR: 0 was not the answer",
    "vector 300 gave 143 instead of 79",
    "WARNING: 300 143 expected 79",
    "WARNING: tb.v:9: expected 79 but got 143",
    "300: timeout waiting for done",
    "the unit timed out",
    "# ** Error: (vsim-8630) something",
    "# Errors: 1, Warnings: 0",
    "tb.vhd:25:7:@5ns:(report note): test failed",
    "UVM_ERROR tb.sv(12) @ 30: env [SB] outputs left in the queue, count: 0",
    "ERROR: the number of good outputs is: 0",
    "UVM_ERROR :    2",
    "** TESTS=2 PASS=1 FAIL=1 SKIP=0 **",
    "The test finished with 3 errors",
    "0 errors, but 2 mismatches",
    "checked=60 error_count=2",
    "max error exceeds the bound"};

const std::vector<std::string> kHarmlessLines{"0 errors",
                                              "The test finished with 0 errors",
                                              "Done: 0 error(s), 2 warning(s)",
                                              "# Errors: 0, Warnings: 0",
                                              "UVM_ERROR : 0",
                                              "UVM_FATAL :    0",
                                              "Number of demoted UVM_ERROR reports  :    0",
                                              "no mismatches",
                                              "There were no output mismatches",
                                              "All tests done: 60 passed, 0 failed",
                                              "Passed: 60 Failed: 0 Skipped: 0",
                                              "Error count: 0",
                                              "checked=60 error_count=0",
                                              "** TESTS=1 PASS=1 FAIL=0 SKIP=0 **",
                                              "** TEST   PASS/FAIL  SIM TIME(NS) **",
                                              "max error = 0.7",
                                              "Worst-case error: 1 ulp",
                                              "max_error=3",
                                              "Error: 0.7 ulp",
                                              "=== ERROR ANALYSIS of the unit ===",
                                              "Checking the unit for errors",
                                              "The run will stop on error",
                                              "Starting with timeout=1000",
                                              "The test expected 60 vectors",
                                              "# Loading work.error_monitor(fast)",
                                              "# vsim -c tb -error 3009 --assert-level=error",
                                              "VCD info: dumpfile error.vcd opened for output.",
                                              "- tb_error.v:12: Verilog $finish"};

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
