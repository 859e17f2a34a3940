#include "tools/hdl/synth/synth.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/synth_options.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

std::string synthesis_rows(const Synthesis& result, const OperatorCount& count) {
  std::string text =
      summary_row("operators", fmt::format("multipliers {}, dividers {}, adders {}, table bits {}",
                                           count.multipliers, count.dividers, count.adders,
                                           with_commas(count.table_bits)));
  text += summary_row("library", fmt::format("{}, mapped by {}", result.library, result.mapper()));
  text += summary_row("area", fmt::format("{} in the library's unit, {} cells", result.area,
                                          with_commas(result.cells)));
  if (result.timing) {
    text +=
        summary_row("delay", fmt::format("{:.2f} ns on the longest path, estimated without wires",
                                         result.timing->delay_ns));
    text += summary_row("power", fmt::format("{:.4g} mW, estimated for random inputs at {} MHz",
                                             result.timing->power_mw, kPowerMegahertz));
  }
  if (result.ice40) {
    text +=
        summary_row("iCE40", fmt::format("{} LUTs, {} carry cells", with_commas(result.ice40->luts),
                                         with_commas(result.ice40->carries)));
  }
  return text;
}

Exit run_synth(const Invocation& call) {
  const Design design = call.design();
  SynthOptions options = synth_options(call);
  options.timing = !call.has("--no-timing");
  options.ice40 = call.has("--ice40");
  const Synthesis result = synthesise(design.graph(), options);
  const OperatorCount count = count_operators(design.graph());
  Json json = design_json(design);
  json.update(synthesis_json(result));
  json.update(operator_json(count));
  call.print(json, port_rows(design.target()) + synthesis_rows(result, count));
  return Exit::Holds;
}

}  // namespace

Command synth_command() {
  return {"synth",
          "Measure area with Yosys, and estimate delay and power with OpenSTA",
          "expcert synth paper-variable --ice40",
          {config_argument(),
           liberty_option(),
           mapping_option(),
           {"--ice40", "", "Also count the LUTs of an iCE40 FPGA"},
           {"--no-timing", "", "Give the area alone; OpenSTA is then not needed"},
           timeout_option()},
          run_synth};
}

}  // namespace expcert
