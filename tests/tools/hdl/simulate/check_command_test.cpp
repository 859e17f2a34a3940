#include "reference/support/sha256.hpp"
#include "tests/tools/hdl/simulate/rtl_support.hpp"

namespace expcert {
namespace {

using CheckCommandSystem = UserRtl;

TEST_F(CheckCommandSystem, ReadsWhatIcarusWrites) {
  const std::string vectors = (folder_ / "golden").string();
  ASSERT_EQ(run_expcert({"vectors", "tanh-8", "--inputs", "exhaustive", "--format", "mem", "--out",
                         vectors})
                .status,
            0);
  add("tb.v", R"(module tb;
    `include "table.vh"
    reg clk = 0; reg signed [7:0] a, y; reg [7:0] outputs [0:255]; integer i;
    always @(posedge clk) y <= rom[a[7:0]];
    initial begin
      $dumpfile("waves.vcd"); $dumpvars;
      for (i = 0; i < 256; i = i + 1) begin
        a = i - 128; #5 clk = 1; #5 clk = 0;
        outputs[i] = y; $display("%t a=%d y=%h", $time, a, y);
      end
      $writememh("outputs.hex", outputs); $writememb("outputs.bin", outputs); #5 $finish;
    end endmodule)");
  ASSERT_EQ(run_process({"iverilog", "-o", "tb.vvp", "tb.v"}, {.folder = folder_}).status, 0);
  add("run.log", run_process({"vvp", "tb.vvp"}, {.folder = folder_}).out);
  ASSERT_EQ(run_process({"vcd2fst", "waves.vcd", "waves.fst"}, {.folder = folder_}).status, 0);
  for (const std::string name :
       {"run.log", "outputs.hex", "outputs.bin", "waves.vcd", "waves.fst"}) {
    const ProcessResult result =
        run_expcert({"check", "tanh-8", folder_ / name, "--vectors", vectors, "--json", "--latency",
                     name.starts_with("waves") ? "1" : "0"});
    ASSERT_EQ(result.status, 0) << name << result.out << result.err;
    const Json json = Json::parse(result.out);
    EXPECT_EQ(json["checked"], 256) << name;
    EXPECT_EQ(json["coverage"], 1.0) << name;
    EXPECT_EQ(json["files"][0]["sha256"], sha256_of_file(folder_ / name));
  }
  EXPECT_EQ(run_expcert({"check", "tanh-8", folder_ / "waves.fst"}).status, 1);
  std::filesystem::resize_file(folder_ / "waves.fst", 400);
  EXPECT_THAT(run_expcert({"check", "tanh-8", folder_ / "waves.fst"}).err,
              testing::HasSubstr("cannot read the FST"));
  EXPECT_THAT(run_expcert({"check", "tanh-8", folder_ / "outputs.hex", "--inputs",
                           folder_ / "golden/inputs.mem", "--range", "0:1"})
                  .out,
              testing::StartsWith("pass: all 32 outputs"));
}

TEST_F(CheckCommandSystem, ReadsAPipe) {
  const ProcessResult result = run_process(
      {"sh", "-c",
       R"("$0" vectors faithful-12 --inputs exhaustive --format testfloat --out - | "$0" check faithful-12 -)",
       program_path()});
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, testing::HasSubstr("every input (131,072)"));
}

TEST_F(CheckCommandSystem, ReadsItsOwnColumnsOfNodesAndLimits) {
  for (const std::string preset : {"tanh-8", "sigmoid-8", "faithful-8"}) {
    ASSERT_EQ(run_expcert({"vectors", preset, "--inputs", "exhaustive", "--format", "csv",
                           "--nodes", "--admissible", "--out", folder_ / preset})
                  .status,
              0);
    const ProcessResult result = run_expcert({"check", preset, folder_ / preset / "vectors.csv"});
    EXPECT_EQ(result.status, 0) << preset << result.err;
  }
}

TEST_F(CheckCommandSystem, ExitsWithTheVerdict) {
  const ProcessResult wrong = run_expcert(
      {"check", "paper-fixed", add("wrong.csv", "input,output\n0x14401,36968\n"), "--json"});
  EXPECT_EQ(wrong.status, 1);
  EXPECT_EQ(Json::parse(wrong.out)["failures"][0],
            Json({{"input", "82945"}, {"expected", "36967"}, {"actual", "36968"}, {"at", 2}}));
  const ProcessResult measured =
      run_expcert({"check", "paper-fixed", folder_ / "wrong.csv", "--accuracy-only"});
  EXPECT_THAT(measured.out, testing::StartsWith("pass: no bound was set"));
  for (const std::filesystem::path& dump :
       {folder_ / "missing", folder_, std::filesystem::path("-")}) {
    EXPECT_EQ(run_expcert({"check", "paper-fixed", dump}).status, 2) << dump;
  }
}

}  // namespace
}  // namespace expcert
