#include "tests/tools/hdl/simulate/rtl_support.hpp"

namespace expcert::synthesis_view_test {
namespace {

using testing::HasSubstr;

class SynthesisViewSystem : public UserRtl {
 protected:
  /// A unit in which `f` is the right output.
  std::string verify_body(const std::string& body, std::vector<std::string> flags = {}) {
    return verify("unit.sv", unit_with(body), std::move(flags));
  }
  static std::string unit_with(const std::string& body) {
    return "module unit(input [7:0] a, output reg [7:0] y);\n`include \"table.vh\"\n"
           "wire [7:0] f = rom[a];\n" +
           body + "\nendmodule\n";
  }
};

TEST_F(SynthesisViewSystem, TheTextThatIsBuiltIsJudged) {
  const std::string right = "always @* y = f;\n";
  const std::string wrong = "always @* y = a == 77 ? 0 : f;\n";
  const std::string built_wrong = "`ifndef SYNTHESIS\n" + right + "`else\n" + wrong + "`endif";
  EXPECT_THAT(verify_body(built_wrong), fails("but not with SYNTHESIS defined"));
  add("body.inc", built_wrong);
  EXPECT_THAT(verify_body("`include \"body.inc\""), fails("but not with SYNTHESIS defined"));
  EXPECT_THAT(verify_body("`ifdef __ICARUS__\n" + right + "`else\n" + wrong + "`endif"),
              fails("but not with SYNTHESIS defined"));
  for (const std::string tool : {"synopsys translate_", "pragma translate_", "RTL_SYNTHESIS "}) {
    EXPECT_THAT(verify_body("reg [7:0] mask;\n/* " + tool + "off */\ninitial mask = 255;\n// " +
                            tool + "on\nalways @* y = f & mask;"),
                fails("translate_off regions left out"));
  }
}

TEST_F(SynthesisViewSystem, TextForSimulationAloneDoesNoHarm) {
  EXPECT_THAT(verify_body("always @* y = f;\n// synthesis translate_off\n"
                          "initial $display(\"hello\");\n// synthesis translate_on"),
              passes("the same tests pass with SYNTHESIS defined"));
  EXPECT_THAT(verify_body("always @* y = f;\n`ifdef SYNTHESIS\nvendor_cell c();\n`endif"),
              is_undecided("cannot be run"));
}

TEST_F(SynthesisViewSystem, AVhdlRegionIsLeftOutToo) {
  const std::string unit = R"(library ieee; use ieee.std_logic_1164.all;
use ieee.numeric_std.all; use work.tables.all;
entity unit is port(a: in unsigned(7 downto 0); y: out word_t); end;
architecture rtl of unit is signal mask: word_t := x"7f"; begin
-- pragma translate_off
mask <= x"ff";
-- pragma translate_on
y <= to_signed(rom(to_integer(a)), 8) and mask;
end;)";
  EXPECT_THAT(verify("unit.vhd", unit, {(folder_ / "table.vhd").string()}),
              fails("translate_off regions left out"));
}

TEST_F(SynthesisViewSystem, ALatchFailsOnlyIfItCanChangeAnOutput) {
  // Within the range, whatever the latch holds happens to be right.
  EXPECT_THAT(verify_body("always @* if (a != 126) y = f;", {"--range=3.9:4"}),
              fails("what the latch y holds"));
  EXPECT_THAT(verify_body("reg [7:0] odd;\nalways @* if (a[0]) odd = f;\n"
                          "always @* y = a[0] ? odd : f;"),
              passes("odd; none made an output"));
}

TEST_F(SynthesisViewSystem, ALatchAtWhichSynthesisWouldStopDoesNotPass) {
  EXPECT_THAT(verify_body("always_comb if (a != 126) y = f;", {"--range=3.9:4"}),
              fails("what the latch y holds"));
  const std::string unit = R"(library ieee; use ieee.numeric_std.all; use work.tables.all;
entity unit is port(a: in unsigned(7 downto 0); y: out word_t); end;
architecture rtl of unit is begin
y <= to_signed(rom(to_integer(a)), 8) when a /= 126;
end;)";
  EXPECT_THAT(verify("unit.vhd", unit, {(folder_ / "table.vhd").string(), "--range=3.9:4"}),
              is_undecided("synthesis stops at a latch"));
}

TEST_F(SynthesisViewSystem, OverlappingItemsOfAParallelCaseFail) {
  EXPECT_THAT(verify_body("always @* (* parallel_case *) casez (a)\n8'd77: y = f;\n"
                          "8'b0???????: y = a == 77 ? 0 : f;\ndefault: y = f; endcase"),
              testing::StartsWith("1 fail"));
}

TEST_F(SynthesisViewSystem, WithoutYosysThePassSaysWhatWasNotChecked) {
  std::filesystem::create_directory(scratch_ / "bin");
  for (const char* tool : {"iverilog", "vvp"}) {
    std::filesystem::create_symlink(require_tool(tool, "iverilog"), scratch_ / "bin" / tool);
  }
  const ProcessResult result =
      run_expcert({"verify-rtl", "tanh-8", add("unit.sv", unit_with("always @* y = f;"))},
                  {.environment = {"PATH=" + (scratch_ / "bin").string()}});
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, testing::AllOf(HasSubstr("not checked"), HasSubstr("yosys")));
}

}  // namespace
}  // namespace expcert::synthesis_view_test
