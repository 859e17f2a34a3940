// Verilator: slow to start, fast to run, and two-state. See templates/unit_bench.cpp.in for how an
// X is found all the same.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/simulator.hpp"
#include "tools/hdl/simulate/verilator_tree.hpp"
#include "tools/hdl/simulate/verilog_shell.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxTreeBytes = std::size_t{1} << 30;
/// From here on, Verilator holds a port as an array of words.
constexpr int kLeastWideBits = 65;

/// The pragmas and lint codes, of a later Verilator, that these messages reject.
std::set<std::string> unknown_pragmas(std::string_view messages) {
  std::set<std::string> names;
  for (const std::string_view line : split(messages, '\n')) {
    for (const std::string_view lead :
         {"lint message code: '", "comment: '/*verilator ", "Unknown Error Code: "}) {
      const std::size_t place = line.find(lead);
      if (place == line.npos) continue;
      const std::string_view rest = line.substr(place + lead.size());
      const std::string_view name = rest.substr(0, rest.find_first_of("' *"));
      if (is_identifier(name)) names.emplace(name);
    }
  }
  return names;
}

class Verilator : public Simulator {
 public:
  using Simulator::Simulator;

  [[nodiscard]] std::string name() const override { return name_; }

  std::vector<UnitPort> find_ports() override {
    // The tree came as XML until version 5.022 brought JSON.
    const std::string tree = Workspace::own("tree");
    const std::string number = name_.substr(name_.rfind(' ') + 1);
    const bool has_json = number >= "5.022";
    std::vector<std::string> arguments{"--top-module",
                                       workspace_.top().name,
                                       "--Mdir",
                                       Workspace::own("ports"),
                                       has_json ? "--json-only" : "--xml-only",
                                       has_json ? "--json-only-output" : "--xml-output",
                                       tree};
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment parameter = assignment_of(text, "--param");
      arguments.push_back(
          fmt::format("-G{}={}", parameter.name, parameter_literal(parameter.value, false)));
    }
    const ProcessResult first = translate(arguments);
    if (!first.succeeded()) {
      flags_.insert({"+1364-2005ext+v"});  // Older code has names such as "bit" and "final".
      if (!translate(arguments).succeeded()) refuse(first.err);
    }
    return ports_in_verilator_tree(read_file(workspace_.folder() / tree, kMaxTreeBytes));
  }

  void build(const Wiring& wiring) override {
    const std::filesystem::path model = workspace_.folder() / Workspace::own("model");
    std::filesystem::remove_all(model);
    const ProcessResult result =
        translate({"--cc", "--top-module", "expcert_shell", "--Mdir", Workspace::own("model"),
                   write_verilog_shell(workspace_, wiring, kLeastWideBits)});
    if (!result.succeeded()) refuse(result.err);
    std::set<std::string> parts;
    for (const auto& entry : std::filesystem::directory_iterator(model)) {
      if (entry.path().extension() == ".cpp") parts.insert(entry.path().filename().string());
    }
    const int lanes = static_cast<int>(wiring.lanes.size());
    const Json data{{"parts", parts},
                    {"input_digits", lanes * input_digits(wiring)},
                    {"output_digits", lanes * output_digits(wiring)},
                    {"junk_begins", kJunkBegins},
                    {"junk_ends", kJunkEnds},
                    {"patience", kBenchPatience}};
    workspace_.write("bench.cpp",
                     render(tool_templates(), "unit_bench.cpp.in", data, Escape::None));
    workspace_.write("runtime.cpp",
                     "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n");
    const std::string include =
        std::string(trim(run_process({verilator_, "--getenv", "VERILATOR_ROOT"}).out)) + "/include";
    // The model is nearly all of the running time, and the runtime most of the compiling.
    parallel_for(has_runtime_ ? 1 : 2, {}, [&](std::size_t part, unsigned) {
      const std::string stem = Workspace::own(part == 0 ? "bench" : "runtime");
      run_compiler({part == 0 ? "-O1" : "-O0", "-w", "-I" + include, "-I" + include + "/vltstd",
                    "-c", stem + ".cpp", "-o", stem + ".o"});
    });
    has_runtime_ = true;
    run_compiler({Workspace::own("bench.o"), Workspace::own("runtime.o"), "-pthread", "-latomic",
                  "-o", Workspace::own("bench")});
  }

  [[nodiscard]] std::vector<std::string> command(const std::string& steps, const std::string& trace,
                                                 PowerUp /*power_up*/) const override {
    return {(workspace_.folder() / Workspace::own("bench")).string(), steps, trace};
  }

 private:
  ProcessResult translate(const std::vector<std::string>& more) {
    std::vector<std::string> arguments{
        verilator_,   "--prefix",  "Vunit",       "--no-timing",     "--assert",
        "--x-assign", "unique",    "--x-initial", "unique",          "--relative-includes",
        "-Wno-fatal", "-Wno-lint", "-Wno-style",  "-Wno-BLKANDNBLK", "--error-limit",
        "1000"};
    arguments.insert(arguments.end(), flags_.begin(), flags_.end());
    for (const std::string& folder : workspace_.search_folders())
      arguments.push_back("-I" + folder);
    for (const std::string& file : verilog_sources(workspace_)) arguments.push_back(file);
    arguments.insert(arguments.end(), more.begin(), more.end());
    ProcessResult result = workspace_.compile(arguments);
    // Verilator would take the first of two modules of one name. One file read twice does no harm.
    if (const std::size_t twice = result.err.find("%Warning-MODDUP");
        twice != std::string::npos && !repeated_unit(workspace_.outlines()).empty()) {
      refuse(result.err.substr(twice));
    }
    const std::size_t known = flags_.size();
    for (const std::string& name : unknown_pragmas(result.err)) flags_.insert("-Wfuture-" + name);
    if (flags_.size() > known) return translate(more);
    result.err.erase(0, result.err.find("%Error"));
    return result;
  }

  void run_compiler(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), compiler_);
    const ProcessResult result = workspace_.compile(arguments);
    if (!result.succeeded()) {
      throw EnvironmentError("g++ cannot compile Verilator's model:\n  " +
                             workspace_.excerpt(result.err));
    }
  }

  std::string verilator_ = require_tool("verilator", "verilator");
  std::string compiler_ = require_tool("g++", "g++");
  std::string name_ = version({verilator_, "--version"});
  std::set<std::string> flags_;
  bool has_runtime_ = false;
};

}  // namespace

std::unique_ptr<Simulator> make_verilator(const Workspace& workspace) {
  return std::make_unique<Verilator>(workspace);
}

}  // namespace expcert
