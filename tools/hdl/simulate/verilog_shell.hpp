#pragma once

// What Icarus and Verilator share.

#include <string>
#include <vector>

#include "tools/hdl/unit/wiring.hpp"
#include "tools/hdl/unit/workspace.hpp"

namespace expcert {

/// Writes the macros of --define and a default time scale. Gives that file, then the sources.
std::vector<std::string> verilog_sources(const Workspace& workspace);

/// Writes the module expcert_shell, which gives any unit the same ports, and gives its file.
/// Its data ports have at least `least_bits`.
std::string write_verilog_shell(const Workspace& workspace, const Wiring& wiring, int least_bits);

}  // namespace expcert
