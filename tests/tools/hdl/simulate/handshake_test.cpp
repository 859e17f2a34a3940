#include "tests/tools/hdl/simulate/rtl_support.hpp"

namespace expcert {
namespace {

const std::string kReadyPorts =
    "input clk, rst, val_i, ready_i, input [7:0] a, output ready_o, val_o, output reg [7:0] y";

/// Two stages, which move together.
std::string stalling_stages(const std::string& moves, const std::string& valid = "v[1]") {
  return fmt::format(R"(reg [1:0] v; reg [7:0] p; assign ready_o = {}, val_o = {};
    always @(posedge clk) if (rst) v <= 0; else if (ready_o) {{v, y, p}} <= {{v[0], val_i, rom[p], a}};)",
                     moves, valid);
}

TEST_F(VerilogUnitSystem, ValidMustNotWaitForReady) {
  EXPECT_THAT(verify_module(kReadyPorts, stalling_stages("!v[1] || ready_i"), {"--latency", "2"}),
              passes("output valid val_o"));
  EXPECT_THAT(verify_module(kReadyPorts, stalling_stages("!v[1] || ready_i", "v[1] && ready_i")),
              fails("must not wait for ready"));
  EXPECT_THAT(verify_module(kReadyPorts, stalling_stages("ready_i")),
              fails("valid waits for ready"));
  const std::string skid = R"(reg full, spare; reg [7:0] p; assign ready_o = !spare, val_o = full;
    always @(posedge clk) begin
      if (!spare) p <= a;
      if (ready_i) {full, y} <= {spare || val_i, rom[spare ? p : a]};
      spare <= !ready_i && (spare || val_i);
      if (rst) {full, spare} <= 0;
    end)";
  EXPECT_THAT(verify_module(kReadyPorts, skid), fails("valid waits for ready"));
}

TEST_F(VerilogUnitSystem, NoOptionTurnsOffGapsOrStallsUnsaid) {
  const std::string deaf = stalling_stages("1");
  EXPECT_THAT(verify_module(kReadyPorts, deaf, {"--latency", "2"}),
              testing::ContainsRegex(
                  "^1 fail.*during a stall, in cycle [0-9]+ after the reset, at input -?0x"));
  EXPECT_THAT(verify_module(kReadyPorts, deaf, {"--hold", "3"}), fails("during a stall"));
  EXPECT_THAT(verify_module(kReadyPorts, deaf, {"--protocol", "valid"}),
              passes("given ready_i held at 1"));
  EXPECT_THAT(verify_module(kReadyPorts, deaf, {"--protocol", "valid", "--latency", "3"}),
              fails("came 2 cycles after its input"));
  EXPECT_THAT(
      verify_module(
          "input rst, in_valid, out_ready, output reg done, output in_ready, " + kClockedPorts,
          "assign in_ready = 1; always @(posedge clk) {done, y} <= {in_valid, rom[a]};"),
      fails("during a stall"));
  const std::string wrong_enable =
      "reg [7:0] p; reg v; always @(posedge clk) begin {valid_o, v} <= {v, valid_i};"
      "if (valid_i) {data_o, p} <= {rom[p], data_i}; end";
  EXPECT_THAT(verify_module(kValidPorts, wrong_enable, {"--latency", "2"}), fails("differ"));
  EXPECT_THAT(verify_module(kValidPorts, wrong_enable, {"--protocol", "none"}),
              passes("given valid_i held at 1, valid_o not read"));
}

TEST_F(VerilogUnitSystem, APipelineThatLosesAFewInputsIsNotTakenForASlowUnit) {
  EXPECT_THAT(
      verify_module(kValidPorts,
                    "reg [2:0] run; always @(posedge clk) begin run <= valid_i ? run + 1 : 0;"
                    "{valid_o, data_o} <= {valid_i && run != 7, rom[data_i]}; end"),
      fails("did not come"));
}

TEST_F(VerilogUnitSystem, PausesEnables) {
  const auto stages = [](const std::string& first, const std::string& second,
                         const std::string& third) {
    return fmt::format(
        "reg [7:0] p, q; always @(posedge clk) begin if ({}) p <= a; if ({}) q <= rom[p]; if ({}) "
        "y <= q; end",
        first, second, third);
  };
  const std::string with_en = "input en, " + kClockedPorts;
  EXPECT_THAT(verify_module(with_en, stages("en", "en", "en")), passes("stop every stage"));
  EXPECT_THAT(verify_module(with_en, stages("en", "1", "1")),
              passes("given that en only keeps inputs out"));
  EXPECT_THAT(verify_module(with_en, stages("1", "1", "1")), fails("must then stop every stage"));
  EXPECT_THAT(verify_module(with_en, stages("en", "1", "en")), fails("differ"));
  EXPECT_THAT(verify_module(with_en, stages("en", "1", "en"), {"--tie", "en=1"}),
              passes("en held at 1"));
  EXPECT_THAT(verify_module(with_en, "always @(posedge clk) y <= en ? rom[a] : 0;"), passes());
  EXPECT_THAT(verify_module("input ce, " + kClockedPorts, stages("ce", "1", "1")), fails("differ"));
  EXPECT_THAT(verify_module("input valid, " + kClockedPorts, stages("valid", "valid", "valid")),
              passes("nothing moves while valid is off"));
}

TEST_F(VerilogUnitSystem, TakesAValidThatIsALevelIfToldSo) {
  const auto body = [](const std::string& loads) {
    return fmt::format(R"(reg [1:0] left; always @* valid_o = left == 0;
      always @(posedge clk) begin left <= rst ? 0 : valid_i ? 3 : left - (left != 0); data_o <= left == 1 ? rom[data_i] : {}; end)",
                       loads);
  };
  EXPECT_THAT(verify_module(kValidPorts, body("data_o")), fails("more outputs valid"));
  EXPECT_THAT(verify_module(kValidPorts, body("data_o"), {"--protocol", "start-done"}),
              passes("start-done (given)"));
  EXPECT_THAT(verify_module(kValidPorts, body("0"), {"--protocol", "start-done"}),
              fails("stays high while the output changes"));
  EXPECT_THAT(verify_module(kValidPorts, body("0"), {"--protocol", "stream"}),
              is_refused("--in-ready"));
}

TEST_F(VerilogUnitSystem, DrivesAnHlsBlock) {
  const std::string ports =
      "input ap_clk, ap_rst_n, ap_start, input [7:0] x, output ap_done, ap_idle, ap_ready, "
      "y_ap_vld, output [7:0] y";
  const auto body = [](const std::string& ready) {
    return fmt::format(
        R"(reg [1:0] state; always @(posedge ap_clk) state <= ap_rst_n ? state + (ap_start || state) : 0;
      assign ap_idle = !state, y_ap_vld = state == 2, ap_done = state == 3, ap_ready = state == {}, y = y_ap_vld ? rom[x] : 0;)",
        ready);
  };
  EXPECT_THAT(verify_module(ports, body("3")), passes("hls (from the ports"));
  EXPECT_THAT(verify_module(ports, body("1"), {"--protocol", "hls"}), fails("differ"));
}

}  // namespace
}  // namespace expcert
