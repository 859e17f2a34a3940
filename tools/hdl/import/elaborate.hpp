#pragma once

// The user's design as synthesis sees it: Yosys reads Verilog, with SYNTHESIS defined, and GHDL's
// synthesis reads VHDL.

#include <stdexcept>
#include <string>
#include <vector>

#include "tools/hdl/unit/workspace.hpp"

namespace expcert {

/// The front end cannot read the design, or it holds what no graph can express. The message names
/// the construct, its file and its line. This says nothing against the design.
class CannotImport : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class NetlistForm {
  Json,
  /// For a simulator. What an inferred latch holds is X, and so is a case that has no priority
  /// where two of its items are true.
  Verilog,
};

struct Elaboration {
  /// One flat module of word-level cells, with the top's name and ports, and with the parameters
  /// applied. Nothing is optimised, so undefined bits stay undefined.
  std::string netlist;
  std::vector<std::string> tools;  ///< such as "Yosys 0.23"
  /// Of the Verilog form: the signals that are latched. In VHDL they may be undriven instead, and
  /// are X throughout.
  std::vector<std::string> latches{};
};

/// Throws CannotImport, EnvironmentError if a tool is missing, and SimulationStopped at the
/// deadline.
Elaboration elaborate(const Workspace& workspace, NetlistForm form);

}  // namespace expcert
