#pragma once

#include <expcert/design.hpp>
#include <vector>

namespace expcert {

/// The function's branches within `range`, cut again at zero.
std::vector<CodeRange> sides_of(const Target& target, const CodeRange& range);

/// The inputs of `range` at which shipped units tend to fail, in no order and with repeats: the
/// ends of the port, powers of two, small integers, and both sides of each point where the function
/// flattens out or the datapath changes its table entry, its saturation or its branch.
std::vector<Code> corner_inputs(const Design& design, const CodeRange& range);

}  // namespace expcert
