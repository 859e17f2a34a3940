#include <nlohmann/json.hpp>

#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/unit_options.hpp"

namespace expcert {
namespace {

Exit run_check(const Invocation& call) {
  const Design design = call.design();
  const UnitResult result =
      check_dump(design, call.text("DUMP"), check_options(call), call.control());
  call.print(unit_json(design, result), unit_text(design, result));
  return exit_status(result.judgement.verdict);
}

}  // namespace

Command check_command() {
  std::vector<Option> options{
      config_argument(),
      argument("DUMP",
               "A log, memory file, CSV, VCD, ILA or SignalTap export; - for standard input"),
      bound_option()};
  add_dump_options(options);
  return {"check", "Judge what a simulator or a board wrote",
          "expcert check faithful-16 outputs.mem --vectors golden", options, run_check};
}

}  // namespace expcert
