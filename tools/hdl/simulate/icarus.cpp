// Icarus Verilog: quick to start and four-state, but slow to run and short of SystemVerilog.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/simulator.hpp"
#include "tools/hdl/simulate/verilog_shell.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxCompiledBytes = std::size_t{512} << 20;

/// From the lines `.port_info 1 /INPUT 6 "a";` that follow the top's scope in a compiled design.
std::vector<UnitPort> ports_in_vvp(std::string_view text, const std::string& top) {
  const std::size_t scope = text.find(fmt::format(".scope module, \"{0}\" \"{0}\"", top));
  if (scope == text.npos) return {};
  text.remove_prefix(scope + 1);
  std::vector<UnitPort> ports;
  for (const std::string_view line : split(text.substr(0, text.find(" .scope ")), '\n')) {
    const std::vector<std::string_view> words = split(trim(line), ' ');
    if (words.size() != 5 || words[0] != ".port_info") continue;
    ports.push_back({.name = unquoted(words[4].substr(0, words[4].size() - 1)),
                     .is_input = words[2] == "/INPUT",
                     .width = static_cast<int>(BigInt::parse(words[3]).to_code())});
  }
  return ports;
}

class Icarus : public Simulator {
 public:
  using Simulator::Simulator;

  [[nodiscard]] std::string name() const override { return version({compiler_, "-V"}); }

  std::vector<UnitPort> find_ports() override {
    std::vector<std::string> arguments{"-s", workspace_.top().name};
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment parameter = assignment_of(text, "--param");
      arguments.push_back(fmt::format("-P{}.{}={}", workspace_.top().name, parameter.name,
                                      parameter_literal(parameter.value, false)));
    }
    const ProcessResult first = compile(arguments);
    if (!first.succeeded()) {
      language_ = "-g2005";  // Older code has names such as "bit" and "final".
      if (!compile(arguments).succeeded()) refuse(first.err);
    }
    // Icarus only warns of an unknown parameter, and of code that it does not carry out.
    for (const std::string_view line : split(first.err, '\n')) {
      const auto has = [&](const char* part) { return line.find(part) != line.npos; };
      if (has(" not found in ") || (has("sorry:") && !has("constant selects") && !has("unique")))
        refuse(line);
    }
    return ports_in_vvp(read_file(workspace_.folder() / program_, kMaxCompiledBytes),
                        workspace_.top().name);
  }

  void build(const Wiring& wiring, const Format& input) override {
    const Json data{{"output_high", wiring.output_width() - 1}, {"patience", kBenchPatience}};
    workspace_.write("bench.v", render(tool_templates(), "unit_bench.v.in", data, Escape::None));
    const ProcessResult result =
        compile({"-s", "expcert_bench", write_verilog_shell(workspace_, wiring, input),
                 Workspace::own("bench.v")});
    if (!result.succeeded()) refuse(result.err);
  }

  [[nodiscard]] std::vector<std::string> command(const std::string& steps,
                                                 const std::string& trace) const override {
    return {runner_, "-n", program_, "-none", "+expcert_steps=" + steps, "+expcert_trace=" + trace};
  }

 private:
  [[nodiscard]] ProcessResult compile(const std::vector<std::string>& more) const {
    std::vector<std::string> arguments{compiler_, language_, "-grelative-include",
                                       "-Y.sv",   "-o",      program_};
    for (const std::string& folder : workspace_.search_folders()) {
      arguments.insert(arguments.end(), {"-I" + folder, "-y" + folder});
    }
    arguments.insert(arguments.end(), more.begin(), more.end());
    for (const std::string& file : verilog_sources(workspace_)) arguments.push_back(file);
    return workspace_.compile(arguments);
  }

  std::string compiler_ = require_tool("iverilog", "iverilog");
  std::string runner_ = require_tool("vvp", "iverilog");
  std::string program_ = Workspace::own("unit.vvp");
  std::string language_ = "-g2012";
};

}  // namespace

std::unique_ptr<Simulator> make_icarus(const Workspace& workspace) {
  return std::make_unique<Icarus>(workspace);
}

}  // namespace expcert
