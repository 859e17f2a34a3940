#pragma once

#include <optional>

namespace expcert {

/// How inputs are given to a unit, and how its outputs are told from what lies between them.
struct Pacing {
  enum class Kind {
    Timed,   ///< each output stands a fixed number of cycles after its input
    Stream,  ///< valid outputs answer valid inputs in order, under gaps and back-pressure
    Paced,   ///< as Stream, but each input is held until its output has come
    Serial,  ///< as Paced, but the valid may stay high after it has marked an output
  };
  /// What a cycle is in which a valid or an enable is off.
  enum class Lull {
    Never,   ///< there are none
    Bubble,  ///< no input is taken, and the rest goes on
    Freeze,  ///< nothing moves
  };

  Kind kind = Kind::Timed;
  int latency = 0;                        ///< with a handshake, the longest that was seen
  std::optional<int> required_latency{};  ///< with a handshake
  int hold = 1;                           ///< cycles for which each input stays, at least
  bool pulse = false;                     ///< of Timed: it is valid in the first of them alone
  Lull invalid = Lull::Never;             ///< of Timed
  Lull disabled = Lull::Never;
  bool done_at_rest = false;  ///< of Serial: the valid may be high before the first input

  [[nodiscard]] bool holds_until_output() const {
    return kind == Kind::Serial || kind == Kind::Paced;
  }
};

}  // namespace expcert
