#pragma once

// GHDL 2.0 synthesises well, but the Verilog that it writes is wrong in ways that Yosys accepts: a
// constant of over 32 bits is a string, signed shifts and divisions are unsigned, and a case lacks
// its default. Some statements are not Verilog at all, and names may be Verilog's keywords.
// The netlist itself departs from numeric_std where a value is out of the usual range: in a signed
// resize that overflows, a rotation by more than the width, and a comparison with a larger integer.

#include <filesystem>
#include <string>
#include <string_view>

namespace expcert {

/// `verilog`, `vhdl` and `raw` are what `ghdl --synth`, run in `folder`, writes for one design. The
/// defaults come from the second, and the signs of truncations from the third. Throws CannotImport
/// if a default is not there.
std::string mend_ghdl_netlist(std::string_view verilog, std::string_view vhdl, std::string_view raw,
                              const std::filesystem::path& folder);

}  // namespace expcert
