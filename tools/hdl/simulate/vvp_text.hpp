#pragma once

// A design as Icarus Verilog compiles it: a text in the assembly language of its runner, vvp.

#include <string>
#include <string_view>
#include <vector>

#include "tools/hdl/unit/port.hpp"

namespace expcert {

/// A packed array comes as a plain vector.
std::vector<UnitPort> ports_in_vvp(std::string_view text, const std::string& top);

/// `if (x)` takes its else branch, and so hides a register that should have been reset. This adds
/// code that turns each X in a register into 0, and code that turns it into 1, each after the line
/// of templates/unit_bench.v.in that announces it.
std::string with_register_fills(std::string text);

}  // namespace expcert
