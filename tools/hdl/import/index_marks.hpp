#pragma once

// Front ends drop an index's upper bits or its sign, and the netlist does not show it. So the index
// is first shifted by a zero of an odd width. That changes no value and no type, and a constant
// stays one, but otherwise it leaves a cell that has the whole index for its operand.
// Yosys may also compute an index in more bits than it has, and so miss an overflow. Every index of
// an array is therefore kept to its own width, and a later one is held against its dimension.

#include <cstddef>

#include "tools/hdl/unit/workspace.hpp"

namespace expcert {

/// The width of that zero for the index of a Verilog array. For a word that GHDL cuts to w bits, it
/// is w more.
inline constexpr std::size_t kMarkWidth = 77;

/// Marks the indices of arrays in the workspace's own copies of Verilog files.
void mark_array_indices(Workspace& workspace);

}  // namespace expcert
