#include "tools/hdl/import/elaborate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/import/ghdl_netlist.hpp"
#include "tools/hdl/simulate/verilog_shell.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxNetlistBytes = std::size_t{256} << 20;

/// "Yosys 0.23", from "Yosys 0.23 (git sha1 ...)".
std::string name_and_version(std::string_view banner) {
  return std::string(trim(banner.substr(0, banner.find_first_of("(\n"))));
}

/// The lines that tell of errors, or all if none does.
std::string error_excerpt(const Workspace& workspace, const ProcessResult& result) {
  const std::string messages = result.out + result.err;
  std::string errors;
  for (const std::string_view line : split(messages, '\n')) {
    if (line.find("ERROR:") != line.npos || line.find("error:") != line.npos)
      errors += std::string(line) + '\n';
  }
  return workspace.excerpt(errors.empty() ? result.err : errors);
}

class Elaborator {
 public:
  Elaborator(const Workspace& workspace, NetlistForm form) : workspace_(workspace), form_(form) {
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (!std::ranges::all_of(top_, is_plain))
      throw CannotImport("the top's name " + quote(top_) + " has more than letters, digits and _");
  }

  Elaboration run() {
    tools_.push_back(name_and_version(workspace_.compile({yosys_, "-V"}).out));
    workspace_.is_vhdl() ? read_vhdl() : read_verilog();
    if (form_ == NetlistForm::Verilog) list_latches();
    return {read_file(workspace_.folder() / result_, kMaxNetlistBytes), tools_, latches_};
  }

 private:
  /// No pass optimises, since that turns an undefined bit into whatever suits it. The buffers keep
  /// two drivers of one net apart.
  [[nodiscard]] ProcessResult run_yosys(const std::string& reading) const {
    const bool json = form_ == NetlistForm::Json;
    // Yosys would stop at the very latch that the Verilog form is to show.
    const std::string lenience = json ? "" : "\nsetattr -unset always_comb -unset always_latch";
    workspace_.write(
        "elaborate.ys",
        fmt::format("{}\nrename -top {}\nproc{} -noopt\nsetattr -mod -unset keep_hierarchy\n"
                    "setattr -unset keep_hierarchy\nflatten\n{} {}\n",
                    reading + lenience, top_, json ? " -norom" : "",
                    json ? "insbuf\nwrite_json" : hazard_script(), result_));
    return workspace_.compile({yosys_, "-Q", "-T", "-s", Workspace::own("elaborate.ys")});
  }

  /// The commands of NetlistForm::Verilog, but for the name of the file to write.
  [[nodiscard]] std::string hazard_script() const {
    const bool meant = std::ranges::any_of(workspace_.outlines(), [](const HdlOutline& outline) {
      return outline.mentions.contains("always_latch");
    });
    const Json data{{"own", Workspace::own("")}, {"inferred", !meant}};
    workspace_.write("hazard_cells.v",
                     render(tool_templates(), "hazard_cells.v", data, Escape::None));
    return std::string(trim(render(tool_templates(), "hazard_netlist.ys", data, Escape::None)));
  }

  void list_latches() {
    const std::string text =
        read_file(workspace_.folder() / Workspace::own("latches.txt"), kMaxNetlistBytes);
    for (const std::string_view line : split(text, '\n')) {
      if (!line.empty()) latches_.emplace_back(line.substr(line.find('/') + 1));
    }
  }

  /// GHDL 2.0 has no latch, and writes "assign NAME = 4'bX; // (signal)" for what would be one.
  void list_undriven_signals(std::string_view verilog) {
    for (const std::string_view line : split(verilog, '\n')) {
      const std::vector<std::string_view> words = split(trim(line), ' ');
      if (words.size() == 6 && words[0] == "assign" && words[3].ends_with("'bX;")) {
        latches_.emplace_back(words[1]);
      }
    }
  }

  /// read_slang drops the comments full_case and parallel_case, which synthesis tools act on.
  [[nodiscard]] bool has_case_pragma() const {
    const auto holds_one = [](const JudgedFile& file) {
      const std::string text = read_file(file.path, kMaxNetlistBytes);
      return text.find("full_case") != text.npos || text.find("parallel_case") != text.npos;
    };
    return std::ranges::any_of(workspace_.outlines(), &HdlOutline::has_case_promise) &&
           std::ranges::any_of(workspace_.files(), holds_one);
  }

  void read_verilog() {
    const bool has_slang =
        workspace_.compile({yosys_, "-Q", "-T", "-p", "help read_slang"}).out.find("--top") !=
        std::string::npos;
    std::optional<ProcessResult> first;
    if (has_slang && !has_case_pragma()) {
      first = run_yosys(slang_reading());
      if (first->succeeded()) return void(tools_.back() += " with read_slang");
    }
    // Older code has names such as "bit" and "final".
    for (const char* language : {"-sv", ""}) {
      const ProcessResult result = run_yosys(builtin_reading(language));
      if (result.succeeded()) return;
      if (!first) first = result;
    }
    throw CannotImport(fmt::format(
        "{} cannot read the design:\n  {}{}", tools_.back(), error_excerpt(workspace_, *first),
        has_slang ? ""
                  : "\nA Yosys with read_slang reads far more SystemVerilog. Install conda-forge's "
                    "yosys package or the OSS CAD Suite, and put it first on PATH"));
  }

  [[nodiscard]] std::string slang_reading() const {
    std::string arguments =
        "--single-unit --ignore-timing --ignore-assertions "
        "--allow-use-before-declare --relax-enum-conversions " +
        fmt::format("--unroll-limit 100000 -Y .sv -Y .v --top {}\n", top_);
    for (const std::string& folder : workspace_.search_folders()) {
      arguments += fmt::format("-I {0} -y {0}\n", folder);
    }
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment parameter = assignment_of(text, "--param");
      arguments += fmt::format("-G {}=", parameter.name);
      for (const char c : parameter_literal(parameter.value, false)) arguments += {'\\', c};
      arguments += '\n';
    }
    workspace_.write("slang.f", arguments + join(verilog_sources(workspace_), "\n") + '\n');
    return "read_slang -f " + Workspace::own("slang.f");
  }

  [[nodiscard]] std::string builtin_reading(const std::string& language) const {
    std::string defaults = language;
    std::string libraries;
    for (const std::string& folder : workspace_.search_folders()) {
      defaults += " -I" + folder;
      libraries += " -libdir " + folder;
    }
    const std::string reading = fmt::format("verilog_defaults -add {}\nread_verilog -defer {}",
                                            defaults, join(verilog_sources(workspace_), " "));
    std::vector<std::string> parameters;
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment parameter = assignment_of(text, "--param");
      parameters.push_back(
          fmt::format(".{}({})", parameter.name, parameter_literal(parameter.value, false)));
    }
    if (parameters.empty()) return fmt::format("{}\nhierarchy{} -top {}", reading, libraries, top_);
    // An instance sets parameters as a simulator does, and keeps their text out of the script.
    workspace_.write("parameters.v",
                     fmt::format("module expcert_parameters; {} #({}) unit(); endmodule\n", top_,
                                 join(parameters, ", ")));
    return fmt::format(
        "{} {}\nhierarchy{} -top expcert_parameters\ndelete expcert_parameters\n"
        "hierarchy -auto-top",
        reading, Workspace::own("parameters.v"), libraries);
  }

  void read_vhdl() {
    const std::string ghdl = require_tool("ghdl", "ghdl");
    tools_.push_back(name_and_version(workspace_.compile({ghdl, "--version"}).out));
    std::string standard = "--std=08";
    const ProcessResult first = synthesise(ghdl, standard, "verilog");
    if (!first.succeeded()) standard = "--std=93c";
    const ProcessResult verilog = first.succeeded() ? first : synthesise(ghdl, standard, "verilog");
    if (!verilog.succeeded()) {
      throw CannotImport(fmt::format("{} cannot synthesise the design:\n  {}", tools_.back(),
                                     workspace_.excerpt(first.err)));
    }
    list_undriven_signals(verilog.out);
    const ProcessResult raw = synthesise(ghdl, standard, "raw");
    if (!raw.succeeded()) throw CannotImport(tools_.back() + " cannot list the design's cells");
    workspace_.write("ghdl.v",
                     mend_ghdl_netlist(verilog.out, synthesise(ghdl, standard, "vhdl").out, raw.out,
                                       workspace_.folder()));
    const ProcessResult result = run_yosys(
        fmt::format("read_verilog -noautowire {}\nhierarchy -auto-top", Workspace::own("ghdl.v")));
    if (!result.succeeded()) {
      throw CannotImport(fmt::format("{} cannot read the netlist that {} wrote:\n  {}", tools_[0],
                                     tools_[1], error_excerpt(workspace_, result)));
    }
  }

  [[nodiscard]] ProcessResult synthesise(const std::string& ghdl, const std::string& standard,
                                         const std::string& language) const {
    std::vector<std::string> arguments{ghdl,         "--synth",     standard,
                                       "-fsynopsys", "-fexplicit",  "-frelaxed",
                                       "-C",         "--no-formal", "--out=" + language};
    arguments.push_back("--work=" + own_library(workspace_.outlines()));
    for (const std::string& text : workspace_.options().parameters) {
      const Assignment generic = assignment_of(text, "--param");
      arguments.push_back(fmt::format("-g{}={}", generic.name, unquoted(generic.value)));
    }
    arguments.insert(arguments.end(), workspace_.sources().begin(), workspace_.sources().end());
    arguments.insert(arguments.end(), {"-e", top_});
    if (!workspace_.top().architecture.empty()) arguments.push_back(workspace_.top().architecture);
    return workspace_.compile(arguments);
  }

  const Workspace& workspace_;
  NetlistForm form_;
  std::string top_ = workspace_.top().name;
  std::string yosys_ = require_tool("yosys", "yosys");
  std::string result_ = Workspace::own(form_ == NetlistForm::Json ? "netlist.json" : "netlist.v");
  std::vector<std::string> tools_;
  std::vector<std::string> latches_;
};

}  // namespace

Elaboration elaborate(const Workspace& workspace, NetlistForm form) {
  return Elaborator(workspace, form).run();
}

}  // namespace expcert
