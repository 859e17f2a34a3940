#include <fmt/core.h>

#include <expcert/builder.hpp>

#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"
#include "tests/vectors/dump/error_lines.hpp"
#include "tests/vectors/rtl/back_ends.hpp"
#include "tests/vectors/rtl/bench_folder.hpp"
#include "vectors/rtl/rtl.hpp"

namespace expcert {
namespace {

using testing::HasSubstr;
using testing::Not;

/// y = a on five signed bits, with the vectors 1f, 00, 0a.
Graph wire_graph() {
  Builder b({true, 5, 0});
  return b.finish(b.input());
}
const std::vector<Code> kWireInputs{-1, 0, 10};

/// That unit, but with `lowest_bit` in y[0] when a is 0.
std::string wire_unit(const std::string& simulator, char lowest_bit) {
  if (simulator != "ghdl") {
    return fmt::format(
        "module exp_unit(input [4:0] a, output [4:0] y);\n"
        "  assign y = a == 0 ? 5'b0000{} : a;\nendmodule\n",
        lowest_bit);
  }
  return fmt::format(
      "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"
      "entity exp_unit is port (a : in signed(4 downto 0); y : out signed(4 downto 0)); end;\n"
      "architecture rtl of exp_unit is begin y <= \"0000{}\" when a = 0 else a; end;\n",
      lowest_bit);
}

void expect_pass(const ProcessResult& result) {
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, HasSubstr("PASS: all 3 outputs"));
}

void expect_failure(const ProcessResult& result, const std::string& message) {
  EXPECT_NE(result.status, 0) << message;
  EXPECT_THAT(result.out + result.err, HasSubstr(message));
  EXPECT_THAT(result.out, Not(HasSubstr("PASS")));
}

/// Spoils each vector file in each way, and expects `simulate` to say so.
void expect_bad_files_fail(const BenchFolder& bench,
                           const std::function<ProcessResult()>& simulate) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"1f\n01\n0a\n", "1 of 3 outputs are wrong"},
      {"", " has 0 of 3 vectors"},
      {"1f\n00\n", " has 2 of 3 vectors"},
      {"1f\n00\n0a\n0a\n", " has more than 3 vectors"},
      {"1f\n0x\n0a\n", ", line 2: not a word"},
      {"1f\n00\n0", ", line 3: not a word"},
      {"3f\n00\n0a\n", ", line 1: not a word"}};
  for (const std::string file : {"inputs.mem", "expected.mem"}) {
    for (const auto& [text, message] : faults) {
      bench.write(file, text);
      expect_failure(simulate(), message.starts_with('1') ? message : file + message);
    }
    std::filesystem::remove(bench.path() / file);
    expect_failure(simulate(), "cannot open");
    bench.write(file, "1F\r\n00\r\n0A\r\n\r\n");
    expect_pass(simulate());
  }
}

/// Icarus and GHDL compile in no time, so they get more cases than Verilator.
class TestbenchSystem : public testing::TestWithParam<std::string> {
 protected:
  static bool is_vhdl() { return GetParam() == "ghdl"; }

  static std::string pipeline(int latency) {
    return write_rtl(wire_graph(), is_vhdl() ? Language::Vhdl : Language::Verilog,
                     {.latency = latency});
  }

  static ProcessResult run(const TestbenchOptions& options, const std::string& source) {
    return BenchFolder(wire_graph(), kWireInputs, options).run(GetParam(), source);
  }

  static std::string edited(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
  }
};

INSTANTIATE_TEST_SUITE_P(, TestbenchSystem, testing::Values("iverilog", "ghdl"));

TEST_P(TestbenchSystem, FailsOnAWrongOrUnknownBit) {
  expect_pass(run({}, wire_unit(GetParam(), '0')));
  for (const char bit : {'1', 'X', 'Z'}) {
    expect_failure(run({}, wire_unit(GetParam(), bit)), "line 2: input 00, expected 00, actual 0");
  }
}

TEST_P(TestbenchSystem, FailsOnABadVectorFile) {
  const BenchFolder bench(wire_graph(), kWireInputs, {});
  const std::string unit = wire_unit(GetParam(), '0');
  bench.write("unit", unit);
  // Without run.sh, so that the status is the simulator's own.
  std::vector<std::string> command{"vvp", "a.out"};
  if (is_vhdl()) {
    command = {"ghdl", "-c", "--std=08", "unit", "testbench.vhd", "-r", "expcert_testbench"};
  } else {
    output_of_tool({"iverilog", "-g2005", "testbench.v", "unit"}, bench.path());
  }
  expect_bad_files_fail(bench, [&] { return run_process(command, {.folder = bench.path()}); });

  bench.write("expected.mem", "");
  expect_failure(bench.run(GetParam(), unit), "expected.mem has 0 of 3");
}

TEST_P(TestbenchSystem, FailsOnAnotherLatency) {
  expect_pass(run({.latency = 2}, pipeline(2)));
  expect_failure(run({.latency = 2}, pipeline(3)), "valid is not high");
  expect_failure(run({.latency = 2}, pipeline(1)), "valid is not low");
  for (const int latency : {1, 3}) {
    expect_failure(run({.latency = 2, .out_valid_port = ""}, pipeline(latency)),
                   "outputs are wrong");
  }
}

/// Two stages of y = a. They move when `moves` holds, and the second takes data when `loads` does.
std::string staged_unit(bool vhdl, const std::string& moves, const std::string& loads,
                        const std::string& valid = "v2") {
  if (!vhdl) {
    return fmt::format(
        "module exp_unit(input clk, rst, in_valid, output in_ready, output out_valid,\n"
        "  input out_ready, input [4:0] a, output reg [4:0] y);\n"
        "  reg v1, v2; reg [4:0] a1; wire empty = !v2, one = 1;\n"
        "  assign in_ready = {0}, out_valid = {2};\n"
        "  always @(posedge clk) begin\n"
        "    if (in_ready) begin v1 <= in_valid; v2 <= v1; a1 <= a; end\n"
        "    if ({1}) y <= a1;\n"
        "    if (rst) {{v1, v2}} <= 0;\n  end\nendmodule\n",
        moves, loads, valid);
  }
  const auto spelled = [](std::string text) {
    for (const auto& [sign, word] : {std::pair{'|', "or"}, {'&', "and"}}) {
      if (text.find(sign) != text.npos) text.replace(text.find(sign), 1, word);
    }
    return text;
  };
  return fmt::format(
      "library ieee; use ieee.std_logic_1164.all;\n"
      "entity exp_unit is port (clk, rst, in_valid : in std_logic; out_ready : in std_logic := "
      "'1';\n"
      "  in_ready, out_valid : out std_logic; a : in std_logic_vector(4 downto 0);\n"
      "  y : out std_logic_vector(4 downto 0)); end;\n"
      "architecture rtl of exp_unit is signal v1, v2, empty, one : std_logic;\n"
      "  signal a1 : std_logic_vector(4 downto 0);\nbegin\n"
      "  empty <= not v2; one <= '1'; in_ready <= {0}; out_valid <= {2};\n"
      "  process (clk) begin if rising_edge(clk) then\n"
      "    if in_ready then v1 <= in_valid; v2 <= v1; a1 <= a; end if;\n"
      "    if {1} then y <= a1; end if;\n"
      "    if rst then v1 <= '0'; v2 <= '0'; end if;\n  end if; end process;\nend;\n",
      spelled(moves), spelled(loads), spelled(valid));
}

std::vector<Code> many_wire_inputs() {
  std::vector<Code> inputs(200);
  for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i] = Code{i * 7 % 32} - 16;
  return inputs;
}

const TestbenchOptions kStreamOptions{.in_ready_port = "in_ready", .out_ready_port = "out_ready"};

TEST_P(TestbenchSystem, LeavesGapsBetweenInputs) {
  const BenchFolder bench(wire_graph(), many_wire_inputs(), {.latency = 2});
  EXPECT_EQ(bench.run(GetParam(), staged_unit(is_vhdl(), "one", "v1")).status, 0);
  expect_failure(bench.run(GetParam(), staged_unit(is_vhdl(), "one", "in_valid")), "are wrong");
}

TEST_P(TestbenchSystem, StallsAStream) {
  const BenchFolder bench(wire_graph(), many_wire_inputs(), kStreamOptions);
  const auto run_with = [&](const char* moves, const char* loads, const char* valid = "v2") {
    return bench.run(GetParam(), staged_unit(is_vhdl(), moves, loads, valid));
  };
  const ProcessResult right = run_with("out_ready | empty", "in_ready");
  EXPECT_EQ(right.status, 0) << right.out << right.err;
  expect_failure(run_with("one", "in_ready"), "does not hold during a stall");
  expect_failure(run_with("out_ready | empty", "one"), "does not hold during a stall");
  expect_failure(run_with("out_ready | empty", "in_ready", "v2 & out_ready"), "must not wait");
  expect_failure(run_with("out_ready | empty", "in_ready", "one"), "no output is due");
}

TEST(VerilatorTestbenchSystem, PassesAStream) {
  const BenchFolder bench(wire_graph(), kWireInputs, kStreamOptions);
  expect_pass(bench.run("verilator", staged_unit(false, "out_ready | empty", "in_ready")));
}

TEST_P(TestbenchSystem, FailsIfTheUnitEndsTheSimulation) {
  const std::string unit = wire_unit(GetParam(), '0');
  const std::string stopping = is_vhdl() ? edited(unit, "begin", "begin std.env.finish;")
                                         : edited(unit, "endmodule", "initial $finish; endmodule");
  expect_failure(run({}, stopping), "did not pass");
}

TEST_P(TestbenchSystem, FailsIfTheUnitReportsAnError) {
  const std::string unit = wire_unit(GetParam(), '0');
  const std::string complaining =
      is_vhdl()
          ? edited(unit, "begin", "begin assert a /= 10 report \"overflow\";")
          : edited(unit, "endmodule", "always @(a) if (a == 10) $error(\"overflow\"); endmodule");
  expect_failure(run({}, complaining), "overflow");
}

TEST_P(TestbenchSystem, TakesTheUsersNames) {
  // Each name is a keyword of the other language.
  const TestbenchOptions options{.module = is_vhdl() ? "always" : "process",
                                 .input_port = is_vhdl() ? "input" : "in",
                                 .output_port = is_vhdl() ? "output" : "out",
                                 .latency = 1,
                                 .clock_port = "ck",
                                 .reset_port = "rst_n",
                                 .reset_active_low = true,
                                 .in_valid_port = "",
                                 .out_valid_port = ""};
  const std::string verilog =
      "module process(input ck, rst_n, input [4:0] in, output reg [4:0] out);\n"
      "  always @(posedge ck) out <= rst_n ? in : 0;\nendmodule\n";
  const std::string vhdl =
      "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"
      "entity always is port (ck, rst_n : in std_logic; input : in unsigned(4 downto 0);\n"
      "  output : out unsigned(4 downto 0)); end;\n"
      "architecture rtl of always is begin output <= input and rst_n when rising_edge(ck); end;\n";
  expect_pass(run(options, is_vhdl() ? vhdl : verilog));
  EXPECT_EQ(run({}, is_vhdl() ? vhdl : verilog).status, 2);
}

TEST_P(TestbenchSystem, JudgesAccuracyBetweenSignedLimits) {
  const BenchFolder bench(wire_graph(), kWireInputs, {.accuracy_only = true});
  const auto judged = [&](const char* lowest, const char* highest, char bit) {
    bench.write("lowest.mem", fmt::format("1e\n{}\n0a\n", lowest));
    bench.write("highest.mem", fmt::format("01\n{}\n0a\n", highest));
    return bench.run(GetParam(), wire_unit(GetParam(), bit));
  };
  expect_pass(judged("1f", "01", '1'));
  expect_failure(judged("1f", "01", 'X'), "1 of 3");
  expect_failure(judged("1f", "00", '1'), "1 of 3");
  expect_failure(judged("01", "02", '0'), "1 of 3");
}

TEST(VerilatorTestbenchSystem, PassesAPipeline) {
  const BenchFolder bench(wire_graph(), kWireInputs, {.latency = 2});
  expect_pass(bench.run("verilator", write_rtl(wire_graph(), Language::Verilog, {.latency = 2})));
}

TEST(VerilatorTestbenchSystem, FailsOnAnXWhereZeroIsRight) {
  const BenchFolder bench(wire_graph(), kWireInputs, {});
  expect_failure(bench.run("verilator", wire_unit("verilator", 'X')), "1 of 3 outputs are wrong");
}

TEST(VerilatorTestbenchSystem, FailsOnABadVectorFile) {
  const BenchFolder bench(wire_graph(), kWireInputs, {});
  const ScratchFolder build;
  std::filesystem::copy(bench.path() / "testbench.v", build.path());
  write_file(build / "exp_unit.v", wire_unit("verilator", '0'));
  output_of_tool({"verilator", "--binary", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0",
                  "testbench.v", "exp_unit.v"},
                 build.path());
  expect_bad_files_fail(
      bench, [&] { return run_process({build / "obj_dir/Vtestbench"}, {.folder = bench.path()}); });
}

TEST(TestbenchScriptSystem, IsCleanShellAndNamesBadUsage) {
  const BenchFolder bench(wire_graph(), kWireInputs, {});
  EXPECT_NO_THROW(output_of_tool({"shellcheck", "run.sh"}, bench.path()));
  const ProcessResult unknown = bench.run("spice", "");
  EXPECT_EQ(unknown.status, 2);
  EXPECT_THAT(unknown.err, HasSubstr("unknown simulator"));
  EXPECT_EQ(run_process({"sh", bench.path() / "run.sh", "ghdl"}).status, 2);
  EXPECT_EQ(run_process({"sh", bench.path() / "run.sh", "ghdl", "absent.vhd"}).status, 2);
}

TEST(TestbenchScriptSystem, JudgesEachLineOfTheTableAsCheckDoes) {
  const BenchFolder bench(wire_graph(), kWireInputs, {});
  const auto printing = [&](const std::string& lines) {
    std::string unit = "module exp_unit(input [4:0] a, output [4:0] y);\n assign y = a;\n";
    unit += "initial $display(\"";
    for (const char c : lines) unit += fmt::format("\\{:03o}", c) + (c == '%' ? "%" : "");
    return bench.run("iverilog", unit + "\");\nendmodule\n");
  };
  expect_pass(printing(join(kHarmlessLines, "\n") + "\n"));
  for (const std::string& line : kErrorLines) EXPECT_EQ(printing(line).status, 1) << line;
}

TEST(Testbench, RefusesBadOptions) {
  const auto writing = [](const TestbenchOptions& options) {
    return [=] { testbench_files(options); };
  };
  EXPECT_THAT(writing({.count = 0}), refuses("from 1 to"));
  EXPECT_THAT(writing({.count = Code{1} << 31}), refuses("from 1 to"));
  EXPECT_THAT(writing({.count = 1, .module = "u\nrm x"}), refuses("not an identifier"));
  EXPECT_THAT(writing({.count = 1, .module = "expcert_testbench"}), refuses("rename"));
  EXPECT_THAT(writing({.count = 1, .input_port = "y"}), refuses("two ports"));
  EXPECT_THAT(writing({.count = 1, .in_valid_port = "", .out_ready_port = "r"}),
              refuses("both sides"));
  EXPECT_THAT(writing({.count = 1, .latency = -1}), refuses("latency"));
  EXPECT_THAT(writing({.count = 1, .latency = 1, .clock_port = ""}), refuses("clock port"));
}

}  // namespace
}  // namespace expcert
