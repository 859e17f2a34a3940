#pragma once

// Short simulations that find a unit's timing. They watch when outputs change, and compare the unit
// with itself. They never ask whether it is right, so a faulty unit is driven as a sound one would
// be.

#include <span>
#include <string>

#include "tools/hdl/simulate/bench.hpp"

namespace expcert {

struct Timing {
  Pacing pacing;
  bool alive = true;  ///< the unit answered, and not always the same
  /// Of a unit with no handshake: whether its outputs at full rate differ from those that it
  /// settles to when each input is held.
  bool needs_holding = false;
};

/// `inputs` should have different outputs; every lane gets them all. Throws SimulationStopped if
/// the unit hangs, and InputError if its timing cannot be found.
Timing find_timing(const Bench& bench, std::span<const Code> inputs, const UnitOptions& options);

/// Whether the upper bits of the output are copies of its sign, whatever those of the input hold:
/// then they are no lanes.
bool extends_sign(const Bench& bench, std::span<const Code> inputs, const Pacing& pacing,
                  const Target& target);

}  // namespace expcert
