// Icarus Verilog: quick to start and four-state, but slow to run and short of SystemVerilog.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/simulator.hpp"
#include "tools/hdl/simulate/verilog_shell.hpp"
#include "tools/hdl/simulate/vvp_text.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxCompiledBytes = std::size_t{512} << 20;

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

  void build(const Wiring& wiring) override {
    const int lanes = static_cast<int>(wiring.lanes.size());
    const Json data{{"input_high", 4 * lanes * input_digits(wiring) - 1},
                    {"output_high", 4 * lanes * output_digits(wiring) - 1},
                    {"junk_begins", kJunkBegins},
                    {"junk_ends", kJunkEnds},
                    {"patience", kBenchPatience}};
    workspace_.write("bench.v", render(tool_templates(), "unit_bench.v.in", data, Escape::None));
    const ProcessResult result =
        compile({"-s", "expcert_bench", write_verilog_shell(workspace_, wiring, 0),
                 Workspace::own("bench.v")});
    if (!result.succeeded()) refuse(result.err);
    const std::filesystem::path program = workspace_.folder() / program_;
    write_file(program, with_register_fills(read_file(program, kMaxCompiledBytes)));
  }

  [[nodiscard]] std::vector<std::string> command(const std::string& steps, const std::string& trace,
                                                 PowerUp power_up) const override {
    std::vector<std::string> words{
        runner_, "-n", program_, "-none", "+expcert_steps=" + steps, "+expcert_trace=" + trace};
    if (power_up != PowerUp::Unknown)
      words.emplace_back(power_up == PowerUp::Zeros ? "+expcert_fill_zeros" : "+expcert_fill_ones");
    return words;
  }

  [[nodiscard]] std::vector<PowerUp> other_power_ups() const override {
    return {PowerUp::Zeros, PowerUp::Ones};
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
