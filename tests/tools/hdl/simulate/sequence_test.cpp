// Faults that show only in some orders of the inputs, or around a reset.

#include <set>

#include "tests/tools/hdl/simulate/rtl_support.hpp"
#include "tests/vectors/dump/error_lines.hpp"
#include "tools/hdl/simulate/bench.hpp"
#include "tools/hdl/simulate/stimulus.hpp"

namespace expcert {
namespace {

TEST(Stimulus, GivesEachLaneEveryInputOnceInAnOrderOfItsOwn) {
  const Design design = design_of("faithful-8");
  VerifyOptions options;
  for (const CodeRange range : {CodeRange{5, 5}, CodeRange{5, 6}, CodeRange{100, 5000}}) {
    options.range = range;
    const Stimulus stimulus = Stimulus::planned(design, options, {});
    const std::vector<Code> inputs = stimulus.part(0, stimulus.size(), 2);
    for (std::size_t lane = 0; lane < 2; ++lane) {
      std::set<Code> seen;
      for (std::size_t i = lane; i < inputs.size(); i += 2) seen.insert(inputs[i]);
      EXPECT_TRUE(std::ssize(seen) == range.size() && *seen.begin() == range.first &&
                  *seen.rbegin() == range.last);
    }
    EXPECT_TRUE(range.size() < 3 || inputs[0] != inputs[1]);
  }
  const std::vector<Code> first = Stimulus::planned(design, options, {}).part(0, 8, 1);
  options.seed = 2;
  EXPECT_TRUE(first != Stimulus::planned(design, options, {}).part(0, 8, 1));
}

TEST(SimulationMessages, AreJudgedByTheSharedRule) {
  for (const std::string& line : kErrorLines) EXPECT_EQ(first_error("a = 1\n" + line), line);
  for (const std::string& line : kHarmlessLines) EXPECT_EQ(first_error(line), "");
  const std::string junk = fmt::format("{}\nERROR: early\n", kJunkBegins);
  EXPECT_EQ(first_error(junk), "ERROR: early");
  EXPECT_EQ(first_error(fmt::format("{}{}\nERROR: late", junk, kJunkEnds)), "ERROR: late");
}

TEST_F(VerilogUnitSystem, FindsAnInputBitThatSkipsTwoRegisters) {
  EXPECT_THAT(
      verify_module(
          kClockedPorts,
          "reg [7:1] p, q; always @(posedge clk) {p, q, y} <= {a[7:1], p, rom[{q, a[0]}]};"),
      fails("differ"));
}

TEST_F(VerilogUnitSystem, PutsRelatedInputsInARow) {
  for (const char* wrong : {"a == p && a == q", "a == 8'h80 && p == 8'h7f && q == 8'h80",
                            "a == 77 && p == 76 && q == 75", "a == 30 && p == 31 && q == 32",
                            "(a ^ p) == 8'h40 && a == q", "same == 255"}) {
    const std::string body = fmt::format(
        "reg [7:0] p = 1, q = 2, same = 0; always @(posedge clk) if (valid_i) begin\n"
        "{{p, q}} <= {{a, p}}; same <= a == p ? same + 1 : 0; y <= rom[a] ^ ({}); end\n"
        "always @(posedge clk) valid_o <= valid_i;",
        wrong);
    EXPECT_THAT(verify_module("input valid_i, output reg valid_o, " + kClockedPorts, body),
                fails("pairs of corners. The verdict"))
        << wrong;
  }
}

TEST_F(VerilogUnitSystem, StatesTheShortestReset) {
  const std::string body =
      "reg [7:0] p, q; reg [1:0] v; always @(posedge clk) {valid_o, v, data_o, q, p} <= {v, "
      "valid_i, rom[q], p, data_i};";
  EXPECT_THAT(verify_module(kValidPorts, body, {"--reset-cycles", "3"}),
              passes("3 cycles, whatever is in flight"));
  EXPECT_THAT(verify_module(kValidPorts, body, {"--reset-cycles", "2"}),
              fails("does not recover from a reset of 2 cycles"));
  EXPECT_THAT(verify_module(kClockedPorts, "", {"--reset-cycles", "2"}),
              is_refused("needs a clock and a reset"));
}

TEST_F(VerilogUnitSystem, FailsAPointerThatOnlyPowerUpSets) {
  const std::string body = R"(reg [7:0] m [0:1]; reg w = 0, r = 0;
    always @* data_o = m[r];
    always @(posedge clk) if (rst) {w, valid_o} <= 0; else begin
      if (valid_i) m[w] <= rom[data_i];
      {w, r, valid_o} <= {w ^ valid_i, r ^ valid_o, valid_i};
    end)";
  EXPECT_THAT(verify_module(kValidPorts, body), fails("none of up to 260 cycles"));
}

TEST_F(VerilogUnitSystem, AnIfDoesNotHideARegisterThatIsNeverSet) {
  const std::string stage = "always @(posedge clk) if (bypass[1]) y <= a; else y <= rom[a];";
  for (const char* flags : {"reg [1:0] bypass;", "reg bypass [1:2];"})
    EXPECT_THAT(verify_module(kClockedPorts, flags + stage), fails("all ones on power-up"));
  // A check may cry out before the first reset has acted.
  const std::string checked =
      "reg [1:0] bypass; always @(posedge clk) begin if (rst) bypass <= 0; if (bypass) "
      "$error(\"on\"); end ";
  EXPECT_THAT(verify_module("input rst, " + kClockedPorts, checked + stage), passes());
}

TEST_F(VerilogUnitSystem, TheChoiceOfSimulatorChangesNoVerdict) {
  const std::string overlap =
      "reg [7:0] r; assign y = r; always @* unique casez (a) 8'd9: r = rom[9]; 8'b0???????: r = "
      "rom[a]; 8'b1???????: r = rom[a]; endcase";
  EXPECT_THAT(verify_module(kPlainPorts, overlap, {"--simulator", "icarus"}),
              fails("two-state run"));
  EXPECT_THAT(verify_module(kPlainPorts, "assign y = a == 0 ? 8'bz : rom[a];",
                            {"--simulator", "verilator"}),
              fails("1 of them X"));
  EXPECT_THAT(
      verify("unit.v",
             "module stage(c, d, q); input c; tri1 c; input [7:0] d; output reg [7:0] q;\n"
             "always @(posedge c) q <= d; endmodule\n" +
                 module("input clk, input [7:0] a, output [7:0] y", "stage s(clk, rom[a], y);")),
      passes("Icarus"));
}

TEST_F(VerilogUnitSystem, DrivesOnlyTheDomain) {
  const std::string body =
      "assign y = a[7] ? 0 : rom[a]; always @(a) if (a[7]) $error(\"negative\");";
  EXPECT_THAT(verify_module(kPlainPorts, body, {"--set", "domain=0:4"}),
              ends_as("0 pass: all 128", "every input of the domain"));
  EXPECT_THAT(verify_module(kPlainPorts, body), fails("negative"));
}

}  // namespace
}  // namespace expcert
