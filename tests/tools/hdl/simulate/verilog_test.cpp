#include "tests/tools/hdl/simulate/rtl_support.hpp"

namespace expcert {
namespace {

TEST_F(VerilogUnitSystem, PassesCombinationalUnits) {
  EXPECT_THAT(verify_module(kPlainPorts, "assign y = rom[a];"), passes("no clock"));
  EXPECT_THAT(
      verify_module(
          "p, q, clk",
          "input [7:0] p; input clk; output reg [7:0] q; reg bit; always @* q = #1 rom[p];"),
      passes("0 cycles"));
  EXPECT_THAT(verify_module(kPlainPorts, "assign y = rom[a] ^ (a == 77);"), fails("1 of 256"));
}

TEST_F(VerilogUnitSystem, MeasuresTheLatencyAndHoldsEnablesOn) {
  const std::string ports =
      "input i_clk, i_rst_n, ce, stall, input [7:0] i_x, output reg [7:0] o_y, output [7:0] debug";
  const std::string body = R"(reg [7:0] p, q;
    always @(posedge i_clk) if (!i_rst_n) o_y <= 0; else if (ce && !stall) {p, q, o_y} <= {i_x, rom[p], q};)";
  EXPECT_THAT(verify_module(ports, body), passes("3 cycles (measured)"));
  EXPECT_THAT(verify_module(ports, body, {"--latency", "2"}), fails("latency shift"));
  EXPECT_THAT(verify_module(kClockedPorts, "always @(negedge clk) y <= rom[a];"),
              passes("1 cycle"));
}

TEST_F(VerilogUnitSystem, FindsTheLevelOfAResetThatItsNameHides) {
  const std::string body = "always @(posedge clk) y <= reset ? rom[a] : 0;";
  EXPECT_THAT(verify_module("input reset, " + kClockedPorts, body), passes("taken as active low"));
  EXPECT_THAT(verify_module("input reset, " + kClockedPorts, body, {"--reset-active", "high"}),
              fails("never changes"));
}

TEST_F(VerilogUnitSystem, AStageOutOfStepFailsUnlessInputsAreHeld) {
  const std::string body =
      "reg [3:0] high; always @(posedge clk) {high, y} <= {a[7:4], rom[{high, a[3:0]}]};";
  EXPECT_THAT(verify_module(kClockedPorts, body), fails("--hold 6"));
  EXPECT_THAT(verify_module(kClockedPorts, body, {"--hold", "6"}), passes("every 6 cycles"));
}

TEST_F(VerilogUnitSystem, DrivesValidWithGaps) {
  const auto stage = [](const std::string& valid) {
    return "always @(posedge clk) begin data_o <= rom[data_i]; valid_o <= " + valid + "; end";
  };
  EXPECT_THAT(verify_module(kValidPorts, stage("!rst && valid_i")), passes("a stream with gaps"));
  EXPECT_THAT(verify_module(kValidPorts, stage("0")), fails("it marked 0 outputs valid for"));
  EXPECT_THAT(verify_module(kValidPorts, stage("!rst")), fails("more outputs valid"));
  EXPECT_THAT(verify_module(kValidPorts, stage("valid_o | valid_i")), fails("is X"));
  EXPECT_THAT(verify_module(kValidPorts, stage("!rst && valid_i && data_i != 99")),
              fails("'valid_o' did not come"));
}

TEST_F(VerilogUnitSystem, AppliesBackPressure) {
  EXPECT_THAT(
      verify_module(kStreamPorts,
                    "assign s_axis_tready = !m_axis_tvalid || m_axis_tready;" + kStreamStage),
      passes("back-pressure"));
  EXPECT_THAT(verify_module(kStreamPorts, "assign s_axis_tready = 1;" + kStreamStage),
              fails("changed during a stall"));
  EXPECT_THAT(verify_module(kStreamPorts, "assign s_axis_tready = 0;" + kStreamStage),
              fails("did not come within"));
}

TEST_F(VerilogUnitSystem, StallsForLongWithAFullPipeline) {
  const std::string body = R"(
    reg [7:0] pipe [0:7], fifo [0:`DEPTH - 1], full; integer head, tail, i;
    assign s_axis_tready = m_axis_tready && head - tail < 2;
    always @* {m_axis_tvalid, m_axis_tdata} = {head != tail, 8'b0, fifo[tail % `DEPTH]};
    always @(posedge aclk)
      if (!aresetn) {head, tail, full} <= 0;
      else begin
        full <= {full, s_axis_tvalid && s_axis_tready};
        pipe[0] <= rom[s_axis_tdata[7:0]];
        for (i = 1; i < 8; i = i + 1) pipe[i] <= pipe[i - 1];
        if (full[7]) begin fifo[head % `DEPTH] <= pipe[7]; head <= head + 1; end
        if (m_axis_tvalid && m_axis_tready) tail <= tail + 1;
      end)";
  EXPECT_THAT(verify_module(kStreamPorts, body, {"--define", "DEPTH=10", "--lanes", "1"}),
              passes());
  EXPECT_THAT(verify_module(kStreamPorts, body, {"--define", "DEPTH=8", "--lanes", "1"}),
              fails("changed during a stall"));
}

TEST_F(VerilogUnitSystem, FindsAWordThatIsDroppedAfterALongStall) {
  const std::string body = kStreamStage + R"(
    else if (waited == 100) m_axis_tvalid <= 0;
    always @(posedge aclk) waited <= s_axis_tready ? 0 : waited + 1;
    assign s_axis_tready = !m_axis_tvalid || m_axis_tready;)";
  for (const char* simulator : {"icarus", "verilator"}) {
    EXPECT_THAT(verify_module(kStreamPorts, "reg [7:0] waited;" + body, {"--simulator", simulator}),
                fails("fell during a stall"));
  }
}

TEST_F(VerilogUnitSystem, APipelineIsNotHeldBecauseItsValidIsCalledDone) {
  const std::string ports = "input in_valid, output reg done, " + kClockedPorts;
  const auto stages = [](const std::string& index) {
    return "reg [7:0] b; reg v; always @(posedge clk) {b, v, done, y} <= {a, in_valid, v, rom[" +
           index + "]};";
  };
  EXPECT_THAT(verify_module(ports, stages("b")), passes("a stream"));
  EXPECT_THAT(verify_module(ports, stages("{b[7:4], a[3:0]}")), fails("differ"));
}

TEST_F(VerilogUnitSystem, AValidThatIsStuckHighFailsAtAGivenLatency) {
  const std::string body =
      "always @(posedge clk) {valid_o, data_o} <= {valid_i || `STUCK, rom[data_i]};";
  EXPECT_THAT(verify_module(kValidPorts, body, {"--latency", "1", "--define", "STUCK=0"}),
              passes());
  EXPECT_THAT(verify_module(kValidPorts, body, {"--latency", "1", "--define", "STUCK=1"}),
              fails("before any input"));
}

TEST_F(VerilogUnitSystem, TheOrderOfFilesNeverChoosesAModuleOrATable) {
  const std::string right = module(kPlainPorts, "assign y = rom[a];");
  const std::string wrong = add("wrong.v", module(kPlainPorts, "assign y = ~rom[a];"));
  EXPECT_THAT(verify("right.v", right, {wrong}), is_refused("Duplicate declaration"));

  const std::string other = add("new/unit.v", right);
  add("new/table.vh", "reg [7:0] rom [0:255];\n");
  EXPECT_THAT(verify("spare.v", "module spare; endmodule", {other, "--top", "unit"}),
              is_refused("'table.vh', which may be"));
}

TEST_F(VerilogUnitSystem, NamesEveryFileThatTheVerdictRestsOn) {
  add("inc/outer.vh", "`include \"inner.vh\"\n");
  add("inc/inner.vh", "reg [7:0] rom [0:255], spare [0:0];\n");
  add("tables/tanh.mem", read_file(folder_ / "tanh.hex", 4096));
  add("spare.mem", "00\n");
  const std::string text = "module unit #(parameter DIR = \"tables\") (" + kPlainPorts + R"();
    `include "inc/outer.vh"
    initial begin $readmemh({DIR, "/tanh.mem"}, rom); $readmemh(`SPARE, spare); end
    assign y = rom[a]; endmodule)";
  EXPECT_THAT(verify("unit.v", text, {"--define", "SPARE=\"spare.mem\"", "--json"}),
              testing::AllOf(ends_as("0 ", "inner.vh"), testing::HasSubstr("tanh.mem"),
                             testing::HasSubstr("spare.mem")));
}

TEST_F(VerilogUnitSystem, WaitsForUnitsOfSeveralCycles) {
  const auto counting = [](const std::string& start, const std::string& more) {
    return "reg [3:0] left; always @(posedge clk) if (rst) left <= 0; else if (left) begin left <= "
           "left - 1;"
           "if (left == 1) y <= rom[a]; end else if (" +
           start + ") left <= 2 + a[1:0];" + more;
  };
  const std::string ports = "input rst, " + kClockedPorts;
  EXPECT_THAT(verify_module("input start, output reg done, " + ports,
                            counting("start", "always @(posedge clk) done <= left == 1;")),
              passes("one input at a time"));
  for (const char* ready : {"assign ready = left == 0;",
                            "reg r; always @(posedge clk) r <= left == 1; assign ready = r;"}) {
    EXPECT_THAT(verify_module("input start, output ready, " + ports, counting("start", ready)),
                passes("output valid ready"));
  }
  EXPECT_THAT(
      verify_module("input en, output busy, " + ports, counting("en", "assign busy = left != 0;")),
      passes("one input at a time"));
  EXPECT_THAT(verify_module("input in_valid, output reg out_valid, " + ports,
                            counting("in_valid", "always @(posedge clk) out_valid <= left == 1;")),
              passes("model's and are within 1 ulp, given one input at a time"));
  EXPECT_THAT(verify_module("input start, " + ports, counting("start", "")), passes("6 cycles"));
  EXPECT_THAT(
      verify_module("input start, output done, " + ports, counting("start", "assign done = 0;")),
      fails("'done' did not come"));
}

TEST_F(VerilogUnitSystem, ChecksTheUpperBitsOfAWidePort) {
  const std::string ports = "input [69:0] a, output [69:0] y";
  EXPECT_THAT(verify_module(ports, "assign y = $signed(rom[a[7:0]]);"), passes("70 bits for 8"));
  EXPECT_THAT(verify_module(ports, "assign y = rom[a[7:0]];"), passes());
  EXPECT_THAT(verify_module(ports, "assign y = {a == 5, 61'b0, rom[a[7:0]]};"), fails("1 of 256"));
  EXPECT_THAT(verify_module(ports, "assign y[7:0] = rom[a[7:0]];"), fails("256 of them X"));
  EXPECT_THAT(verify_module("input [6:0] a, output [7:0] y", "assign y = rom[a];"),
              is_refused("too few"));
}

TEST_F(VerilogUnitSystem, TakesIncludesMacrosParametersAndTies) {
  add("other dir/offset.vh", "`define OFFSET (`BASE + STEP + mode)\n");
  add("other dir/look_up.v",
      "module look_up #(parameter F = \"\") (input [7:0] i, output [7:0] o);\n"
      "reg [7:0] m [0:255]; initial $readmemh(F, m); assign o = m[i]; endmodule\n");
  const std::string text =
      "\xEF\xBB\xBF`include \"offset.vh\"\r\nmodule unit #(parameter W = 4, STEP = 0, FILE = "
      "\"\")\r\n"
      "(input [W-1:0] a, input [1:0] mode, output [W-1:0] y); wire [7:0] i = a + "
      "`OFFSET;\r\nlook_up #(FILE) l (i, y); endmodule";
  std::vector<std::string> flags{"--include", (folder_ / "other dir").string(),
                                 "--define",  "BASE=250",
                                 "--param",   "W=8",
                                 "--param",   "STEP=4",
                                 "--param",   "FILE=tanh.hex"};
  EXPECT_THAT(verify("unit.v", text, flags), is_refused("--tie mode=VALUE"));
  flags.insert(flags.end(), {"--tie", "mode=2"});
  EXPECT_THAT(verify("unit.v", text, flags), passes("mode held at 2"));
  flags.emplace_back("--json");
  EXPECT_THAT(verify("unit.v", text, flags),
              testing::ContainsRegex("offset.vh.*tanh.hex.*look_up.v"));
  flags.insert(flags.end(), {"--param", "WIDHT=8"});
  EXPECT_THAT(verify("unit.v", text, flags), is_refused("WIDHT"));
}

TEST_F(VerilogUnitSystem, AsksWhereThePortsLeaveADoubt) {
  const std::string ports = "input [7:0] a, output [7:0] p, q";
  EXPECT_THAT(verify_module(ports, "assign p = 0, q = rom[a];"), is_refused("--output"));
  EXPECT_THAT(verify_module(ports, "assign p = 0, q = rom[a];", {"--output", "q"}),
              passes("p not read"));
  EXPECT_THAT(verify_module(kPlainPorts, "", {"--top", "<b>unti"}),
              is_refused("did you mean 'unit'"));
  EXPECT_THAT(verify_module(kPlainPorts, "assign y = ;"), is_refused("my \"unit\".sv:3"));
}

TEST_F(VerilogUnitSystem, ASimulationThatGoesWrongNeverPasses) {
  const auto on_input = [&](const std::string& action, const std::vector<std::string>& flags = {}) {
    return verify_module(kPlainPorts, "assign y = rom[a]; always @(a) if (a == 99) " + action,
                         flags);
  };
  EXPECT_THAT(on_input("$finish;"), is_undecided("stopped early"));
  EXPECT_THAT(on_input("$stop;"), is_undecided("stopped early"));
  EXPECT_THAT(on_input("$error(\"overflow\");"), fails("overflow"));
  EXPECT_THAT(on_input("begin $write(\"a: \"); $error(\"count: 0\"); end"), fails("count: 0"));
  EXPECT_THAT(on_input("$display(\"error term = 0\");"), passes());
  for (const std::string text : {"Error in stage 2", "** error - overflow", "UVM_ERROR @ 5"}) {
    EXPECT_THAT(on_input("$display(\"" + text + "\");"), fails(text));
  }
  EXPECT_THAT(on_input("while (a) ;", {"--timeout", "2"}), is_undecided("time ran out"));
  EXPECT_THAT(verify_module(kPlainPorts, "assign y = a == 99 ? 8'bx : rom[a];"),
              fails("1 of them X"));
  std::filesystem::remove(folder_ / "tanh.hex");
  EXPECT_THAT(on_input(";"), is_refused("cannot load a file"));
}

TEST_F(VerilogUnitSystem, VerilatorTakesUntidySystemVerilog) {
  const std::string package =
      add("pkg.sv",
          "package pkg; typedef struct packed { logic [7:0] hi, lo; } pair_t;\n"
          "function automatic logic [7:0] low(pair_t p); pair_t q = '{hi: 0, lo: p.lo}; return "
          "q.lo; endfunction endpackage\n");
  const std::string body =
      "/* verilator lint_off WIDTHEXPAND */ /* verilator lint_off UNUSEDGENVAR */\n"
      "import pkg::*; wire [3:0] narrow = low(s_axis_tdata); assign s_axis_tready = !m_axis_tvalid "
      "|| m_axis_tready;";
  EXPECT_THAT(verify_module(kStreamPorts, body + kStreamStage, {package}), passes("Verilator"));
}

TEST_F(VerilogUnitSystem, VerilatorDoesNotHideAnUnknown) {
  // The right outputs are 0 at input 0, and end in a 1 bit at the other.
  const std::string body =
      "reg never; assign y = a == 0 ? {7'b0, 1'bx} : rom[a] == 127 && a == 127 ? {7'h3f, never} : "
      "a == 5 ? 8'bz : rom[a];";
  EXPECT_THAT(verify_module(kPlainPorts, body, {"--simulator", "verilator"}), fails("3 of 256"));
}

TEST_F(VerilogUnitSystem, VerilatorShowsEveryUnknownBitBeyondTheFourStateSample) {
  std::string bit;
  for (int site = 1; site <= 16; ++site) bit += fmt::format("a == {} ? 1'bx : ", 7919 * site);
  const std::string unit = add(
      "unit.v", module("input [16:0] a, output [7:0] y", "assign y = {7'd0, " + bit + "1'b0};"));
  const std::string toml =
      "architecture = 'external'\nin_int_bits = 4\nin_frac_bits = 13\nout_int_bits = 1\n"
      "out_frac_bits = 7\nbound_ulps = 300\n";
  EXPECT_THAT(run_expcert({"verify-rtl", add("unit.toml", toml), unit}).out,
              testing::HasSubstr("16 of them X"));
}

TEST_F(VerilogUnitSystem, JudgesAnExternalUnitByItsAccuracy) {
  const std::string unit =
      add("unit.v", module(kPlainPorts, "assign y = rom[a] + (a == 3 ? 2 : 0);"));
  const Config ports = design_of("tanh-8").config();
  std::string toml = "architecture = \"external\"\nfunction = \"tanh\"\n";
  for (const char* key : {"in_int_bits", "in_frac_bits", "out_int_bits", "out_frac_bits"})
    toml += fmt::format("{} = {}\n", key, ports.text(key));
  for (const auto& [bound, status] : {std::pair{"3", 0}, {"1", 1}}) {
    const ProcessResult result = run_expcert({"verify-rtl", add("unit.toml", toml), unit,
                                              "--accuracy-only", "--bound", bound, "--json"});
    ASSERT_EQ(result.status, status) << result.err;
    EXPECT_EQ(Json::parse(result.out)["worst"]["input"], "3");
  }
}

TEST_F(VerilogUnitSystem, RunsDirectedAndRandomInputsPastTheLimit) {
  EXPECT_THAT(verify_module(kPlainPorts, "assign y = rom[a];",
                            {"--exhaustive-bits", "7", "--samples", "50"}),
              ends_as("0 pass", "directed and 50 random inputs"));
}

Json verify_paper_unit(const std::vector<std::string>& flags, int status) {
  std::vector<std::string> words{
      "verify-rtl", "paper-fixed", source_path("tests/tools/hdl/simulate/paper_unit.v"),
      "--top",      "paper_unit",  "--json"};
  words.insert(words.end(), flags.begin(), flags.end());
  const ProcessResult result = run_expcert(words);
  EXPECT_EQ(result.status, status) << result.out << result.err;
  return Json::parse(result.out);
}

TEST(PaperUnitSystem, PassesOnEveryInput) {
  const Json json = verify_paper_unit({}, 0);
  EXPECT_EQ(json["verdict"], "pass");
  EXPECT_EQ(json["checked"], 1 << 21);
  EXPECT_EQ(json["exhaustive"], true);
  EXPECT_EQ(json["worst"]["input"], std::to_string(0x14401));
  EXPECT_THAT(json["method"]["four_state_run"].get<std::string>(), testing::StartsWith("Icarus"));
  EXPECT_THAT(json["files"][1]["path"].get<std::string>(),
              testing::EndsWith("paper_unit_tables.hex"));
}

TEST(PaperUnitSystem, AFaultOnOneInputIsFound) {
  const Json json = verify_paper_unit({"--define", "FAULT_AT=345678"}, 1);
  EXPECT_EQ(json["mismatches"], 1);
  EXPECT_EQ(json["failures"][0]["input"], "345678");
}

}  // namespace
}  // namespace expcert
