#include <nlohmann/json.hpp>

#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/unit_options.hpp"

namespace expcert {
namespace {

Exit run_verify_rtl(const Invocation& call) {
  const Design design = call.design();
  VerifyOptions options = verify_options(call, call.list("FILE"));
  options.range = call.range(design.target().input());
  const UnitResult result = verify_rtl(design, options, call.control());
  call.print(unit_json(design, result), unit_text(design, result));
  return exit_status(result.judgement.verdict);
}

}  // namespace

Command verify_rtl_command() {
  std::vector<Option> options{config_argument(),
                              argument("FILE", "Verilog, SystemVerilog or VHDL sources", true),
                              bound_option()};
  add_simulation_options(options);
  options.insert(options.end(),
                 {{"--seed", "N", "Of the random inputs", "1"}, range_option(), timeout_option()});
  return {"verify-rtl", "Simulate your RTL and judge its outputs",
          "expcert verify-rtl faithful-16 my_exp.v --top my_exp", options, run_verify_rtl};
}

}  // namespace expcert
