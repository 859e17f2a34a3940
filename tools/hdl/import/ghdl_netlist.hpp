#pragma once

// GHDL 2.0 synthesises well, but the Verilog that it writes is wrong in ways that Yosys accepts: a
// constant of over 32 bits is a string, signed shifts and divisions are unsigned, and a case lacks
// its default. Some statements are not Verilog at all, and names may be Verilog's keywords.

#include <string>
#include <string_view>

namespace expcert {

/// `verilog` and `vhdl` are what `ghdl --synth` writes for one design; the defaults come from the
/// second. Throws CannotImport if one is not there.
std::string mend_ghdl_netlist(std::string_view verilog, std::string_view vhdl);

}  // namespace expcert
