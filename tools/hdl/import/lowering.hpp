#pragma once

// Rewrites a netlist into cells that are imported.

#include "tools/hdl/import/netlist.hpp"

namespace expcert {

/// Removes the marks of index_marks.hpp. An index becomes undefined where it is negative, or has a
/// 1 among the bits that the front end dropped.
void lower_marks(YosysNetlist& netlist);

/// A small memory that is written becomes a register for each word. Writes from separate blocks
/// come in any order.
void lower_written_memories(YosysNetlist& netlist);

/// A bitwise cell that feeds its own other bits, as in a carry chain, becomes a cell for each bit.
void split_bitwise_loops(YosysNetlist& netlist);

}  // namespace expcert
