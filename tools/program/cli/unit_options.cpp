#include "tools/program/cli/unit_options.hpp"

#include <algorithm>
#include <limits>

#include "tools/program/cli/invocation.hpp"

namespace expcert {
namespace {

constexpr int kMaxLatencyOption = 4096;

Option repeated_option(std::string name, std::string value, std::string help) {
  return {.name = std::move(name),
          .value = std::move(value),
          .help = std::move(help),
          .repeated = true};
}

void add_with_shared(std::vector<Option>& options, const std::vector<Option>& own) {
  std::vector<Option> added{
      {"--accuracy-only", "", "Judge against the true function and the bound, not the model"},
      {"--input", "NAME", "The input's port, signal or column"},
      {"--output", "NAME", "The output's port, signal or column"},
      {"--clock", "NAME", "The clock, or none"},
      {"--out-valid", "NAME", "The signal that marks an output as valid, or none"},
      {"--latency", "N", "Cycles, or rows of a dump, from an input to its output"}};
  added.insert(added.end(), own.begin(), own.end());
  for (const Option& option : added) {
    if (std::ranges::find(options, option.name, &Option::name) == options.end()) {
      options.push_back(option);
    }
  }
}

std::optional<int> cycles_option(const Invocation& call, const std::string& name, int least) {
  if (!call.has(name)) return std::nullopt;
  return static_cast<int>(call.integer(name, least, kMaxLatencyOption));
}

std::optional<Protocol> protocol_option(const Invocation& call) {
  if (!call.has("--protocol")) return std::nullopt;
  return static_cast<Protocol>(std::ranges::find(kProtocolNames, call.text("--protocol")) -
                               kProtocolNames.begin());
}

}  // namespace

void add_dump_options(std::vector<Option>& options) {
  add_with_shared(
      options,
      {{"--vectors", "DIR", "The vector folder, or file of inputs, that drove the unit"},
       {"--radix", "RADIX", "hex, dec, bin, oct or real; or the input's and the output's: hex,dec"},
       {"--skip", "N", "Leave out the first N rows of the dump"},
       {"--ignore", "TEXT", "Lines of the dump that hold this text are not data"},
       {"--pattern", "TEXT", "Only lines that hold this are rows, as in 'x={input} y={output}'"},
       {"--lanes", "N", "The data ports hold N values side by side, lane 0 lowest"},
       {"--in-valid", "NAME", "The signal that marks an input as valid, or none"},
       {"--reset", "NAME", "The reset, or none"},
       {"--reset-active", "LEVEL", "The level that resets", "", {"high", "low"}}});
}

void add_unit_options(std::vector<Option>& options) {
  add_with_shared(
      options,
      {{"--top", "NAME", "The module, entity or entity(architecture) to judge"},
       repeated_option("--include", "DIR", "A folder of include files, modules or table files"),
       repeated_option("--define", "NAME[=VALUE]", "A Verilog macro"),
       repeated_option("--param", "NAME=VALUE", "A parameter or generic of the top"),
       repeated_option("--tie", "PORT=VALUE", "Hold another input port at a value"),
       {"--reset", "NAME", "The reset port, or none"},
       {"--reset-active", "LEVEL", "The level that resets", "", {"high", "low"}},
       {"--in-valid", "NAME", "The port that marks an input as valid or starts the unit, or none"},
       {"--in-ready", "NAME", "The port by which the unit accepts an input, or none"},
       {"--out-ready", "NAME", "The port by which the unit is told to deliver, or none"},
       {"--hold", "N", "Hold each input for N cycles, for a unit that is not pipelined"},
       {"--protocol",
        "NAME",
        "How the unit is driven; its ports' names suggest a default",
        "",
        {kProtocolNames.begin(), kProtocolNames.end()}},
       {"--lanes", "N", "The data ports hold N values side by side, lane 0 lowest"},
       {"--reset-cycles", "N", "The unit must recover from a reset of N cycles"}});
}

void add_simulation_options(std::vector<Option>& options) {
  add_unit_options(options);
  add_with_shared(options,
                  {{"--simulator",
                    "NAME",
                    "The simulator that runs every input",
                    "",
                    {"verilator", "icarus", "ghdl"}},
                   {"--exhaustive-bits", "N", "Run every input if there are at most 2^N", "26"},
                   {"--samples", "N", "Random inputs to run where there are more", "1000000"}});
}

CheckOptions check_options(const Invocation& call) {
  // Beside RTL these name its ports, which a dump of the data need not have.
  const auto control = [&](const char* name) { return call.has("--rtl") ? "" : call.text(name); };
  return {.accuracy_only = call.has("--accuracy-only"),
          .vectors = call.text("--vectors"),
          .input = call.text("--input"),
          .output = call.text("--output"),
          .valid = call.text("--out-valid"),
          .clock = call.text("--clock"),
          .radix = call.text("--radix"),
          .ignore = call.text("--ignore"),
          .latency = cycles_option(call, "--latency", 0).value_or(0),
          .skip = call.has("--skip") ? call.integer("--skip", 0, Code{1} << 62) : 0,
          .pattern = call.text("--pattern"),
          .lanes = call.has("--lanes") ? static_cast<int>(call.integer("--lanes", 1, 256)) : 1,
          .in_valid = control("--in-valid"),
          .reset = control("--reset"),
          .reset_active = control("--reset-active")};
}

UnitOptions unit_options(const Invocation& call, const std::vector<std::string>& files) {
  const std::vector<std::string> includes = call.list("--include");
  return {.files = {files.begin(), files.end()},
          .top = call.text("--top"),
          .includes = {includes.begin(), includes.end()},
          .defines = call.list("--define"),
          .parameters = call.list("--param"),
          .ties = call.list("--tie"),
          .input = call.text("--input"),
          .output = call.text("--output"),
          .clock = call.text("--clock"),
          .reset = call.text("--reset"),
          .reset_active = call.text("--reset-active"),
          .in_valid = call.text("--in-valid"),
          .in_ready = call.text("--in-ready"),
          .out_valid = call.text("--out-valid"),
          .out_ready = call.text("--out-ready"),
          .protocol = protocol_option(call),
          .lanes = cycles_option(call, "--lanes", 1),
          .latency = cycles_option(call, "--latency", 0),
          .hold = cycles_option(call, "--hold", 1),
          .reset_cycles = cycles_option(call, "--reset-cycles", 1)};
}

VerifyOptions verify_options(const Invocation& call, const std::vector<std::string>& files) {
  VerifyOptions options{unit_options(call, files)};
  options.simulator = call.text("--simulator");
  options.accuracy_only = call.has("--accuracy-only");
  options.exhaustive_bits = static_cast<int>(call.integer("--exhaustive-bits", 0, 40));
  options.samples = call.integer("--samples", 1, Code{1} << 40);
  if (call.has("--seed")) {
    options.seed = static_cast<std::uint64_t>(
        call.integer("--seed", 0, std::numeric_limits<std::uint64_t>::max()));
  }
  return options;
}

}  // namespace expcert
