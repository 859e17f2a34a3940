#include "vectors/testbench/testbench.hpp"

#include <fmt/core.h>

#include <expcert/error.hpp>
#include <nlohmann/json.hpp>
#include <set>

#include "reference/support/text.hpp"
#include "vectors/dump/error_line.hpp"
#include "vectors/rtl/names.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

/// A VHDL integer counts the cycles, and holds less than 2^31.
constexpr Code kMaxTestbenchVectors = 2'000'000'000;
constexpr const char* kTestbenchTop = "expcert_testbench";

/// The user's unit is in one language, and its names need not be legal in the other, as with a
/// Verilog port `in` or a VHDL port `input`. There they are escaped.
Json spellings(const std::string& role, const std::string& name) {
  if (name.empty() || !is_identifier(name.starts_with('_') ? "x" + name : name)) {
    throw InputError(fmt::format("the {} {} is not an identifier; use letters, digits and _", role,
                                 quote(name)));
  }
  const bool plain_vhdl = is_well_formed(name, Language::Vhdl) && !is_keyword(name, Language::Vhdl);
  return {{"verilog", is_keyword(name, Language::Verilog) ? "\\" + name + " " : name},
          {"vhdl", plain_vhdl ? name : "\\" + name + "\\"}};
}

Json testbench_ports(const TestbenchOptions& options) {
  Json ports;
  std::set<std::string> taken;
  const auto connect = [&](const char* key, const std::string& role, const std::string& name) {
    ports[key] = spellings(role, name);
    if (!taken.insert(name).second) {
      throw InputError("two ports are named " + quote(name) + "; give each its own name");
    }
  };
  connect("input", "input port", options.input_port);
  connect("output", "output port", options.output_port);
  if (options.latency == 0 && !options.is_stream()) return ports;
  connect("clock", "clock port", options.clock_port);
  if (!options.reset_port.empty()) connect("reset", "reset port", options.reset_port);
  if (!options.in_valid_port.empty()) connect("in_valid", "valid port", options.in_valid_port);
  if (!options.out_valid_port.empty()) connect("out_valid", "valid port", options.out_valid_port);
  if (!options.in_ready_port.empty()) connect("in_ready", "ready port", options.in_ready_port);
  if (!options.out_ready_port.empty()) connect("out_ready", "ready port", options.out_ready_port);
  return ports;
}

void add_port_format(Json& port, const Format& format) {
  port["format"] = format.describe();
  port["width"] = format.width;
  port["signed"] = format.is_signed;
  for (int bit = format.width - 1; bit >= 0; --bit) {
    port["bits"].push_back({{"bit", bit}, {"last", bit == 0}});
  }
}

void check_testbench_options(const TestbenchOptions& options) {
  if (options.latency < 0 || options.latency > kMaxLatency) {
    throw InputError(fmt::format("the latency must be from 0 to {}", kMaxLatency));
  }
  if (options.count < 1 || options.count > kMaxTestbenchVectors) {
    throw InputError(
        fmt::format("a testbench runs from 1 to {} vectors, not {}; change the count, "
                    "the range or the number of shards",
                    with_commas(kMaxTestbenchVectors), with_commas(options.count)));
  }
  if (options.is_stream() && (options.in_valid_port.empty() || options.out_valid_port.empty())) {
    throw InputError("a unit with a ready port needs a valid port on both sides");
  }
  if (lower_case(options.module) == kTestbenchTop) {
    throw InputError("the testbench itself is named " + quote(kTestbenchTop) + "; rename the unit");
  }
}

}  // namespace

std::vector<TestbenchFile> testbench_files(const TestbenchOptions& options) {
  check_testbench_options(options);
  Json data = testbench_ports(options);
  add_port_format(data["input"], options.input);
  add_port_format(data["output"], options.output);
  data["module"] = spellings("module name", options.module);
  data["unit"] = options.module;
  data["top"] = kTestbenchTop;
  data["version"] = EXPCERT_VERSION;
  data["count"] = to_string(options.count);
  data["latency"] = options.latency;
  data["stream"] = options.is_stream();
  data["active_low"] = options.reset_active_low;
  data["error_lines"] = error_line_script();
  data["accuracy_only"] = options.accuracy_only;

  std::vector<TestbenchFile> files;
  for (const std::string name : {"testbench.v", "testbench.vhd", "run.sh"}) {
    files.push_back({name, render(vector_templates(), name + ".in", data, Escape::None)});
  }
  return files;
}

}  // namespace expcert
