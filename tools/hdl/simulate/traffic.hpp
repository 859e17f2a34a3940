#pragma once

// The steps that take a number of inputs through a unit. Each list starts with a reset, and ends
// once the last output is due.

#include <cstdint>
#include <vector>

#include "tools/hdl/simulate/pacing.hpp"
#include "tools/hdl/simulate/step.hpp"

namespace expcert {

/// Long enough to flush a pipeline whose stages have no reset.
inline constexpr int kLongestReset = 260;

/// In order, as fast as the unit takes them.
std::vector<BenchStep> steady_traffic(int count, const Pacing& pacing, const Wiring& wiring);
/// In order, with every kind of gap and stall that the unit's ports allow. `long_waits` adds an
/// idle time and a stall of thousands of cycles.
std::vector<BenchStep> mixed_traffic(int count, const Pacing& pacing, const Wiring& wiring,
                                     std::uint64_t seed, bool long_waits = false);
/// Dozens of resets of `cycles`, which meet inputs at every stage of their way, and full queues.
std::vector<BenchStep> reset_traffic(int count, const Pacing& pacing, const Wiring& wiring,
                                     std::uint64_t seed, int cycles);
/// Holds each input for `cycles`, each of which shows an output.
std::vector<BenchStep> held_traffic(int count, int cycles, bool pulse, const Wiring& wiring);
/// Holds each input for `cycles`, and shows the output after as many with the enables off.
std::vector<BenchStep> disabled_traffic(int count, int cycles, const Wiring& wiring);

}  // namespace expcert
