#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/dump/dump_file.hpp"
#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/unit_options.hpp"

namespace expcert {
namespace {

Exit run_check(const Invocation& call) {
  const Design design = call.design();
  CheckOptions options = check_options(call);
  if (call.has("--range")) options.range = call.range(design.target());
  if (call.has("--inputs")) {
    if (call.has("--vectors")) throw InputError("give --inputs or --vectors, not both");
    options.vectors = call.text("--inputs");
    std::error_code ignored;
    if (!std::filesystem::exists(options.vectors, ignored))
      throw InputError("--inputs: there is no file " + quote(options.vectors.string()));
  }
  const UnitResult result = check_dump_file(design, call.text("DUMP"), options, call.control());
  call.print(unit_json(design, result), unit_text(design, result));
  return exit_status(result.judgement.verdict);
}

}  // namespace

Command check_command() {
  std::vector<Option> options{
      config_argument(),
      argument(
          "DUMP",
          "A log, memory file, CSV, list, VCD, FST, ILA or SignalTap export; - for standard input"),
      bound_option(),
      range_option(),
      {"--inputs", "FILE", "Your own file of the inputs that drove the unit, in their order"}};
  add_dump_options(options);
  return {"check", "Judge what a simulator or a board wrote",
          "expcert check faithful-16 outputs.mem --vectors golden", options, run_check};
}

}  // namespace expcert
