// GHDL, for VHDL. Arrays are connected element by element, so that the bench need not know whether
// a port is a std_logic_vector, a signed, a ufixed or a subtype from the user's package.

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/connections.hpp"
#include "tools/hdl/simulate/simulator.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

using PortType = UnitPort::Type;

/// From the text after the name in `a: bit_vector (3 downto 0) := "0000"`.
PortType type_in_dump(std::string_view declaration) {
  const std::string_view value = declaration.substr(declaration.rfind(' ') + 1);
  if (declaration.starts_with("bit ") || declaration.starts_with("bit_vector"))
    return PortType::Bit;
  if (value == "true" || value == "false") return PortType::Boolean;
  return value.find_first_of("-0123456789") == 0 ? PortType::Integer : PortType::Logic;
}

/// " range 0 to 255", from an integer port's declaration or from that of its subtype; or empty.
std::string range_in_dump(std::string_view declaration, std::string_view dump) {
  const std::string_view type = declaration.substr(0, declaration.find(" := "));
  const std::size_t subtype = dump.find(fmt::format(": {} is integer range ", type));
  const std::string_view text =
      subtype == dump.npos ? type : dump.substr(subtype, dump.find('\n', subtype) - subtype);
  return std::string(text.substr(std::min(text.find(" range "), text.size())));
}

/// From "3)" or "1)(3)", for each bit of the port in turn from the left.
void add_indices(const std::string& text, UnitPort& port) {
  const auto extend = [](std::optional<IndexRange>& range, int index) {
    range = IndexRange{range ? range->left : index, index};
  };
  int first = 0;
  int second = 0;
  const int count = std::sscanf(text.c_str(), "%9d)(%9d", &first, &second);
  if (count == 2) extend(port.elements, first);
  if (count >= 1) extend(port.bits, count == 2 ? second : first);
}

/// From what --disp-tree, --dump-rti and --disp-signals-map print.
std::vector<UnitPort> ports_in_dump(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  std::vector<UnitPort> ports;
  for (const std::string_view line : lines) {
    const std::size_t mode = line.find(" [port ");
    if (mode == line.npos || line.find('-') != 1) continue;
    ports.push_back(
        {.name = std::string(line.substr(2, mode - 2)), .is_input = line.ends_with(" in]")});
  }
  for (UnitPort& port : ports) {
    const std::string declared = "; " + port.name + ": ";
    const std::string element = ")." + port.name + "(";
    for (const std::string_view line : lines) {
      if (line.starts_with("  ghdl_rtik_port") && line.find(declared) != line.npos) {
        const std::string_view declaration = line.substr(line.find(declared) + declared.size());
        port.type = type_in_dump(declaration);
        if (port.type == PortType::Integer) port.range = range_in_dump(declaration, text);
      } else if (line.starts_with('.') &&
                 line.substr(std::min(line.find(')'), line.size())).starts_with(element)) {
        add_indices(std::string(line.substr(line.find(')') + element.size())), port);
      }
    }
    const auto size = [](const std::optional<IndexRange>& range) {
      return range ? range->size() : 1;
    };
    port.width = port.type == PortType::Integer ? 32 : size(port.bits) * size(port.elements);
  }
  return ports;
}

/// Of a run of one bit, as a std_ulogic.
std::string vhdl_level(const BitRun& run) {
  if (run.signal.empty()) return run.inverted ? "levels(1)" : "levels(0)";
  return (run.inverted ? "not " : "") + run.signal;
}

/// Each port gets a vector of std_ulogic, and if its type is another, a signal of that type too.
class VhdlConnections {
 public:
  explicit VhdlConnections(const Wiring& wiring) {
    for (std::size_t i = 0; i < wiring.ports.size(); ++i) {
      if (wiring.ports[i].use == UnitPort::Use::Open) continue;
      connect(wiring.ports[i], wire_name(i));
      if (wiring.ports[i].is_input) drive(wire_name(i), port_sources(wiring, i));
    }
    drive("out_data", output_sources(wiring));
  }

  std::vector<std::string> signals;
  std::vector<std::string> statements;
  std::vector<std::string> associations;

 private:
  void drive(const std::string& wire, const std::vector<BitRun>& runs) {
    int low = 0;
    for (const BitRun& run : runs) {
      statements.push_back(fmt::format(
          "{}({} downto {}) <= {}", wire, low + run.width - 1, low,
          run.low < 0
              ? "(others => " + vhdl_level(run) + ")"
              : fmt::format("{}({} downto {})", run.signal, run.low + run.width - 1, run.low)));
      low += run.width;
    }
  }

  void connect(const UnitPort& port, const std::string& wire) {
    signals.push_back(fmt::format("{} : std_ulogic_vector({} downto 0){}", wire, port.width - 1,
                                  !port.is_input ? ""
                                  : port.inverted || port.use != UnitPort::Use::Reset
                                      ? " := (others => '0')"
                                      : " := (others => '1')"));
    const std::string actual = port.type == PortType::Logic ? wire : convert(port, wire);
    const bool whole = port.type == PortType::Integer || port.type == PortType::Boolean;
    if (!port.bits && !port.elements) {
      associations.push_back(fmt::format("{} => {}{}", port.name, actual, whole ? "" : "(0)"));
      return;
    }
    const int word = port.element_width();
    for (int bit = port.width - 1; bit >= 0; --bit) {
      const std::string element =
          port.elements ? fmt::format("({})", port.elements->at(bit / word)) : "";
      associations.push_back(fmt::format("{}{}({}) => {}({})", port.name, element,
                                         port.bit_range().at(bit % word), actual, bit));
    }
  }

  std::string convert(const UnitPort& port, const std::string& wire) {
    std::string typed = wire + "_typed";
    if (port.type == PortType::Integer) {
      signals.push_back(typed + " : integer" + port.range);
      statements.push_back(
          port.is_input ? fmt::format("{} <= to_integer(signed({}))", typed, wire)
                        : fmt::format("{} <= std_ulogic_vector(to_signed({}, 32))", wire, typed));
    } else if (port.type == PortType::Boolean) {
      signals.push_back(typed + " : boolean");
      statements.push_back(port.is_input
                               ? fmt::format("{} <= {}(0) = '1'", typed, wire)
                               : fmt::format("{}(0) <= levels(boolean'pos({}))", wire, typed));
    } else {
      signals.push_back(fmt::format("{} : bit_vector({}'range)", typed, wire));
      statements.push_back(port.is_input
                               ? fmt::format("{} <= to_bitvector({})", typed, wire)
                               : fmt::format("{} <= to_stdulogicvector({})", wire, typed));
    }
    return typed;
  }
};

class Ghdl : public Simulator {
 public:
  using Simulator::Simulator;

  [[nodiscard]] std::string name() const override { return version({ghdl_, "--version"}); }

  std::vector<UnitPort> find_ports() override {
    if (!workspace_.options().defines.empty())
      throw InputError("VHDL has no macros; set a generic with --param");
    const ProcessResult first = make(workspace_.sources(), workspace_.top().name);
    if (!first.succeeded()) {
      standard_ = "--std=93c";  // Older code has names such as "default" and "force".
      if (!make(workspace_.sources(), workspace_.top().name).succeeded()) refuse(first.err);
    }
    std::vector<std::string> arguments =
        ghdl("-r", {workspace_.top().name, "--disp-tree=port", "--dump-rti", "--disp-signals-map",
                    "--stop-time=0ns", "--stop-delta=1", "--assert-level=none"});
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment generic = assignment_of(text, "--param");
      arguments.push_back(fmt::format("-g{}={}", generic.name, unquoted(generic.value)));
    }
    const ProcessResult result = workspace_.compile(arguments);
    std::vector<UnitPort> ports = ports_in_dump(result.out);
    if (ports.empty() && !result.succeeded()) refuse(result.err + result.out);
    return ports;
  }

  void build(const Wiring& wiring) override {
    const VhdlConnections connections(wiring);
    std::vector<std::string> generics;
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment generic = assignment_of(text, "--param");
      generics.push_back(generic.name + " => " + parameter_literal(generic.value, true));
    }
    const auto level = [](const BitRun& run) {
      return vhdl_level(run) + (run.signal.empty() ? "" : "(0)");
    };
    const int lanes = static_cast<int>(wiring.lanes.size());
    const Json data{
        {"top", workspace_.top().str()},
        {"generics", generics.empty() ? "" : "generic map (" + join(generics, ", ") + ")"},
        {"signals", connections.signals},
        {"statements", connections.statements},
        {"associations", join(connections.associations, ",\n    ")},
        {"input_high", 4 * lanes * input_digits(wiring) - 1},
        {"output_high", 4 * lanes * output_digits(wiring) - 1},
        {"ready", level(ready_source(wiring))},
        {"valid", level(valid_source(wiring))},
        {"patience", kBenchPatience}};
    workspace_.write("bench.vhd",
                     render(tool_templates(), "unit_bench.vhd.in", data, Escape::None));
    const ProcessResult result = make({Workspace::own("bench.vhd")}, "expcert_bench");
    if (!result.succeeded()) refuse(result.err);
  }

  [[nodiscard]] std::vector<std::string> command(const std::string& steps, const std::string& trace,
                                                 PowerUp /*power_up*/) const override {
    return ghdl("-r", {"expcert_bench", "-gsteps_name=" + steps, "-gtrace_name=" + trace,
                       "--ieee-asserts=disable"});
  }

 private:
  [[nodiscard]] std::vector<std::string> ghdl(const char* action,
                                              const std::vector<std::string>& more) const {
    std::vector<std::string> arguments{
        ghdl_,        action,      standard_, "-fsynopsys",
        "-fexplicit", "-frelaxed", "-C",      "--workdir=" + Workspace::own("")};
    arguments.push_back("--work=" + library_);
    arguments.insert(arguments.end(), more.begin(), more.end());
    return arguments;
  }

  /// GHDL works out the order of the files.
  [[nodiscard]] ProcessResult make(std::vector<std::string> files, const std::string& top) const {
    // For a relative path GHDL notes the working folder in its library, and a quote there breaks
    // it.
    for (std::string& file : files) file.insert(0, Workspace::kFolderAlias);
    const ProcessResult imported = workspace_.compile(ghdl("-i", files));
    return imported.succeeded() ? workspace_.compile(ghdl("-m", {top})) : imported;
  }

  std::string ghdl_ = require_tool("ghdl", "ghdl");
  std::string library_ = own_library(workspace_.outlines());
  std::string standard_ = "--std=08";
};

}  // namespace

std::unique_ptr<Simulator> make_ghdl(const Workspace& workspace) {
  return std::make_unique<Ghdl>(workspace);
}

}  // namespace expcert
