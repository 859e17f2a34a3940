#pragma once

// The command-line side of synthesis, for every command that runs it.

#include "tools/hdl/synth/synth.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"

namespace expcert {

inline Option liberty_option() {
  return {"--liberty", "FILE", "The cell library; by default Debian's OSU 0.18 um cells"};
}

inline Option mapping_option() {
  return {"--mapping",
          "EFFORT",
          "quick skips ABC's SAT sweeping; auto does so if full takes over 90 s",
          "auto",
          {"auto", "full", "quick"}};
}

/// From the two options above.
inline SynthOptions synth_options(const Invocation& call) {
  SynthOptions options{.liberty = call.text("--liberty"), .control = call.control()};
  if (call.text("--mapping") == "full") options.mapping = Mapping::Full;
  if (call.text("--mapping") == "quick") options.mapping = Mapping::Quick;
  return options;
}

}  // namespace expcert
