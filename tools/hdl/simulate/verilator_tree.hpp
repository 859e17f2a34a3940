#pragma once

#include <string_view>
#include <vector>

#include "tools/hdl/unit/port.hpp"

namespace expcert {

/// The top's ports, from what --xml-only or --json-only writes. Throws InputError for a port that
/// is an unpacked array of arrays.
std::vector<UnitPort> ports_in_verilator_tree(std::string_view text);

}  // namespace expcert
