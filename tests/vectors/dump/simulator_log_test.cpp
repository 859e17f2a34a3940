// Logs in the manner of commercial simulators, and --pattern.

#include "tests/vectors/dump/dump_support.hpp"

namespace expcert {
namespace {

/// In `above` and `below`, {0} is a month.
struct SimulatorLog {
  const char* above;
  const char* prefix;
  const char* below;
};

const std::vector<SimulatorLog> kSimulatorLogs{
    {"Reading pref.tcl\n\n# 2023.4\n\n# vsim -c -sv_seed 77 -gWIDTH=21 -msglimit error bench -do "
     "\"run -all\"\n"
     "# Start time: 08:01:59 on {0} 12,2031\n# //  Questa Sim-64\n# //  Version 2023.4 "
     "linux_x86_64 {0} 12 2030\n"
     "# Loading work.bench(fast)\n# ** Warning: (vsim-3015) bench.sv(9): a port is 21 bits, its "
     "net 32.\n"
     "#    Time: 0 ps  Iteration: 0  Instance: /bench/unit\n# run -all\n",
     "# ",
     "# ** Note: $finish    : bench.sv(40)\n#    Time: 600 ns  Iteration: 1  Instance: /bench\n"
     "# End time: 08:02:03 on {0} 12,2031, Elapsed time: 0:00:04\n# Errors: 0, Warnings: 1\n"},
    {"Command: ./simv +ntb_random_seed=77 +x=3 -l run.log\nChronologic VCS simulator copyright "
     "1991-2030\n"
     "Compiler version Z-2030.03; Runtime version Z-2030.03;  {0} 12 08:01 2031\n"
     "3 modules and 0 UDP read.\n",
     "",
     "$finish called from file \"bench.sv\", line 40.\n$finish at simulation time       600\n"
     "     V C S   S i m u l a t i o n   R e p o r t\nTime: 600 ns\n"
     "CPU Time:      0.210 seconds;       Data structure size:   0.0Mb\nWed {0} 12 08:02:03 "
     "2031\n"},
    {"TOOL:\txrun(64)\t30.03-s001: Started on {0} 12, 2031 at 08:01:59 CET\nxrun\n\t-timescale "
     "1ns/1ps\n"
     "\t-errormax 15\n\t-svseed 77\n\tbench.sv\nfile: bench.sv\n\t\terrors: 0, warnings: 0\n"
     "\t\tworklib.bench:sv <0x1f2e3d4c>\n\t\t\tstreams:   3, words:  912\n\tDesign hierarchy "
     "summary:\n"
     "\t\tModules:          2       2\n\t\tRegisters:        9       9\n\t\tScalar wires:     3    "
     "   -\n"
     "SVSEED set from command line: 77\nxcelium> run\n",
     "",
     "Simulation complete via $finish(1) at time 600 NS + 0\n./bench.sv:40   $finish;\nxcelium> "
     "exit\n"
     "TOOL:\txrun(64)\t30.03-s001: Exiting on {0} 12, 2031 at 08:02:03 CET  (total: 00:00:04)\n"},
    {"****** xsim v2030.2 (64-bit)\n  **** SW Build 1234567 on Wed {0} 12 05:00:03 MDT 2030\n"
     "# xsim {{bench}} -runall\nTime resolution is 1 ps\n## run all\n",
     "",
     "$finish called at time : 600 ns : File \"/work/bench.sv\" Line 40\n## exit\n"
     "INFO: xsimkernel Simulation Memory Usage: 1000 KB (Peak: 2000 KB), Simulation CPU Usage: 90 "
     "ms\n"
     "INFO: [Common 17-206] Exiting xsim at Wed {0} 12 08:02:03 2031...\n"},
    {"UVM_INFO @ 0: reporter [RNTST] Running test sweep_test...\n\x1b[1;33mUVM_WARNING\x1b[0m @ 0: "
     "top [CFG] no seed\n",
     "\x1b[32mUVM_INFO\x1b[0m mon.sv(20) @ {2}: top.agent[0].mon [MON] ",
     "--- UVM Report Summary ---\n** Report counts by severity\nUVM_INFO :   13\nUVM_WARNING :    "
     "1\n"
     "UVM_ERROR :    0\nUVM_FATAL :    0\n** Report counts by id\n[MON]    12\n[RNTST]     1\n"}};

TEST(SimulatorLog, IsReadInAnyMonthAndFailsOnOneWrongBit) {
  const DumpMaker good("paper-fixed", {}, 12);
  DumpMaker bad = good;
  bad.pairs[7].y ^= 1;
  for (const SimulatorLog& log : kSimulatorLogs) {
    for (const char* month : {"Feb", "Nov", "Dec"}) {
      for (const std::string row : {"x={0} y={1}", "x = {0}, y = {1}", "{0} {1}", "{0},{1}"}) {
        const auto outcome = [&](const DumpMaker& maker) {
          return maker.outcome(fmt::format(fmt::runtime(log.above), month) +
                               maker.rows(log.prefix + row) +
                               fmt::format(fmt::runtime(log.below), month));
        };
        EXPECT_EQ(outcome(good), "pass 12") << row << " in " << std::string_view(log.above, 20);
        if (month[0] == 'D') {
          EXPECT_EQ(outcome(bad), "fail 1 of 12") << row;
        }
      }
    }
  }
}

TEST(SimulatorLog, TakesOtherKindsOfUvmLineIfTheyHideNothing) {
  const DumpMaker maker("paper-fixed", {}, 12);
  const std::string driver = "UVM_INFO d.sv(3) @ {2}: top.drv [DRV] x=77\n";
  const std::string monitor = "UVM_INFO m.sv(9) @ {2}: top.mon [MON] x={0} y={1}\n";
  const std::string board = "UVM_INFO s.sv(5) @ {2}: top.scb [SCB] agreed: x={0} y={1}";
  EXPECT_EQ(maker.outcome(maker.rows(driver + monitor + board + " expected={1}")), "pass 12");
  const std::string other = maker.rows(monitor + board + "0 ulps=1");
  EXPECT_THAT(maker.outcome(other), is_refusal("--pattern"));
  EXPECT_EQ(maker.outcome(other, {.pattern = "[MON] x={input} y={output}"}), "pass 12");
}

TEST(SimulatorLog, ARowThatIsAlsoAnErrorNeverPasses) {
  const DumpMaker maker("paper-fixed", {}, 12);
  for (const auto& [row, error] : {std::pair{"UVM_INFO @ 1: m [MON] ", "UVM_ERROR @ 1: m [MON] "},
                                   {"OK ", "ERROR "},
                                   {"", "\x1b[31mERROR\x1b[0m: late\n"}}) {
    const std::string values = "x={0} y={1}";
    const std::string log = maker.rows(row + values) + maker.rows(error + values);
    EXPECT_THAT(maker.outcome(log), is_refusal("line 13: the simulation reported an error"));
    EXPECT_THAT(maker.outcome(log, {.pattern = "x={input} y={output}"}), is_refusal("line 13:"));
  }
}

TEST(SimulatorLog, AnErrorBesideEveryRowNeverPasses) {
  const DumpMaker maker;
  EXPECT_THAT(maker.outcome(maker.rows("# ** Error: x={0} y={1}")), is_refusal("line 1:"));
  const std::string log = maker.rows("[{2}] x={0} y={1} errors: 0");
  const CheckOptions options{.pattern = "x={input} y={output}"};
  EXPECT_EQ(maker.outcome(log, options), "pass 60");
  EXPECT_THAT(maker.outcome(log + maker.rows("[{2}] x={0} y={1} errors: 10"), options),
              is_refusal("line 61:"));
  const std::string tagged = maker.rows("x={0} y={1} tag: got 23, expected 23");
  EXPECT_EQ(maker.outcome(tagged, options), "pass 60");
  EXPECT_THAT(maker.outcome(tagged + maker.rows("x={0} y={1} tag: got 23, expected 24"), options),
              is_refusal("line 61:"));
}

TEST(SimulatorLog, AWrongOutputFailsEvenBesideAnError) {
  DumpMaker maker;
  maker.pairs[3].y += 1;
  EXPECT_EQ(maker.outcome(maker.rows("x={0} y={1}") + "TEST FAILED\n"), "fail 1 of 60");
}

TEST(LogPattern, ReadsJustTheLinesThatHoldIt) {
  const DumpMaker good;
  DumpMaker bad;
  bad.pairs[41].y ^= 1;
  for (const auto& [row, pattern] :
       {std::pair{"max=1 y=2\n# [{2}] x={0:8} y={1:8}.", "x={input} y={output}"},
        {"got 0x{1:x}ulp for 'h{0:x}\ngot nothing", "got 0x{output}ulp for 'h{input}"},
        {"at {2}ns: {0}->{1}\nup -> down", "{input}->{output}"},
        {"# {2} {0} {1}\n1 2\nsome 3 4 5", "{} {input} {output}"},
        {"f({0}) = {1} v=1, f(5) = 5 v=0", "f({input}) = {output} v={valid}"}}) {
    EXPECT_EQ(good.outcome(good.rows(row), {.pattern = pattern}), "pass 60") << pattern;
    EXPECT_EQ(good.outcome(bad.rows(row), {.pattern = pattern}), "fail 1 of 60") << pattern;
  }
}

TEST(LogPattern, RefusesDamageAndBadPatterns) {
  const DumpMaker maker;
  const std::string rows = maker.rows("x={0} y={1}");
  for (const char* line : {"x=5 y=?", "x=5 y=", "x=five y=7"})
    EXPECT_THAT(maker.outcome(rows + line, {.pattern = "x={input} y={output}"}),
                is_refusal("line 61:"));
  EXPECT_THAT(maker.outcome(rows, {.pattern = "a={input} y={output}"}), is_refusal("no rows"));
  EXPECT_THAT(maker.outcome(rows, {.pattern = "x={input}"}), is_refusal("needs one {output}"));
  EXPECT_THAT(maker.outcome(rows, {.pattern = "{input}{output}"}),
              is_refusal("between two values"));
}

TEST(LogPattern, IsNamedInEveryRefusalOfALog) {
  const DumpMaker maker;
  for (const std::string& log :
       {std::string("no numbers here\n"), maker.rows("u={0} v={1} w=3"),
        maker.rows("x={0} y={1}") + "y=5\n", maker.rows("x={0}0000 y={1}"), maker.rows("y={1}")})
    EXPECT_THAT(maker.outcome(log), is_refusal("--pattern"));
}

}  // namespace
}  // namespace expcert
