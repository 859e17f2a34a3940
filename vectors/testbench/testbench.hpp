#pragma once

// The self-checking testbenches of a vector folder.

#include <expcert/graph.hpp>
#include <string>
#include <vector>

namespace expcert {

/// The defaults fit what write_rtl() writes.
struct TestbenchOptions {
  Format input{};
  Format output{};
  Code count = 0;  ///< vectors in each file
  std::string module = "exp_unit";
  std::string input_port = "a";
  std::string output_port = "y";
  int latency = 0;  ///< rising edges from an input to its output

  // Connected only to a stream, or if the latency is above 0.
  // Each but the clock may be empty, for no such port.
  std::string clock_port = "clk";
  std::string reset_port = "rst";
  bool reset_active_low = false;
  std::string in_valid_port = "in_valid";
  std::string out_valid_port = "out_valid";

  /// Judge by lowest.mem and highest.mem, and not by expected.mem.
  bool accuracy_only = false;

  // With either, the unit is a stream: it has a clock and both valid ports, and its outputs may
  // come after any time.
  std::string in_ready_port{};
  std::string out_ready_port{};

  [[nodiscard]] bool is_stream() const { return !in_ready_port.empty() || !out_ready_port.empty(); }
};

struct TestbenchFile {
  std::string name;
  std::string text;
};

/// testbench.v, testbench.vhd, and run.sh, which is run as `sh run.sh iverilog|verilator|ghdl
/// FILE...`. They read inputs.mem and expected.mem (or lowest.mem and highest.mem) beside them: one
/// word a line in two's complement, in exactly ceil(width / 4) hex digits, with no comments.
/// Throws InputError for a bad name, latency or count.
std::vector<TestbenchFile> testbench_files(const TestbenchOptions& options);

}  // namespace expcert
