#pragma once

// Short simulations that find a unit's timing. They watch when outputs change, never whether they
// are right, so a faulty unit is driven as a sound one would be.

#include <span>
#include <string>

#include "tools/hdl/simulate/bench.hpp"
#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

struct Timing {
  Pacing protocol;
  std::string text;   ///< in words
  bool alive = true;  ///< the unit answered, and not always the same
  /// Of a unit with no handshake: the output that each input settles to when it is held.
  std::vector<std::optional<Code>> settled{};
};

/// `inputs` should have different outputs. Throws SimulationStopped if the unit hangs, and
/// InputError if its timing cannot be found.
Timing find_timing(Bench& bench, std::span<const Code> inputs, const VerifyOptions& options);

}  // namespace expcert
