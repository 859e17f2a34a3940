#pragma once

// The options with which compare and paper choose how designs are synthesised.

#include <optional>

#include "tools/hdl/synth/synth.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/synth_options.hpp"

namespace expcert {

inline Option no_synth_option() {
  return {"--no-synth", "", "Leave out area, delay and power; needs neither Yosys nor OpenSTA"};
}

/// Nothing with --no-synth.
inline std::optional<SynthOptions> requested_synthesis(const Invocation& call) {
  if (!call.has("--no-synth")) return synth_options(call);
  if (call.has("--liberty"))
    throw InputError("--no-synth uses no --liberty file; drop one of them");
  return std::nullopt;
}

}  // namespace expcert
