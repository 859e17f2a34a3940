// Joined ports, slices, arrays and lanes; and what the sources leave to be found.

#include "tests/tools/hdl/simulate/rtl_support.hpp"

namespace expcert {
namespace {

TEST_F(VerilogUnitSystem, JoinsAndSlicesPorts) {
  const std::string ports = "input [3:0] hi, input [1:8] lo, output [23:8] t, output s";
  const std::string body = "assign {s, t[22:16]} = lo[5:8] == 5 ? rom[{hi, lo[1:4]}] : 0;";
  const auto with = [&](const char* input, const char* output) {
    return verify_module(ports, body, {"--input", input, "--output", output, "--tie", "lo=5"});
  };
  EXPECT_THAT(with("hi,lo[1:4]", "s,t[22:16]"), passes("the rest of lo held at 5"));
  EXPECT_THAT(with("lo[1:4],hi", "s,t[22:16]"), fails("differ"));
  EXPECT_THAT(with("hi,lo[1:4]", "t[7:0]"), is_refused("the port is 't[23:8]'"));
  EXPECT_THAT(with("hi,lo[4:1]", "t"), is_refused("has no 'lo[4:1]'"));
  EXPECT_THAT(with("hi,hi", "t"), is_refused("named twice"));
  EXPECT_THAT(with("hi,lo[1:4]", "T"), is_refused("no free output port 'T'"));
}

TEST_F(VerilogUnitSystem, JudgesEveryLane) {
  const std::string ports = "input [15:0] a, output [15:0] y";
  const auto upper = [](const std::string& lane) {
    return "assign y = {" + lane + ", rom[a[7:0]]};";
  };
  EXPECT_THAT(verify_module(ports, upper("rom[a[15:8]]"), {"--lanes", "2"}),
              ends_as("0 pass: all 512", "in 2 lanes"));
  EXPECT_THAT(verify_module(ports, upper("rom[a[7:0]]"), {"--lanes", "2"}),
              fails("all in lane 1, y[15:8]"));
  EXPECT_THAT(verify_module(ports, upper("8'b0")), is_refused("--lanes 2, or --lanes 1"));
  EXPECT_THAT(verify_module(ports, upper("a[15:8]")), is_refused("--lanes 2, or --lanes 1"));
  EXPECT_THAT(verify_module(ports, upper("8'b0"), {"--lanes", "3"}), is_refused("not 3 lanes"));
}

TEST_F(VerilogUnitSystem, TakesArraysByTheirDeclaredIndices) {
  const std::string body = "assign y[1] = rom[x[1]], y[2] = rom[x[2]] ^ `FAULT;";
  for (const char* ports :
       {"input [7:0] x [1:2], output [7:0] y [2:1]", "input [1:2][7:0] x, output [2:1][7:0] y"}) {
    EXPECT_THAT(verify_module(ports, body, {"--define", "FAULT=0"}),
                ends_as("0 pass: all 512", "x[1] to x[2] in 2 lanes"));
    EXPECT_THAT(
        verify_module(ports, body, {"--define", "FAULT=1", "--input", "x[2]", "--output", "y[2]"}),
        fails("256 of 256"));
    EXPECT_THAT(verify_module(ports, body, {"--define", "FAULT=1", "--output", "y[0]"}),
                is_refused("has no 'y[0]'"));
  }
}

TEST_F(VerilogUnitSystem, FindsATableOfAnotherMachineByItsBaseName) {
  const std::string rom = "reg [7:0] rom [0:255]; assign y = rom[a]; initial $readmemh";
  const auto unit = [](const std::string& body) {
    return "module unit(" + kPlainPorts + ");\n" + body + "\nendmodule";
  };
  add("moved.vh", rom + "(\"/home/ada/work/tanh.hex\", rom);");
  for (const std::string& body :
       {rom + R"(("D:\\fpga\\tanh.hex", rom);)", rom + R"(({"/home/ada/", "tanh.hex"}, rom);)",
        std::string("`include \"moved.vh\"")})
    EXPECT_THAT(verify("unit.v", unit(body)), passes("is not on this machine"));
  EXPECT_THAT(verify("unit.v", unit(rom + "(\"/home/ada/other.hex\", rom);")),
              is_refused("cannot load a file"));
}

TEST_F(VerilogUnitSystem, TheTopIsTheModuleThatIsNotInstantiated) {
  EXPECT_THAT(
      verify("unit.v", "module pass(input [7:0] i, output [7:0] o); assign o = i; endmodule\n" +
                           module("input [7:0] a, output [7:0] unit",
                                  "initial begin end pass p(rom[a], unit);")),
      passes());
}

TEST_F(VerilogUnitSystem, ABannerIsNoErrorAndATimeHidesNone) {
  const std::string body = "assign y = rom[a]; initial $display(\"Error bound: 1 ulp\");";
  EXPECT_THAT(verify_module(kPlainPorts, body), passes());
  EXPECT_THAT(
      verify_module(kPlainPorts,
                    body + "always @(a) if (a == 9) $display(\"[%0t] ERROR in stage 2\", $time);"),
      fails("stage 2"));
}

}  // namespace
}  // namespace expcert
