#pragma once

// One input on its way through the unit, from a given state of the registers.

#include <optional>

#include "tools/hdl/import/term_solver.hpp"
#include "tools/hdl/import/unrolling.hpp"

namespace expcert {

/// No input is followed for more cycles than this.
inline constexpr int kLongestTransaction = 300;

/// When inputs are offered, and when outputs are read.
struct Cadence {
  bool is_pipeline = true;        ///< a new input in every cycle; otherwise one at a time
  std::optional<int> latency{};   ///< none if the handshake marks the output
  bool checks_handshake = false;  ///< a pipeline must take the input, and mark its output valid
  bool holds_input = false;       ///< until the output comes; otherwise until it is taken
  int hold = 1;                   ///< with a latency, one at a time: cycles that the input stays
  std::optional<int> due{};  ///< with no latency: the cycles after which the handshake must answer
};

struct Transaction {
  Unrolling unrolling;
  std::vector<TermBits> outputs{};   ///< for each lane
  TermId is_answered = Terms::kOne;  ///< the flag that the handshake went as the cadence says
  int latency = 0;                   ///< the longest
  bool has_fixed_latency = true;
  RegisterValues end{};  ///< after the cycle of the output; not of a pipeline
};

/// Throws CannotImport if the unit cannot be shown to finish.
Transaction transact(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                     RegisterValues start, const std::vector<TermId>& inputs);

/// The cycles that the bench leaves between a reset and the first input.
inline constexpr int kIdleAfterReset = 8;

struct ResetState {
  KnownBits known;
  int cycles = 0;  ///< of reset; any longer one ends in this state too
};

/// From the registers' declared values, through a reset and the idle cycles. The data are unknown
/// meanwhile, unless they are `quiet`.
ResetState state_after_reset(Circuit& circuit, bool quiet);

/// States that between them hold every state in which an input can arrive.
std::vector<KnownBits> arrival_states(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                                      const KnownBits& after_reset);

}  // namespace expcert
