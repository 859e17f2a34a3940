#pragma once

// Steps as the bench reads them, and its trace as outputs and as faults of the handshake.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/hdl/simulate/pacing.hpp"
#include "tools/hdl/simulate/step.hpp"
#include "vectors/dump/lines.hpp"

namespace expcert {

/// Wherever inputs or outputs are listed, each item has one for every lane, lane 0 first.
struct Answers {
  std::vector<int> items;                    ///< the input that each answers
  std::vector<std::optional<Code>> outputs;  ///< the lane's bits, unsigned; none for an X
  std::string fault;                         ///< what the handshake did wrong, where and when
  bool complete = false;                     ///< every step was run
  int longest_latency = 0;
  bool valid_at_rest = false;  ///< the unit's valid was high before its first input
  bool valid_at_end = false;   ///< and long after its last output
};

std::string steps_text(const std::vector<BenchStep>& steps, std::span<const Code> inputs,
                       const Wiring& wiring);
Answers read_trace(Lines& trace, const std::vector<BenchStep>& steps, std::span<const Code> inputs,
                   const Pacing& pacing, const Wiring& wiring);

}  // namespace expcert
