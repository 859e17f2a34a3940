#include "tools/program/cli/command.hpp"

namespace expcert {

// Each is defined in the file of its name.
Command presets_command();
Command config_command();
Command eval_command();
Command sweep_command();
Command prove_command();
Command recheck_command();
Command signoff_command();
Command merge_command();
Command vectors_command();
Command rtl_command();
Command check_command();
Command verify_rtl_command();
Command synth_command();
Command explore_command();
Command compare_command();
Command paper_command();

const std::vector<Command>& commands() {
  static const std::vector<Command> registry{
      presets_command(), config_command(),  eval_command(),    sweep_command(),
      prove_command(),   recheck_command(), signoff_command(), merge_command(),
      vectors_command(), rtl_command(),     check_command(),   verify_rtl_command(),
      synth_command(),   explore_command(), compare_command(), paper_command(),
  };
  return registry;
}

}  // namespace expcert
