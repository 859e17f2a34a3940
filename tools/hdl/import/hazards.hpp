#pragma once

// Finds a run, from the reset, in which an output depends on more than its own input.

#include "tools/hdl/import/import.hpp"
#include "tools/hdl/import/transaction.hpp"

namespace expcert {

struct FoundHazard {
  Hazard hazard;
  std::string reason;
};

/// Reads an output word as a code.
using OutputReader = std::function<TermId(const TermBits&)>;

std::optional<FoundHazard> find_hazard(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                                       const OutputReader& read);

}  // namespace expcert
