// Every cell that is imported, held against a real simulator. One design has hundreds of outputs,
// so that each tool runs once.

#include "tests/tools/hdl/import/conformance.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "reference/graph/operation.hpp"
#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"

namespace expcert {
namespace {

class VerilogSpecimen {
 public:
  VerilogSpecimen(int input_width, std::string body)
      : unit_{"cells.v", std::move(body), input_width} {}

  /// Returns the name of a wire that holds it.
  std::string add(const std::string& expression, int width, bool is_signed = false) {
    const std::size_t i = unit_.meanings.size();
    unit_.meanings.push_back(fmt::format("{} bits of {}", width, expression));
    ports_ += fmt::format(", output [{}:0] y{}", width - 1, i);
    unit_.text += fmt::format("wire {0} [{1}:0] w{2} = {3}; assign y{2} = w{2};\n",
                              is_signed ? "signed" : "", width - 1, i, expression);
    return fmt::format("w{}", i);
  }

  /// One of Yosys's own cells, whose output is Y.
  void add_cell(const std::string& type, const std::string& parameters, const std::string& inputs,
                int width) {
    const std::string wire = fmt::format("cell{}", unit_.meanings.size());
    unit_.text += fmt::format("wire [{0}:0] {1}; \\{2} #({3}) u_{1}({4}, .Y({1}));\n", width - 1,
                              wire, type, parameters, inputs);
    add(wire, width);
    unit_.meanings.back() = fmt::format("{} #({})", type, parameters);
  }

  [[nodiscard]] Specimen finish() const {
    Specimen unit = unit_;
    unit.text = fmt::format("module cells(input [{}:0] x{});\n{}endmodule\n", unit.input_width - 1,
                            ports_, unit.text);
    return unit;
  }

 private:
  Specimen unit_;
  std::string ports_;
};

std::vector<Code> every_code(int width) {
  std::vector<Code> codes;
  for (Code code = 0; code < Code{1} << width; ++code) codes.push_back(code);
  return codes;
}

TEST(ImportConformanceSystem, EachVerilogCellAtOddWidthsAndBothSigns) {
  VerilogSpecimen unit(8, R"(
    wire [4:0] a = x[4:0]; wire signed [4:0] sa = a;
    wire [2:0] b = x[7:5]; wire signed [2:0] sb = b;
    reg [12:0] rom [1:6];
    initial begin rom[1] = 8000; rom[2] = 5; rom[4] = 13'b1xx0000011111; rom[5] = 4096; rom[6] = 77; end
    localparam [55:0] PACKED = 56'h9e3779b97f4a7c;
    reg [6:0] table_case, open_case, word_case, wild_case, zeros, signed_case;
    integer i;
    always @* begin
      case (a) 0: table_case = 9; 1, 7: table_case = 100; 2: table_case = 3; 30: table_case = 127; default: table_case = 64; endcase
      case (b) 1: open_case = 9; 2: open_case = 70; 5: open_case = 7'b11xx001; default: open_case = 'bx; endcase
      case ({b[0], a[4]}) 0: word_case = a; 1: word_case = sa; 2: word_case = -a; 3: word_case = 99; endcase
      case (sb) -3'sd4: signed_case = 1; -3'sd1: signed_case = 80; 3'sd2: signed_case = 5; default: signed_case = 6; endcase
      casez (x) 8'b1???????: wild_case = 0; 8'b01?????1: wild_case = a; 8'b0?1?????: wild_case = 2; default: wild_case = 3; endcase
      zeros = 5;
      for (i = 0; i < 5; i = i + 1) if (a[i]) zeros = 4 - i;
    end
    wire [4:0] from_gray = a ^ {1'b0, from_gray[4:1]};
  )");
  for (const char* op : {"+",   "-", "*",  "/", "%",  "&",  "|",  "^",   "~^",  "<<", ">>", "<<<",
                         ">>>", "<", "<=", ">", ">=", "==", "!=", "===", "!==", "&&", "||"}) {
    for (const auto& [a, b] : {std::pair("a", "b"),
                               {"sa", "sb"},
                               {"sa", "b"},
                               {"sb", "sa"},
                               {"sa", "-3'sd3"},
                               {"5'd21", "b"}}) {
      for (const int width : {3, 9}) unit.add(fmt::format("{} {} {}", a, op, b), width);
    }
  }
  for (const char* op : {"-", "+", "~", "!", "&", "|", "^", "~&", "~|", "~^"}) {
    for (const int width : {1, 3, 7}) {
      for (const char* a : {"a", "sa"}) unit.add(fmt::format("{}{}", op, a), width);
    }
  }
  for (const char* expression : {"b[0] ? a : sb",
                                 "b ? sa : sb",
                                 "sa < 0 ? -sa : sa",
                                 "sa > 7 ? 7 : sa < -8 ? -8 : sa",
                                 "|a[4:3] ? 3'd7 : a[2:0]",
                                 "a[b]",
                                 "a[b +: 3]",
                                 "a[sb -: 2]",
                                 "{~a[4], a[3:0]}",
                                 "$signed({~a[3], a[2:0]})",
                                 "{3{b[1], sa[4]}}",
                                 "sa ^ {5{sa[4]}}",
                                 "rom[b]",
                                 "rom[sb + 4'sd4]",
                                 "$signed(rom[b][12:7])",
                                 "PACKED[b * 7 +: 7]",
                                 "2 ** b",
                                 "sa ** 3",
                                 "a ** 2",
                                 "b[0] ? a : 5'bz",
                                 "table_case",
                                 "open_case",
                                 "word_case",
                                 "signed_case",
                                 "wild_case",
                                 "zeros",
                                 "from_gray"}) {
    unit.add(expression, 13);
  }
  EXPECT_THAT(expect_conformance(unit.finish(), every_code(8)),
              testing::IsSupersetOf({"$add",  "$sub",        "$mul",      "$div", "$mod", "$and",
                                     "$or",   "$xor",        "$not",      "$neg", "$shl", "$shr",
                                     "$sshr", "$shiftx",     "$lt",       "$eq",  "$mux", "$pmux",
                                     "$pow",  "$reduce_and", "$logic_and"}));
}

/// Other front ends make these. Icarus simulates the plain Verilog that Yosys writes for them.
TEST(ImportConformanceSystem, CellsThatNoVerilogOperatorMakes) {
  VerilogSpecimen cells(8, "");
  // Yosys's Verilog of $modfloor does not extend the sign, so that result is kept narrow.
  for (const auto& [type, other_width] : {std::pair("$divfloor", 9), {"$modfloor", 2}}) {
    for (const int is_signed : {0, 1}) {
      for (const auto& [a, b] : {std::pair(5, 3), {3, 5}}) {
        for (const int width : {3, other_width}) {
          cells.add_cell(
              type,
              fmt::format(
                  ".A_SIGNED({0}), .B_SIGNED({0}), .A_WIDTH({1}), .B_WIDTH({2}), .Y_WIDTH({3})",
                  is_signed, a, b, width),
              fmt::format(".A(x[{}:0]), .B(x[7:{}])", a - 1, a), width);
        }
      }
    }
  }
  cells.add_cell("$demux", ".WIDTH(5), .S_WIDTH(3)", ".A(x[4:0]), .S(x[7:5])", 40);
  cells.add_cell("$bmux", ".WIDTH(3), .S_WIDTH(2)", ".A({x[5:0], 3'd5, x[4:2]}), .S(x[7:6])", 3);
  cells.add_cell("$tribuf", ".WIDTH(7)", ".A(x[6:0]), .EN(x[7])", 7);
  Specimen unit = cells.finish();
  const ScratchFolder folder;
  write_file(folder / "cells.v", unit.text);
  const ProcessResult run =
      run_process({require_tool("yosys", "yosys"), "-q", "-p",
                   "read_verilog -icells cells.v; insbuf; write_json cells.json; "
                   "opt_clean; write_verilog -noattr plain.v"},
                  {.folder = folder.path()});
  ASSERT_TRUE(run.succeeded()) << run.err;
  unit.text = read_file(folder / "plain.v", 1 << 20);
  unit.netlist = read_file(folder / "cells.json", 1 << 20);
  EXPECT_THAT(expect_conformance(unit, every_code(8)),
              testing::IsSupersetOf({"$divfloor", "$modfloor", "$demux", "$bmux", "$tribuf"}));
}

/// Wires of any width and sign, each an operation on earlier ones. It tries the rules that
/// simplify.
Specimen random_specimen(Random& random, int input_width, int count) {
  VerilogSpecimen unit(input_width, "");
  std::vector<std::pair<std::string, int>> wires{{"x", input_width}};
  const auto any = [&](const auto& list) { return list[random.next() % list.size()]; };
  const auto operand = [&]() -> std::string {
    const auto [name, width] = any(wires);
    const int low = random.between(0, width - 1);
    const int high = random.next() % 2 == 0 ? width - 1 : random.between(low, width - 1);
    const std::string part = fmt::format("{}[{}:{}]", name, high, low);
    const int bits = random.between(1, input_width);
    const Code edge = (Code{1} << random.between(0, bits)) - random.between(0, 1);
    const Code value = low_bits(random.next() % 2 == 0 ? edge : Code{random.next()}, bits);
    const std::string number =
        fmt::format("{}'{}d{}", bits, random.next() % 2 == 0 ? "s" : "", to_string(value));
    return any(std::vector{name, name, name, part, "$signed(" + part + ")", number});
  };
  const std::vector<std::string> forms{"{0} + {1}",
                                       "{0} - {1}",
                                       "{0} * {1}",
                                       "{0} + {1}",
                                       "-{0}",
                                       "~{0}",
                                       "{{{0}, {1}}}",
                                       "{{{0}, {1}, {2}}}",
                                       "{0} & {1}",
                                       "{0} | {1}",
                                       "{0} ^ {1}",
                                       "{0} >> {1}",
                                       "{0} >>> {1}",
                                       "{0} << {1}",
                                       "{0} >>> 2",
                                       "{0} < {1}",
                                       "{0} == {1}",
                                       "{0} >= {1} && {0} != {2}",
                                       "{0} > {1} ? {1} : {0}",
                                       "{0} < {1} ? {1} : {0}",
                                       "{0} < 0 ? -{0} : {0}",
                                       "{0} ? {1} : {2}",
                                       "{0} <= {1} ? {2} : {0}",
                                       "&{0} ? {1} : {2}",
                                       "{0} == 1 ? 5 : {0} == 2 ? 70 : {0} == 0 ? 3 : {1}",
                                       "{1} == 0 ? {2} : {0} / {1}",
                                       "{1} == 0 ? {2} : {0} % {1}"};
  for (int i = 0; i < count; ++i) {
    if (i % 9 == 0) wires.resize(1);
    const std::array operands{operand(), operand(), operand()};
    const std::string expression =
        fmt::format(fmt::runtime(any(forms)), operands[0], operands[1], operands[2]);
    const int width = random.between(1, input_width + 5);
    wires.emplace_back(unit.add(expression, width, random.next() % 2 == 0), width);
  }
  return unit.finish();
}

/// EXPCERT_IMPORT_SEEDS makes this a longer campaign.
TEST(ImportConformanceSystem, RandomDatapaths) {
  const char* seeds = std::getenv("EXPCERT_IMPORT_SEEDS");
  for (Code seed = 0; seed < (seeds != nullptr ? BigInt::parse(seeds).to_code() : 1); ++seed) {
    SCOPED_TRACE("seed " + to_string(seed));
    Random random(static_cast<std::uint64_t>(seed));
    expect_conformance(random_specimen(random, 7, 450), every_code(7));
    std::vector<Code> inputs;
    inputs.reserve(60);
    for (int i = 0; i < 60; ++i)
      inputs.push_back(random.in({0, (Code{1} << 41) - 1}) >> (i % 3 == 0 ? i / 2 : 0));
    expect_conformance(random_specimen(random, 41, 180), inputs);
  }
}

TEST(ImportConformanceSystem, WhatGhdlWritesWronglyIsMended) {
  Specimen unit{"cells.vhd", "", 8};
  unit.meanings = {"a + signed'(x\"8100000005\")",
                   "shift_right(a, n)",
                   "shift_left(a, n)",
                   "signed(shift_right(unsigned(a), n))",
                   "signed(rotate_left(unsigned(a), n mod 4))",
                   "signed(rotate_left(unsigned(a), n))",
                   "signed(rotate_right(unsigned(a(3 downto 0)), n))",
                   "signed(rotate_right(unsigned(a), 7))",
                   "RESIZE\t(a, 3)",
                   "\tresize(a, 1)",
                   "to_signed(to_integer(a), 3)",
                   "signed(resize(unsigned(a), 3))",
                   "d mod (n + 1)",
                   "(n + 8) / d",
                   "to_integer(a) rem d",
                   "flags",
                   "other",
                   "a * b",
                   "a / d",
                   "a rem d",
                   "a mod d",
                   "abs a",
                   "-a",
                   "not a",
                   "minimum(a, resize(b, 5))",
                   "maximum(a, resize(b, 5))",
                   "signed(unsigned(a) / unsigned(d))",
                   "signed(unsigned(a) mod unsigned(d))",
                   "to_signed(to_integer(a) / 4, 9)",
                   "to_signed(to_integer(a) mod 4, 9)",
                   "to_signed(to_integer(a) * (-3) - n, 9)",
                   "rom(n)",
                   "reg",
                   "input",
                   "output",
                   "wide"};
  std::string ports;
  std::string statements;
  for (std::size_t i = 0; i < unit.meanings.size(); ++i) {
    ports += fmt::format("; y{} : out signed(40 downto 0)", i);
    statements += fmt::format("y{} <= resize({}, 41);\n", i, unit.meanings[i]);
  }
  unit.text = fmt::format(R"(
    library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
    entity cells is port (x : in unsigned(7 downto 0){}); end;
    architecture rtl of cells is
      type rom_t is array (0 to 7) of signed(39 downto 0);
      constant rom : rom_t := (x"0000000005", x"f000000001", x"1234567890", others => x"7000000000");
      signal a, reg, input, output, flags, other, wrap_a : signed(4 downto 0) := (others => '0');
      signal b, d : signed(2 downto 0) := "001";
      signal wide : signed(39 downto 0);
      signal n : natural range 0 to 7;
    begin
      a <= signed(x(4 downto 0)); b <= signed(x(7 downto 5)); n <= to_integer(x(7 downto 5));
      d <= "001" when b = 0 else b;
      with n select reg <= a when 0, "00111" when 1 | 5, -a when 2, not a when others;
      with n select input <= a when 3, "10000" when others;
      with n select wide <= x"8000000001" when 3, x"0100000000" when 4, x"ffffffffff" when others;
      wrap_a <= a + 1;
      with n select other <= a when 1, -a when 2, wrap_a when others;
      flags(0) <= '1' when b < to_integer(a) else '0';
      flags(1) <= '1' when to_integer(a) = b else '0';
      flags(2) <= '1' when x(7 downto 5) >= to_integer(x(4 downto 0)) else '0';
      flags(3) <= '1' when x(7 downto 5) /= to_integer(x(4 downto 0)) else '0';
      flags(4) <= '1' when b <= to_integer(a) else '0';
      output <= a when a < b else (others => x(n));
      {}
    end;)",
                          ports, statements);
  expect_conformance(unit, every_code(8));
}

}  // namespace
}  // namespace expcert
