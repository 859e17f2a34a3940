#pragma once

// The directed set: corners of the function and of the datapath, then whatever else it takes to
// detect the graph's faults.

#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <optional>
#include <vector>

#include "vectors/faults/coverage.hpp"

namespace expcert {

/// The worst inputs of a range up to this size are found by a sweep, and join the set unasked.
inline constexpr Code kSweptInputs = Code{1} << 26;

struct DirectedOptions {
  std::optional<CodeRange> range{};  ///< every input by default
  std::vector<Code> worst_inputs{};  ///< from a proof or a sweep; they join the set
  bool grade = true;                 ///< false gives the corners and carries alone
  Control control{};
};

struct DirectedSet {
  std::vector<Code> inputs;             ///< rising, with no repeats
  std::optional<FaultCoverage> faults;  ///< if there is a graph and it was graded
};

/// The work is limited by counts, not by time, so the result is repeatable unless the deadline
/// passes. A design with no graph gets the corners of its ports and its function.
DirectedSet directed_inputs(const Design& design, const DirectedOptions& options = {});

}  // namespace expcert
