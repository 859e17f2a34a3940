#pragma once

// GHDL's netlist has lost the bounds of integers and arrays, and the upper bits of constants. Only
// a simulator knows them, so this finds the inputs on which to ask it.

#include "tools/hdl/import/term_solver.hpp"

namespace expcert {

/// Inputs that take each word that GHDL cuts short to just past either end, and each comparison
/// with a constant both ways. The search has a fixed effort, and may miss some.
std::vector<Code> find_edge_inputs(Circuit& circuit, TermSolver& solver, Unrolling& unrolling);

}  // namespace expcert
