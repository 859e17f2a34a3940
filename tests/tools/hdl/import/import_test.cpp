// Whole units: their timing, what they must not depend on, and what cannot be imported.

#include "tools/hdl/import/import.hpp"

#include <fmt/core.h>

#include <set>

#include "reference/graph/fingerprint.hpp"
#include "reference/graph/ranges.hpp"
#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"

namespace expcert {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

/// The units have an input x and an output y of 20 unsigned bits, and should give 3x + 1.
class ImportSystem : public testing::Test {
 protected:
  using Status = ImportedRtl::Status;

  ImportedRtl import_file(const std::string& name, const std::string& text,
                          UnitOptions options = {}) {
    write_file(folder_ / name, text);
    options.files = {folder_ / name};
    return import_rtl(Target(kWord, kWord, 0, {Clause{}}), options, {});
  }

  /// The body starts on line 2.
  ImportedRtl import_unit(const std::string& ports, const std::string& body,
                          UnitOptions options = {}) {
    return import_file(
        "unit.v",
        fmt::format("module unit({}input [19:0] x, output reg [19:0] y);\n{}\nendmodule\n", ports,
                    body),
        std::move(options));
  }

  static void expect_right(const ImportedRtl& unit, int latency) {
    ASSERT_EQ(unit.status, Status::Imported) << unit.reason;
    EXPECT_EQ(unit.latency, latency);
    for (const Graph& lane : unit.lanes) {
      EXPECT_FALSE(analyse_ranges(lane, kWord.codes()).may_wrap);
      for (const Code x : {0, 1, 2, 3, 77, 0x55555, 0xabcde, 0xfffff}) {
        EXPECT_EQ(Evaluator(lane)(x), (3 * x + 1) % (1 << 20)) << to_hex(x);
      }
    }
  }

  /// The input at which the hazard shows.
  static Code hazard_input(const ImportedRtl& unit, Hazard::Kind kind, const std::string& text) {
    EXPECT_EQ(unit.status, Status::Refuted) << unit.reason;
    EXPECT_THAT(unit.reason, HasSubstr(text));
    const Hazard& hazard = unit.hazard.value();
    const std::size_t own =
        hazard.position * unit.wiring->lanes.size() + static_cast<std::size_t>(hazard.lane);
    EXPECT_EQ(hazard.kind, kind);
    EXPECT_NE(hazard.output, hazard.other_output);
    EXPECT_EQ(hazard.sequence.at(own), hazard.other_sequence.at(own));
    EXPECT_EQ(hazard.sequence == hazard.other_sequence, kind == Hazard::Kind::Undefined);
    return hazard.sequence[own];
  }

  static void expect_undecided(const ImportedRtl& unit, const std::string& what,
                               const std::string& where = "") {
    EXPECT_EQ(unit.status, Status::Undecided);
    EXPECT_TRUE(unit.lanes.empty());
    EXPECT_THAT(unit.reason, AllOf(HasSubstr(what), HasSubstr(where)));
  }

  static constexpr Format kWord{false, 20, 0};
  static constexpr const char* kStarted = "input clk, rst, start, output reg done, ";
  ScratchFolder folder_;
};

TEST_F(ImportSystem, APipelineBecomesOneGraphWithTheUsersNames) {
  const ImportedRtl unit = import_unit("input clk, rst_n, ce, in_valid, output reg out_valid, ", R"(
    parameter K = 0;
    reg [21:0] tripled; reg valid;
    always @(posedge clk or negedge rst_n)
      if (!rst_n) {valid, out_valid} <= 0; else if (ce) {valid, out_valid} <= {in_valid, valid};
    always @(posedge clk) begin if (in_valid) tripled <= x * K; if (valid) y <= tripled + `ONE; end)",
                                       {.defines = {"ONE=1"}, .parameters = {"K=3"}});
  expect_right(unit, 2);
  EXPECT_FALSE(unit.iterative);
  EXPECT_THAT(unit.lanes.at(0).nodes(), Contains(testing::Field(&Node::name, "tripled")));
  EXPECT_THAT(unit.assumptions, AllOf(Contains("ce is held at 1."), Contains(HasSubstr("rst_n"))));
}

TEST_F(ImportSystem, UnequalDelaysAreRefutedEvenIfOneInputShowsThem) {
  const ImportedRtl unit = import_unit("input clk, ", R"(
    reg [19:0] held;
    always @(posedge clk) begin held <= x; y <= held * 3 + 1 + (x == 20'hbeef1); end)");
  hazard_input(unit, Hazard::Kind::History, "1 cycle after");
  const Hazard& hazard = *unit.hazard;
  EXPECT_TRUE(hazard.sequence.at(hazard.position + 1) == 0xbeef1 ||
              hazard.other_sequence.at(hazard.position + 1) == 0xbeef1);
}

TEST_F(ImportSystem, DataMustComeWithTheirValid) {
  hazard_input(import_unit("input clk, in_valid, output reg out_valid, ", R"(
    reg valid;
    always @(posedge clk) begin {valid, out_valid} <= {in_valid, valid}; y <= x * 3 + 1; end)"),
               Hazard::Kind::History, "1 cycle after");
}

TEST_F(ImportSystem, AGivenLatencyDoesNotExcuseTheHandshake) {
  const auto piped = [&](const std::string& valid, int latency) {
    return import_unit(
        "input clk, in_valid, output reg out_valid, ",
        "always @(posedge clk) begin y <= x * 3 + 1; out_valid <= " + valid + "; end",
        {.latency = latency});
  };
  expect_right(piped("in_valid", 1), 1);
  expect_undecided(piped("in_valid", 2), "--latency");
  expect_undecided(piped("in_valid && x != 20'hbeef1", 1), "could not be shown to give an output");
  const auto started = [&](const std::string& is_early) {
    return import_unit(kStarted,
                       fmt::format(R"(reg busy; wire early = {};
      always @(posedge clk) begin
        if (start) y <= x * 3 + 1;
        busy <= !rst && start && !early; done <= !rst && (busy || start && early);
      end)",
                                   is_early),
                       {.latency = 2});
  };
  expect_right(started("0"), 2);
  expect_undecided(started("x == 20'hbeef1"), "in time");
}

TEST_F(ImportSystem, AFaultThatWaitsForACounterIsNotImported) {
  expect_undecided(import_unit("input clk, rst, ", R"(reg [15:0] count;
    always @(posedge clk) begin count <= rst ? 0 : count + 1; y <= x * 3 + (count != 50000); end)"),
                   "the register 'count'", "unit.v:3");
}

TEST_F(ImportSystem, RegistersAndMemoriesThatTheResetLoadsAreConstants) {
  const std::string body = R"(
    reg [19:0] factor, offsets [0:2];
    always @(posedge clk) begin
      if (rst) begin factor <= 3; offsets[0] <= 1; {} end
      y <= x * factor + offsets[x[0]];
    end)";
  const ImportedRtl unit =
      import_unit("input clk, rst, ", fmt::format(fmt::runtime(body), "offsets[1] <= 1;"));
  expect_right(unit, 1);
  EXPECT_THAT(unit.assumptions, Contains(HasSubstr("Before the first input")));
  const ImportedRtl half = import_unit("input clk, rst, ", fmt::format(fmt::runtime(body), ""));
  EXPECT_EQ(hazard_input(half, Hazard::Kind::Undefined, "offsets[1]") % 2, 1);
}

TEST_F(ImportSystem, AnAsynchronousLoadSetOrClearActsAndTheDataMayNotDriveIt) {
  const auto unit = [&](const std::string& load) {
    return import_unit("input clk, rst, ", "wire load = " + load + R"(;
      reg [19:0] factor; reg [1:0] offset; reg idle;
      always @(posedge clk) idle <= 0;
      always @(posedge clk or posedge load) if (load) factor <= {rst, rst}; else factor <= factor;
      always @(posedge clk or posedge rst or posedge idle)
        if (rst) offset <= 1; else if (idle) offset <= 2; else offset <= offset;
      always @(posedge clk) y <= x * factor + offset;)");
  };
  expect_right(unit("rst"), 1);
  expect_undecided(unit("rst || x == 77"), "the data drive an asynchronous reset");
}

TEST_F(ImportSystem, ARingBufferIsADelay) {
  expect_right(import_unit("input clk, rst, in_valid, output reg out_valid, ", R"(
    reg [19:0] ring [0:3]; reg [1:0] head, tail;
    always @(posedge clk) begin
      if (in_valid) ring[head] <= x * 3 + 1;
      head <= rst ? 0 : head + in_valid; tail <= rst ? 0 : head;
      y <= ring[tail]; out_valid <= !rst && head != tail;
    end)"),
               2);
}

TEST_F(ImportSystem, AnUndefinedBitMayNotReachTheOutput) {
  const char* body =
      "wire [19:0] k = x == 20'h12345 ? 'bx : 3; always @* y = x + 1 == {} ? 20'h369d0 : x * k + "
      "1;";
  expect_right(import_unit("", fmt::format(fmt::runtime(body), "20'h12346")), 0);
  const ImportedRtl unit = import_unit("", fmt::format(fmt::runtime(body), "20'h12347"));
  EXPECT_EQ(hazard_input(unit, Hazard::Kind::Undefined, "unit.v:2"), 0x12345);
  hazard_input(import_unit("", "wire loose; always @* y = x * 3 + loose;"), Hazard::Kind::Undefined,
               "'loose'");
}

TEST_F(ImportSystem, ACaseThatIsSaidToBeFullMustBe) {
  const ImportedRtl unit = import_unit("", R"(always @* begin
      y = x * 3 + 1;
      case (x == 20'hbeef1) // synopsys full_case
        1'b0: y = x * 3 + 1;
      endcase
    end)");
  EXPECT_EQ(hazard_input(unit, Hazard::Kind::Undefined, "undefined bit"), 0xbeef1);
}

TEST_F(ImportSystem, AnIterationWhoseLengthDependsOnTheDataIsUnrolled) {
  const char* body = R"(
    reg busy, flag; reg [1:0] left; reg [19:0] rest;
    always @(posedge clk) begin
      done <= 0;
      if (rst) {{busy, flag}} <= 0;
      else if (!busy && start) begin busy <= 1; left <= x[1:0]; y <= 3 * {{x[19:2], 2'b00}} + 1 + flag; flag <= {}; end
      else if (busy && left != 0) begin y <= y + 3; left <= left - {}; end
      else if (busy) {{busy, done}} <= 1;
    end)";
  const ImportedRtl unit = import_unit(kStarted, fmt::format(fmt::runtime(body), "0", "1"));
  expect_right(unit, 5);
  EXPECT_TRUE(unit.iterative);
  hazard_input(import_unit(kStarted, fmt::format(fmt::runtime(body), "x == 20'h31415", "1")),
               Hazard::Kind::History, "1 operation before");
  expect_undecided(import_unit(kStarted, fmt::format(fmt::runtime(body), "0", "(left != 2)")),
                   "within 300 cycles");
}

TEST_F(ImportSystem, AStreamUnitMustKeepTheInputThatItTook) {
  const char* ports = "input clk, rst, in_valid, out_ready, output in_ready, out_valid, ";
  const char* body = R"(
    reg [1:0] step; reg [19:0] kept;
    assign in_ready = step == 0, out_valid = step == 3;
    always @(posedge clk) begin
      if (rst) step <= 0; else if (step == 0 ? in_valid : step != 3 || out_ready) step <= step + 1;
      if (step == 0) {{kept, y}} <= {{x, x + 20'd1}}; else if (step != 3) y <= y + {};
    end)";
  expect_right(import_unit(ports, fmt::format(fmt::runtime(body), "kept")), 3);
  expect_undecided(import_unit(ports, fmt::format(fmt::runtime(body), "x")), "another input");
}

TEST_F(ImportSystem, AHeldInputMayTakePathsOfAnyDelay) {
  const char* body =
      "reg [19:0] twice; always @(posedge clk) begin twice <= 2 * x; y <= twice + x + 1; end";
  expect_right(import_unit("input clk, ", body, {.hold = 3}), 2);
  hazard_input(import_unit("input clk, ", body), Hazard::Kind::History, "unequal delays");
}

TEST_F(ImportSystem, EveryLaneHasItsOwnGraph) {
  const char* text = R"(
    module lane(input [19:0] a, output [19:0] b); assign b = 3 * a + 1; endmodule
    module unit(input [39:0] x, output [39:0] y); {} endmodule)";
  const ImportedRtl unit =
      import_file("unit.v", fmt::format(fmt::runtime(text), "lane l[1:0] (x, y);"), {.lanes = 2});
  expect_right(unit, 0);
  EXPECT_EQ(fingerprint(unit.lanes.at(0)), fingerprint(unit.lanes.at(1)));
  const ImportedRtl carrying =
      import_file("unit.v", fmt::format(fmt::runtime(text), "assign y = 3 * x + 40'h100001;"),
                  {.top = "unit", .lanes = 2});
  hazard_input(carrying, Hazard::Kind::History, "of lane 0");
  EXPECT_EQ(carrying.hazard->lane, 1);
}

TEST_F(ImportSystem, TheUpperBitsOfAWidePortAreNotDropped) {
  const char* text =
      "module unit(input [19:0] x, output [23:0] y); assign y = {{{}, 20'd3 * x + 20'd1}}; "
      "endmodule";
  expect_right(import_file("unit.v", fmt::format(fmt::runtime(text), "x[0] & ~x[0]")), 0);
  const ImportedRtl unit = import_file("unit.v", fmt::format(fmt::runtime(text), "x == 5"));
  EXPECT_EQ(Evaluator(unit.lanes.at(0))(5), (1 << 20) + 16);
}

TEST_F(ImportSystem, WhatCannotBeImportedIsNamedWithItsLine) {
  expect_undecided(import_unit("", "always @* if (x[0]) y = x;"), "a latch drives 'y'", "unit.v:2");
  expect_undecided(import_unit("", "wire [19:0] p;\nDSP48E1 dsp(.A(x), .P(p)); always @* y = p;"),
                   "'DSP48E1'", "unit.v:3");
  expect_undecided(import_unit("", "wire [19:0] p = x + (p >> 1); always @* y = p;"),
                   "a combinational loop", "unit.v:2");
  expect_undecided(
      import_unit("", "wire [19:0] p; assign p = 0; assign p = x + 1; always @* y = p;"),
      "more than one driver", "unit.v:2");
  const char* stages = "reg [19:0] p; always @(posedge clk) p <= x;\nalways @({}) y <= p;";
  expect_undecided(
      import_unit("input clk, clk2, ", fmt::format(fmt::runtime(stages), "posedge clk2"), {}),
      "two clocks", "unit.v:3");
  expect_undecided(import_unit("input clk, ", fmt::format(fmt::runtime(stages), "negedge clk")),
                   "both edges", "unit.v:3");
  expect_undecided(import_unit("input clk, ", fmt::format(fmt::runtime(stages), "posedge p[0]")),
                   "not the clock port", "unit.v:3");
  expect_undecided(import_unit("", "always @* y = x +;"), "cannot read", "unit.v:2");
}

TEST_F(ImportSystem, SystemVerilogIsReadOrANewerYosysIsAdvised) {
  const ImportedRtl unit = import_file("unit.sv", R"(
    module unit #(parameter type word_t = logic [19:0]) (input word_t x [2], output word_t y [2]);
      always_comb foreach (x[i]) y[i] = 3 * x[i] + 1;
    endmodule)",
                                       {.lanes = 2});
  if (run_process({"yosys", "-p", "help read_slang"}).out.find("--top") == std::string::npos) {
    return expect_undecided(unit, "A Yosys with read_slang", "unit.sv:2");
  }
  expect_right(unit, 0);
  EXPECT_EQ(unit.lanes.size(), 2U);
}

TEST_F(ImportSystem, VhdlHasItsGenericsItsBoundsAndItsLines) {
  const char* text = R"(library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
    entity Unit is generic (K : natural := 0);
      port (Clk : in std_logic; input : in unsigned(23 downto 4); output : out unsigned(31 downto 8)); end;
    architecture rtl of Unit is signal p : unsigned(19 downto 0); begin
      p <= resize(input * K + 1, 20) when rising_edge(Clk);
      output <= p & "1010" when {}(Clk);
    end;)";
  const UnitOptions options{
      .parameters = {"K=3"}, .input = "input", .output = "output(31 downto 12)"};
  expect_right(import_file("unit.vhd", fmt::format(fmt::runtime(text), "rising_edge"), options), 2);
  expect_undecided(
      import_file("unit.vhd", fmt::format(fmt::runtime(text), "falling_edge"), options),
      "both edges", "unit.vhd:6");
}

/// What the analysis needs to see through a unit.
TEST_F(ImportSystem, UsualIdiomsLeaveNoNeedlessNode) {
  const ImportedRtl unit = import_unit("", R"(
    wire signed [19:0] s = x - 20'h80000;
    wire [19:0] size = s[19] ? ~s + 1'b1 : s;
    wire [15:0] limited = |size[19:16] ? 16'hffff : size[15:0];
    reg [23:0] word;
    always @* case (limited[15:14]) 0: word = 24'h100f00; 1: word = 24'h200010; 2: word = 24'h300ff0; 3: word = 24'h380020; endcase
    wire [31:0] product = {{20{word[11]}}, word[11:0]} * {18'b0, limited[13:0]};
    always @* y = {word[23:12], 8'b0} + {{2{product[31]}}, product[31:14]};)");
  std::multiset<std::string> operations;
  for (const Node& node : unit.lanes.at(0).nodes()) {
    if (node.op != Op::Constant) operations.insert(name_of(node.op));
  }
  EXPECT_THAT(operations, testing::UnorderedElementsAre("input", "add", "abs", "clamp", "floor",
                                                        "slice", "lookup", "lookup", "mul", "floor",
                                                        "shift_left", "add", "cast"));
}

}  // namespace
}  // namespace expcert
