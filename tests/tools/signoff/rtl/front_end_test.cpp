// Sources that a front end reads as a right unit, and that go wrong on one input in 2^24.

#include "tests/tools/signoff/rtl/rtl_support.hpp"

namespace expcert::signoff_test {
namespace {

class FrontEndSystem : public testing::Test {
 protected:
  Json prove(const std::string& file, const std::string& text) {
    write_file(top_ / file, text);
    write_file(top_ / "unit.toml",
               "architecture = \"external\"\nin_int_bits = 4\nin_frac_bits = 20\n"
               "out_int_bits = 1\nout_frac_bits = 7\n");
    return result_of({"prove", top_ / "unit.toml", "--bound", bound_, "--rtl", top_ / file});
  }

  /// `rare` is 1 for one input.
  Json verilog(const std::string& body, const std::string& ports = "") {
    return prove("unit.v", fmt::format("module mine({}input [23:0] a, output [7:0] y);\n"
                                       "wire rare = (a ^ (a >> 5)) == 24'h5a17c3;\n{}\nendmodule\n",
                                       ports, body));
  }

  Json vhdl(const std::string& body) {
    return prove("unit.vhd", R"(library ieee;
use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity mine is port (a : in unsigned(23 downto 0); y : out unsigned(7 downto 0)); end;
architecture rtl of mine is
  type table is array (0 to 3) of unsigned(7 downto 0);
  constant rom : table := (x"01", x"02", x"05", x"09");
  signal mixed : unsigned(23 downto 0) := x"000000";
  signal i : unsigned(2 downto 0) := "000";
  signal n : integer range 0 to 3;
begin
  mixed <= a xor shift_right(a, 5) xor x"5a17c3";
  i <= "100" when mixed = shift_right(a, 1) else '0' & a(1 downto 0);
)" + body + "\nend;\n");
  }

  ScratchFolder top_;
  /// Any output meets this, so only the reading of the source can fail.
  std::string bound_ = "300";
};

TEST_F(FrontEndSystem, AnIndexPastAnArrayOfWiresIsUndefined) {
  const std::string array =
      "wire [7:0] w [0:3]; genvar g;\n"
      "for (g = 0; g < 4; g = g + 1) begin : fill assign w[g] = 3 * g; end\n"
      "wire [2:0] i = rare ? 3'd4 : a[1:0];\n";
  Json wrong = verilog(array + "assign y = w[i];");
  EXPECT_EQ(wrong["status"], 1) << wrong;
  for (const char* read : {"w[i[1:0]]", "i < 4 ? w[i] : 8'd0", "w[i > 3 ? 3 : i]"}) {
    Json right = verilog(array + "assign y = " + read + ";");
    EXPECT_EQ(right["status"], 0) << right;
    EXPECT_THAT(right["rtl"]["assumptions"].dump(), HasSubstr("the front end's reading"));
  }
}

TEST_F(FrontEndSystem, AnArrayIsMarkedWhereverItIsDeclared) {
  const std::string read =
      "genvar g; for (g = 0; g < 4; g = g + 1) begin : fill assign w[g] = 3 * g; end\n"
      "assign y = w[i];\n";
  const std::string index = "wire [2:0] i = rare ? 3'd4 : a[1:0];\n";
  write_file(top_ / "words.vh", "wire [7:0] w [0:3];\n" + read);
  write_file(top_ / "words.v", "module words(input [2:0] i, output [7:0] y);\n" +
                                   text_of(top_ / "words.vh") + "endmodule\n");
  for (const char* body : {"`include \"words.vh\"", "words inner(i, y);"}) {
    Json wrong = verilog(index + body);
    EXPECT_EQ(wrong["status"], 1) << wrong;
  }
  EXPECT_THAT(text_of(top_ / "words.v"), Not(HasSubstr(">>>")));
  EXPECT_NE(verilog(index + "wire [7:0] z = 0, w [0:3];\n" + read)["status"], 0);
}

TEST_F(FrontEndSystem, AnEscapedNameIsNotMarked) {
  Json right = verilog("reg [7:0] w [0:3]; wire [7:0] \\w[i] = a[7:0]; assign y = \\w[i] ;");
  EXPECT_EQ(right["status"], 0) << right;
}

TEST_F(FrontEndSystem, AnIndexOverflowsInItsOwnWidth) {
  bound_ = "200";  // which only word 0 breaks
  const std::string array =
      "wire [7:0] w [0:4]; genvar g; wire [1:0] i = a[1:0]; assign w[0] = 255;\n"
      "for (g = 2; g < 6; g = g + 1) begin : fill assign w[g - 1] = 3 * g; end\n";
  // Icarus Verilog 11 computes this index in three bits, and so leaves the fault undecided.
  for (const char* body : {"assign y = w[i + 1'b1];",
                           "reg [7:0] m [0:1][0:4]; integer k; assign y = m[0][i + 1'b1];"
                           "initial for (k = 0; k < 10; k = k + 1) m[k / 5][k % 5] = k - 1;"}) {
    Json wrong = verilog(array + body);
    EXPECT_THAT(wrong["status"].get<int>(), testing::AnyOf(1, 3)) << wrong;
    EXPECT_THAT(wrong.dump(), Not(HasSubstr("cannot read")));
  }
  for (const char* read : {"w[i + 1]", "w[i + // next\n 3'd1]", "w[w[i + 1] % 4 + 1]"}) {
    Json right = verilog(array + "assign y = " + read + ";");
    EXPECT_EQ(right["status"], 0) << right;
  }
}

TEST_F(FrontEndSystem, ALaterIndexDoesNotReachTheNextRow) {
  for (const std::string array :
       {"wire [7:0] w [0:1][0:2]; genvar g;\n"
        "for (g = 0; g < 6; g = g + 1) begin : fill assign w[g / 3][g % 3] = 3 * g; end\n",
        "localparam N = 3; reg [7:0] u [2][N], w [2][N]; integer k;\n"
        "initial for (k = 0; k < 6; k = k + 1) w[k / 3][k % 3] = 3 * k;\n"}) {
    Json wrong = verilog(array + "wire [1:0] i = rare ? 3 : a[0]; assign y = w[0][i];");
    // Icarus Verilog reads the next row, and so cannot show the fault.
    EXPECT_EQ(wrong["status"], 3) << wrong;
    EXPECT_THAT(wrong["reason"].dump(), HasSubstr("an undefined bit"));
    Json right = verilog(array + "wire [1:0] i = rare ? 2 : a[0]; assign y = w[a[1]][i][a[4:2]];");
    EXPECT_EQ(right["status"], 0) << right;
  }
}

TEST_F(FrontEndSystem, ANegativeIndexIsUndefined) {
  const std::string rom =
      "reg [7:0] m [0:7]; integer k; initial for (k = 0; k < 8; k = k + 1) m[k] = k;\n"
      "wire signed [2:0] i = rare ? 3'd5 : a[1:0];\n";
  Json wrong = verilog(rom + "assign y = m[i];");
  EXPECT_EQ(wrong["status"], 1) << wrong;
  EXPECT_THAT(wrong.dump(), HasSubstr("gives X"));
  EXPECT_EQ(verilog(rom + "assign y = m[$unsigned(i)];")["status"], 0);
}

TEST_F(FrontEndSystem, AWriteOutsideAnArrayMayReachNoWord) {
  const auto written = [&](const std::string& index) {
    return verilog(
        "reg [7:0] t [0:1]; wire [1:0] i = rare ? 2'd2 : a[0]; assign y = ~(t[0] | t[1]);\n"
        "always @* begin t[0] = 0; t[1] = 0; t[" +
        index + "] = 255; end");
  };
  bound_ = "200";  // which is broken if no word is written
  Json wrong = written("i");
  EXPECT_THAT(wrong["status"].get<int>(), testing::AnyOf(1, 3)) << wrong;
  EXPECT_EQ(written("i[0]")["status"], 0);
}

TEST_F(FrontEndSystem, WritesFromSeparateBlocksHaveNoOrder) {
  const auto ram = [&](const std::string& between, const std::string& address) {
    return verilog(
        "reg [7:0] m [0:1]; reg p; assign y = m[p];\n"
        "always @(posedge clk) begin p <= a[0]; m[a[0]] <= a[8:1];" +
            between + " if (rare) m[" + address + "] <= ~a[8:1]; end",
        "input clk, ");
  };
  const std::string apart = " end\nalways @(posedge clk) begin";
  Json race = ram(apart, "a[0]");
  EXPECT_EQ(race["status"], 3) << race;
  EXPECT_THAT(race.dump(), HasSubstr("two blocks"));
  EXPECT_EQ(ram(apart, "!a[0]")["status"], 0);
  EXPECT_EQ(ram("", "a[0]")["status"], 0);
}

TEST_F(FrontEndSystem, WhatGhdlCutsShortIsSimulated) {
  for (const char* body : {"y <= rom(to_integer(i));", "n <= to_integer(i); y <= rom(n);",
                           "y <= x\"07\" when mixed = 16777216 + 77 else x\"01\";"}) {
    Json wrong = vhdl(body);
    EXPECT_EQ(wrong["status"], 3) << wrong;
    EXPECT_THAT(wrong["reason"].dump(), HasSubstr("simulator"));
  }
  Json right = vhdl("y <= rom(to_integer(resize(i, 2)));");
  EXPECT_EQ(right["status"], 0) << right;
}

}  // namespace
}  // namespace expcert::signoff_test
