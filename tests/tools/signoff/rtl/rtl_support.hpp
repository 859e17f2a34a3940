#pragma once

// What the tests of --rtl share.

#include <fmt/core.h>

#include "tests/tools/signoff/signoff_support.hpp"

namespace expcert::signoff_test {

using Words = std::vector<std::string>;

inline std::string example(const std::string& file) {
  return source_path("docs/examples/units/" + file);
}

inline Words operator+(Words a, const Words& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// The JSON result, with the exit status under "status".
inline Json result_of(const Words& words, const ProcessOptions& options = {}) {
  const ProcessResult run = run_expcert(words + Words{"--json"}, options);
  Json json = run.out.empty() ? Json{{"error", run.err}} : Json::parse(run.out);
  json["status"] = run.status;
  return json;
}

/// Units that wrap our own Verilog of faithful-8, whose input has 13 bits and output 9.
class WrappedUnit : public testing::Test {
 protected:
  WrappedUnit() { run_expcert({"rtl", "faithful-8", "--out", top_ / "core"}); }

  /// The words that name a module with these ports and this body. In it, `t` is the core's output.
  Words unit(const std::string& body, const std::string& ports = "input [12:0] a, output [8:0] y") {
    write_file(
        top_ / "mine.v",
        fmt::format("module mine({});\n  wire [8:0] t;\n  exp_unit core(.a(a[12:0]), .y(t));\n"
                    "  {}\nendmodule\n",
                    ports, body));
    return {"--rtl", top_ / "mine.v", top_ / "core/exp_unit.v"};
  }

  /// PATH has the simulator, and no Yosys.
  ProcessOptions without_yosys() {
    if (fs::create_directory(top_ / "bin")) {
      for (const char* tool : {"iverilog", "vvp"}) {
        fs::create_symlink(require_tool(tool, "iverilog"), top_ / "bin" / tool);
      }
    }
    return {.environment = {"PATH=" + (top_ / "bin").string()}};
  }

  ScratchFolder top_;
};

}  // namespace expcert::signoff_test
