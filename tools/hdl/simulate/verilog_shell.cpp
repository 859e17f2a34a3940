#include "tools/hdl/simulate/verilog_shell.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/connections.hpp"
#include "tools/hdl/simulate/step.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

std::string verilog_source(const BitRun& run) {
  if (run.signal.empty()) return fmt::format("{{{}{{1'b{}}}}}", run.width, run.inverted ? 1 : 0);
  if (run.low < 0) return (run.inverted ? "~" : "") + run.signal;
  return fmt::format("{}[{}:{}]", run.signal, run.low + run.width - 1, run.low);
}

std::string concatenation(const std::vector<BitRun>& runs) {
  std::vector<std::string> parts;
  for (const BitRun& run : runs) parts.insert(parts.begin(), verilog_source(run));
  return join(parts, ", ");
}

/// Declares and drives the port's wire, and gives what the port is connected to.
std::string add_verilog_wire(const Wiring& wiring, std::size_t index,
                             std::vector<std::string>& wires) {
  const UnitPort& port = wiring.ports[index];
  std::string wire = wire_name(index);
  wires.push_back(fmt::format("wire [{}:0] {}", port.width - 1, wire));
  if (port.is_input) {
    wires.push_back(
        fmt::format("assign {} = {{{}}}", wire, concatenation(port_sources(wiring, index))));
  }
  if (!port.is_unpacked || !port.elements) return wire;
  const int width = port.element_width();
  wires.push_back(fmt::format("wire [{}:0] {}_array [{}:{}]", width - 1, wire, port.elements->left,
                              port.elements->right));
  for (int i = 0; i < port.elements->size(); ++i) {
    const std::string element = fmt::format("{}_array[{}]", wire, port.elements->at(i));
    const std::string bits = fmt::format("{}[{} +: {}]", wire, i * width, width);
    wires.push_back(fmt::format("assign {} = {}", port.is_input ? element : bits,
                                port.is_input ? bits : element));
  }
  return wire + "_array";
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

std::string write_verilog_shell(const Workspace& workspace, const Wiring& wiring, int least_bits) {
  std::vector<std::string> wires;
  std::vector<std::string> connections;
  for (std::size_t i = 0; i < wiring.ports.size(); ++i) {
    const UnitPort& port = wiring.ports[i];
    connections.push_back(
        fmt::format(".\\{} ({})", port.name,
                    port.use == UnitPort::Use::Open ? "" : add_verilog_wire(wiring, i, wires)));
  }
  std::vector<std::string> parameters;
  for (const std::string& text : workspace.options().parameters) {
    const Assignment parameter = assignment_of(text, "--param");
    parameters.push_back(
        fmt::format(".{}({})", parameter.name, parameter_literal(parameter.value, false)));
  }
  const auto high_bit = [&](int digits) {
    return std::max(4 * digits * static_cast<int>(wiring.lanes.size()), least_bits) - 1;
  };
  const Json data{{"top", workspace.top().name},
                  {"parameters", parameters.empty() ? "" : "#(" + join(parameters, ", ") + ")"},
                  {"connections", join(connections, ",\n    ")},
                  {"wires", wires},
                  {"input_high", high_bit(input_digits(wiring))},
                  {"output_high", high_bit(output_digits(wiring))},
                  {"outputs", concatenation(output_sources(wiring))},
                  {"ready", verilog_source(ready_source(wiring))},
                  {"valid", verilog_source(valid_source(wiring))}};
  workspace.write("shell.v", render(tool_templates(), "unit_shell.v.in", data, Escape::None));
  return Workspace::own("shell.v");
}

}  // namespace expcert
