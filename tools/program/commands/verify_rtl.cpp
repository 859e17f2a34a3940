#include <nlohmann/json.hpp>

#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/rtl_options.hpp"
#include "tools/program/cli/unit_options.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// The command that proves what this one sampled.
std::string proof_command(const Invocation& call) {
  std::string text = "expcert prove " + shell_word(call.text("CONFIG")) + " --rtl";
  for (const std::string& file : call.list("FILE")) text += " " + shell_word(file);
  for (const Option& option :
       with_rtl_options({{"--set", "KEY"}, bound_option(), {"--accuracy-only"}}, "")) {
    if (!call.has(option.name)) continue;
    if (option.value.empty()) {
      text += " " + option.name;
      continue;
    }
    for (const std::string& value : call.list(option.name)) {
      text += " " + option.name + " " + shell_word(value);
    }
  }
  return text;
}

Exit run_verify_rtl(const Invocation& call) {
  const Design design = call.design();
  VerifyOptions options = verify_options(call, call.list("FILE"));
  options.range = call.range(design.target());
  const UnitResult result = verify_rtl(design, options, call.control());
  std::string text = unit_text(design, result);
  if (result.judgement.verdict == UnitVerdict::Pass && !result.judgement.exhaustive) {
    text += "Only a sample was run. For every input:\n  " + proof_command(call) + "\n";
  }
  call.print(unit_json(design, result), text);
  return exit_status(result.judgement.verdict);
}

}  // namespace

Command verify_rtl_command() {
  std::vector<Option> options{config_argument(),
                              argument("FILE", "Verilog, SystemVerilog or VHDL sources", true),
                              bound_option()};
  add_simulation_options(options);
  options.insert(
      options.end(),
      {{"--seed", "N", "Of the order of the inputs, the gaps and the random inputs", "1"},
       range_option(),
       timeout_option()});
  return {"verify-rtl", "Simulate your RTL and judge its outputs",
          "expcert verify-rtl faithful-16 my_exp.v --top my_exp", options, run_verify_rtl};
}

}  // namespace expcert
