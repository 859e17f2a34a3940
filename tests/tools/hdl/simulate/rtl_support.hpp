#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "tests/support/harness.hpp"

namespace expcert {

/// Runs verify-rtl as a user does, on units that look an 8-bit tanh up in a table. Their folder has
/// an awkward name, and so has the temporary folder.
class UserRtl : public testing::Test {
 protected:
  UserRtl() {
    const Evaluator model(design_of("tanh-8").graph());
    std::string hex;
    std::string decimal;
    for (int bits = 0; bits < 256; ++bits) {
      const auto output = static_cast<int>(model(static_cast<std::int8_t>(bits)));
      hex += fmt::format("{:02x}\n", output & 255);
      decimal += fmt::format("{}{}", bits == 0 ? "" : ", ", output);
    }
    add("tanh.hex", hex);
    add("table.vh", "reg [7:0] rom [0:255];\ninitial $readmemh(\"tanh.hex\", rom);\n");
    add("table.vhd",
        "library ieee; use ieee.numeric_std.all;\npackage tables is\nsubtype word_t is signed(7 "
        "downto 0);\n"
        "type words_t is array (natural range <>) of word_t;\n"
        "subtype code_t is integer range -128 to 127;\n"
        "type rom_t is array (0 to 255) of integer;\nconstant rom : rom_t := (" +
            decimal + ");\nend package;\n");
  }

  std::string add(const std::string& name, const std::string& text) {
    write_file(folder_ / name, text);
    return (folder_ / name).string();
  }

  /// The exit status, then all that the command printed.
  std::string verify(const std::string& name, const std::string& text,
                     std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(), {"verify-rtl", "tanh-8", add(name, text)});
    const ProcessResult result = run_expcert(
        flags, {.folder = scratch_.path(), .environment = {"TMPDIR=" + folder_.string()}});
    return fmt::format("{} {}{}", result.status, result.out, result.err);
  }

  static auto ends_as(const std::string& start, const std::string& text) {
    return testing::AllOf(testing::StartsWith(start), testing::HasSubstr(text));
  }
  static auto passes(const std::string& text = "") {
    return ends_as("0 pass: all 256 outputs", text);
  }
  static auto fails(const std::string& text) { return ends_as("1 fail", text); }
  static auto is_refused(const std::string& text) { return ends_as("2 ", text); }
  static auto is_undecided(const std::string& text) { return ends_as("3 undecided", text); }

  ScratchFolder scratch_;
  std::filesystem::path folder_ = scratch_ / "José's \"rtl\" $HOME; <b>";
};

class VerilogUnitSystem : public UserRtl {
 protected:
  static std::string module(const std::string& ports, const std::string& body) {
    return "module unit (" + ports + ");\n`include \"table.vh\"\n" + body + "\nendmodule\n";
  }
  std::string verify_module(const std::string& ports, const std::string& body,
                            const std::vector<std::string>& flags = {}) {
    return verify("my \"unit\".sv", module(ports, body), flags);
  }
};

inline const std::string kPlainPorts = "input [7:0] a, output [7:0] y";
inline const std::string kClockedPorts = "input clk, input [7:0] a, output reg [7:0] y";
inline const std::string kValidPorts =
    "input clk, rst, valid_i, input [7:0] data_i, output reg valid_o, output reg [7:0] data_o";
inline const std::string kStreamPorts =
    "input aclk, aresetn, s_axis_tvalid, s_axis_tlast, m_axis_tready, input [15:0] s_axis_tdata,"
    "output s_axis_tready, output reg m_axis_tvalid, output reg [15:0] m_axis_tdata";
inline const std::string kStreamStage = R"(
  always @(posedge aclk)
    if (!aresetn) m_axis_tvalid <= 0;
    else if (s_axis_tready) begin
      m_axis_tvalid <= s_axis_tvalid;
      m_axis_tdata <= $signed(rom[s_axis_tdata[7:0]]);
    end)";

}  // namespace expcert
