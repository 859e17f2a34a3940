#pragma once

#include <functional>
#include <string>
#include <vector>

#include "vectors/rtl/netlist.hpp"

namespace expcert {

/// Adds a cell of the given width to the netlist, named for its role, and gives all its bits.
using CellMaker = std::function<Bits(NetCell, const std::string& role, int width)>;

/// The sum of `terms` modulo 2^width. Full adders bring each column down to two bits, and the cell
/// that is returned adds those. Yosys compresses whole words instead, and spends a tenth of a small
/// polynomial unit on half adders at the ragged edges of truncated rows.
NetCell adder_tree(const Netlist& netlist, const std::vector<Bits>& terms, int width,
                   const CellMaker& make);

}  // namespace expcert
