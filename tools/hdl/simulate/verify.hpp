#pragma once

// Simulates a user's RTL and judges its outputs.

#include <cstdint>
#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/hdl/unit/options.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

struct VerifyOptions : UnitOptions {
  std::string simulator{};     ///< "verilator", "icarus" or "ghdl"
  bool accuracy_only = false;  ///< implied by a design with no model
  int exhaustive_bits = 26;    ///< every input is run if there are at most 2^this
  std::optional<CodeRange> range{};
  Code samples = 1'000'000;  ///< random inputs, where not every input is run
  std::uint64_t seed = 1;
  /// If set, only the corners and this many random inputs are run, with the sequences and resets.
  std::optional<Code> spot_check{};
  bool one_simulator = false;  ///< the other Verilog simulator does not run after the first
};

/// A time-out, or a simulation that stops early, gives the verdict Undecided. Throws InputError if
/// the RTL does not compile or is ambiguous, and EnvironmentError if a simulator is missing.
UnitResult verify_rtl(const Design& design, const VerifyOptions& options, const Control& control);

/// Runs at least one input through every lane, in order and back to back after one reset, and gives
/// the outputs of each lane; none for an X. A word that is no code of the output port comes back
/// outside its range. Throws as verify_rtl does, and SimulationStopped if the run does not go
/// through.
/// With `a_code_for_each_lane`, `inputs` has a code for each lane in turn, lane 0 first.
std::vector<std::vector<std::optional<Code>>> simulate_inputs(const Design& design,
                                                              const VerifyOptions& options,
                                                              std::span<const Code> inputs,
                                                              const Control& control,
                                                              bool a_code_for_each_lane = false);

}  // namespace expcert
