#include "vectors/rtl/rtl.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/file.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/support/output/staged_folder.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Language language_named(const std::string& name) {
  if (name == "verilog") return Language::Verilog;
  return name == "vhdl" ? Language::Vhdl : Language::C;
}

std::string interface_text(Language language, const RtlOptions& options) {
  if (language == Language::C) return fmt::format("the function y = {}(a)", options.name);
  if (options.latency == 0) return "a, y; combinational";
  return fmt::format("clk, rst, in_valid, a, out_valid, y; latency {}", options.latency);
}

Exit run_rtl(const Invocation& call) {
  const Design design = call.design();
  const Language language = language_named(call.text("--lang"));
  const RtlOptions options{.name = call.text("--name"),
                           .latency = static_cast<int>(call.integer("--latency", 0, kMaxLatency)),
                           .description = design.config().to_toml()};
  const std::string source = write_rtl(design.graph(), language, options);
  const std::filesystem::path folder = call.text("--out");
  if (folder == "-") {
    if (call.has("--json")) throw InputError("--out - writes the source; leave out --json");
    write_stdout(source);
    return Exit::Holds;
  }

  // Each file is a result of its own, so that several units and languages can share a folder.
  const std::string file = rtl_file_name(language, options);
  StagedFolder out(folder, fmt::format("rtl-{}-{}", call.text("--lang"), options.name));
  write_file(out / file, source);
  out.commit();

  Json json = design_json(design);
  json["file"] = (folder / file).string();
  json["language"] = call.text("--lang");
  json["name"] = options.name;
  json["latency"] = options.latency;
  json["graph"] = fingerprint(design.graph());
  call.print(json, port_rows(design.target()) +
                       summary_row("interface", interface_text(language, options)) +
                       summary_row("wrote", (folder / file).string()));
  return Exit::Holds;
}

}  // namespace

Command rtl_command() {
  return {
      "rtl",
      "Write the design as Verilog, VHDL or C",
      "expcert rtl faithful-16 --lang verilog --latency 3 --out rtl",
      {config_argument(),
       {"--lang", "LANG", "Verilog-2005, VHDL-2008 or C99", "verilog", {"verilog", "vhdl", "c"}},
       {"--latency", "N", "Clock cycles from a to y; 0 is combinational", "0"},
       {"--name", "NAME", "Of the module, entity or function, and its file", "exp_unit"},
       out_option("The folder for NAME.v, NAME.vhd or NAME.h; - for standard output")},
      run_rtl};
}

}  // namespace expcert
