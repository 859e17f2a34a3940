#include "tools/hdl/simulate/verilog_shell.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

std::string verilog_connection(const UnitPort& port) {
  using Use = UnitPort::Use;
  const std::string sense = port.inverted ? "~" : "";
  switch (port.use) {
    case Use::Open: return "";
    case Use::Tied:
      return fmt::format("{}'h{}", port.width,
                         (port.level & ((BigInt(1) << port.width) - 1)).str(16));
    case Use::Input: return "unit_input";
    case Use::Output: return "unit_output";
    case Use::Clock: return "clock";
    case Use::Reset: return sense + "reset";
    case Use::InValid: return sense + "in_valid";
    case Use::OutReady: return sense + "out_ready";
    case Use::InReady: return "unit_ready";
    case Use::OutValid: return "unit_valid";
  }
  return "";
}

}  // namespace

std::vector<std::string> verilog_sources(const Workspace& workspace) {
  std::string text = "`timescale 1ns/1ps\n";
  if (workspace.options().as_synthesised) text += "`define SYNTHESIS 1\n";
  for (const std::string& define : workspace.options().defines) {
    const Assignment macro = assignment_of(define, "--define", "1");
    text += fmt::format("`define {} {}\n", macro.name, macro.value);
  }
  workspace.write("macros.v", text);
  std::vector<std::string> files = workspace.sources();
  files.insert(files.begin(), Workspace::own("macros.v"));
  return files;
}

std::string write_verilog_shell(const Workspace& workspace, const Wiring& wiring,
                                const Format& input) {
  using Use = UnitPort::Use;
  std::vector<std::string> connections;
  connections.reserve(wiring.ports.size());
  for (const UnitPort& port : wiring.ports) {
    connections.push_back(fmt::format(".\\{} ({})", port.name, verilog_connection(port)));
  }
  std::vector<std::string> parameters;
  for (const std::string& text : workspace.options().parameters) {
    const Assignment parameter = assignment_of(text, "--param");
    parameters.push_back(
        fmt::format(".{}({})", parameter.name, parameter_literal(parameter.value, false)));
  }
  const auto level = [&](Use use, const std::string& wire, const std::string& absent) {
    const UnitPort* port = wiring.find(use);
    return port == nullptr ? absent : (port->inverted ? "~" : "") + wire;
  };
  const std::string ready = level(Use::InReady, "unit_ready", "1'b1");
  const Json data{{"top", workspace.top().name},
                  {"parameters", parameters.empty() ? "" : "#(" + join(parameters, ", ") + ")"},
                  {"connections", join(connections, ",\n    ")},
                  {"input_high", wiring.find(Use::Input)->width - 1},
                  {"output_high", wiring.output_width() - 1},
                  {"signed", input.is_signed},
                  {"ready", ready},
                  {"valid", level(Use::OutValid, "unit_valid", ready)}};
  workspace.write("shell.v", render(tool_templates(), "unit_shell.v.in", data, Escape::None));
  return Workspace::own("shell.v");
}

}  // namespace expcert
