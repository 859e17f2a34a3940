#pragma once

// Every simulator runs the same small bench around the unit. The bench reads steps, one a line:
//
//     FFSSSLLL WORDS   flags, `stall` and `linger`; then each lane's input, lane 0 last
//
// A step lasts one clock cycle, or until what it waits for has come. Just before the clock rises,
// in each cycle that ends a step or in which the handshake is not at rest, the bench writes a line:
//
//     ERVNNN WORDS     E is 1 at a step's end, 2 if it waited in vain, otherwise 0; R and V are the
//                      unit's ready and valid; NNN cycles have passed unwritten; then the outputs
//
// All numbers are in hex. The bench counts the outputs that are owed, but knows nothing of their
// values, so only the judge can pass a unit.

#include <algorithm>
#include <cstdint>

#include "tools/hdl/unit/wiring.hpp"

namespace expcert {

enum StepFlag : unsigned {
  kStepReset = 1,
  kStepValid = 2,
  kStepDisabled = 4,  ///< the unit's enables are off, so it takes no input
  kStepDeaf = 8,      ///< its valid marks no output
  kStepUntilReady = 16,
  kStepUntilDrained = 32,  ///< until no output is owed
  kStepUntilValid = 64,    ///< refuses the output, until there is one or none is owed
  kStepNoClock = 128,
};

/// The cycles that a step waits for the unit's next move.
inline constexpr unsigned kBenchPatience = 4096;

struct BenchStep {
  static constexpr int kNothing = -1;
  static constexpr int kBubble = -2;

  int item = 0;  ///< the number of the input that it drives
  unsigned flags = 0;
  unsigned stall = 0;   ///< the output is refused in this many first cycles; below kBenchPatience
  unsigned linger = 0;  ///< it lasts at least this many cycles more than one; likewise
  /// Without a handshake: the input whose output its last cycle shows.
  int shows = kNothing;

  [[nodiscard]] bool has(unsigned flag) const { return (flags & flag) != 0; }
};

/// The hex digits of one lane. The top bit of an input fills whatever more the lane has.
inline int input_digits(const Wiring& wiring) {
  return (std::min(wiring.input_width(), 120) + 3) / 4;
}
inline int output_digits(const Wiring& wiring) { return (wiring.output_width() + 3) / 4; }

}  // namespace expcert
