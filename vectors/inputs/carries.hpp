#pragma once

// Inputs that make long carries. One through n bits comes by chance once in 2^n inputs, so random
// vectors never show that an adder drops it.

#include <expcert/control.hpp>
#include <expcert/target.hpp>
#include <span>
#include <vector>

#include "reference/sweep/word.hpp"

namespace expcert {

/// Inputs of `side` around the points where the true value passes a power of two, or a multiple of
/// a large one. A unit's last rounding carries furthest there, however the unit is built. The
/// function must be monotonic on `side`.
std::vector<Code> output_carry_inputs(const Target& target, const CodeRange& side);

/// For each bit of each adder, the input with the longest carry into that bit that was found and on
/// which the output would show its loss. `useful` are inputs near which to look.
std::vector<Word> adder_carry_inputs(const Graph& graph, const CodeRange& range,
                                     std::span<const Word> useful, const Control& control);

}  // namespace expcert
