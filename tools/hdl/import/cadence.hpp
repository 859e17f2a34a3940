#pragma once

#include "tools/hdl/import/transaction.hpp"

namespace expcert {

/// What the options and the protocol leave open is found from the netlist. This is only a
/// proposal: with a wrong one the output is not found to be a function of its input.
Cadence find_cadence(Circuit& circuit, TermSolver& solver, const UnitOptions& options);

}  // namespace expcert
