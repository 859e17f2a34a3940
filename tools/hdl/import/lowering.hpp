#pragma once

// Rewrites a netlist into cells that are imported.

#include "tools/hdl/import/netlist.hpp"

namespace expcert {

/// A small memory that is written becomes a register for each word.
void lower_written_memories(YosysNetlist& netlist);

/// A bitwise cell that feeds its own other bits, as in a carry chain, becomes a cell for each bit.
void split_bitwise_loops(YosysNetlist& netlist);

}  // namespace expcert
