#pragma once

// How inputs become steps of the bench, and how its trace becomes outputs.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/hdl/unit/wiring.hpp"
#include "vectors/dump/lines.hpp"

namespace expcert {

struct Pacing {
  enum class Kind {
    Timed,   ///< each output stands a fixed number of cycles after its input
    Stream,  ///< valid outputs answer valid inputs in order, under gaps and back-pressure
    Serial,  ///< one input at a time: start it, then wait for the output
    Paced,   ///< as Serial, but each input must give just one valid cycle, as in Stream
  };

  Kind kind = Kind::Timed;
  int latency = 0;     ///< of Timed
  int hold = 1;        ///< of Timed: cycles for which each input stays
  bool pulse = false;  ///< of Timed: the input is valid in the first of them alone
  /// Of Timed: gives the output of every cycle, not one for each input.
  bool every_cycle = false;

  [[nodiscard]] bool waits_for_each_output() const {
    return kind == Kind::Serial || kind == Kind::Paced || hold > 1;
  }
  [[nodiscard]] bool counts_valid_cycles() const {
    return kind == Kind::Stream || kind == Kind::Paced;
  }
};

struct Step {
  Code input = 0;
  unsigned flags = 0;
  bool samples = false;  ///< its last cycle shows the next output
  bool idle = false;     ///< it comes between the reset and the first input
};

struct Answers {
  std::vector<std::optional<Code>> outputs;  ///< in the inputs' order; none for an X
  std::string fault;                         ///< what the handshake did wrong
  bool complete = false;                     ///< every step was run
};

std::vector<Step> steps_for(std::span<const Code> inputs, const Pacing& protocol,
                            const Wiring& wiring);
/// As the bench reads them.
std::string steps_text(const std::vector<Step>& steps);
/// Outputs are the port's bits, as an unsigned number.
Answers read_trace(Lines& trace, const std::vector<Step>& steps, const Pacing& protocol,
                   const Wiring& wiring);

}  // namespace expcert
