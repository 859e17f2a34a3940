// Proofs about the units of docs/examples/units, and about our own RTL.

#include <fmt/core.h>

#include <cmath>

#include "reference/support/file.hpp"
#include "tools/dev/bench/program.hpp"
#include "tools/support/process/process.hpp"

namespace expcert::bench {
namespace {

constexpr double kMostRtlMegabytes = 2000;
constexpr int kEquivalenceYardsticks = 15;

using RtlWords = std::vector<std::string>;

std::string example_unit(const std::string& file) {
  return std::string(EXPCERT_SOURCE) + "/docs/examples/units/" + file;
}

struct RtlGoal {
  std::string text;
  bool (*holds)(const Json& result);
};

double rtl_tightness(const Json& result) {
  return result.at("bound_ulps").get<double>() /
         std::abs(result.at("worst").at("error_ulps").get<double>());
}

std::string rtl_outcome(const Json& result) {
  const Json& rtl = result.at("rtl");
  if (result.at("verdict") == "undecided") return "undecided: " + text_at(rtl, "finding", "result");
  if (result.at("verdict") == "refuted") {
    return "refuted at " + to_hex(code_at(rtl.at("counterexample"), "input", "result"));
  }
  return fmt::format("{}bound {:.6f}, {}", rtl.at("equivalence").is_null() ? "" : "equal; ",
                     result.at("bound_ulps").get<double>(),
                     result.at("exact") == true
                         ? "exact"
                         : fmt::format("{:.3f} x the worst seen", rtl_tightness(result)));
}

Measurement rtl_proof_time(RtlWords words, int yardsticks, const RtlGoal& goal) {
  const double limit = yardsticks * yardstick();
  words.insert(words.begin(), "prove");
  words.insert(words.end(), {"--jobs", "2", "--timeout", fmt::format("{:.1f}", 2 * limit)});
  auto [m, json] = run_program(words);
  m.result = rtl_outcome(json);
  m.goal = fmt::format("{}, <= {} Y, < 2 GB", goal.text, yardsticks);
  m.met = goal.holds(json) && m.seconds <= limit;
  m.most_megabytes = kMostRtlMegabytes;
  return m;
}

/// The unit as it is, and with each of its faults in twice the time.
void add_example_rows(std::vector<Row>& rows, const std::string& name, const RtlWords& words,
                      int yardsticks, const RtlGoal& goal) {
  rows.push_back({"rtl/" + name, [=] { return rtl_proof_time(words, yardsticks, goal); }});
  const RtlGoal refuted{"refuted", [](const Json& r) { return r.at("verdict") == "refuted"; }};
  int number = 0;
  for (const char* fault : {"one-input", "carry", "rom-bit"}) {
    RtlWords faulty = words;
    faulty.insert(faulty.end(), {"--param", fmt::format("FAULT={}", ++number)});
    rows.push_back({fmt::format("rtl/{}/{}", name, fault),
                    [=] { return rtl_proof_time(faulty, 2 * yardsticks, refuted); }});
  }
}

/// The path of the file that `expcert rtl` writes for the module `name`.
std::string generated_unit(const ScratchFolder& scratch, const std::string& preset,
                           const std::string& language, const std::string& name, int latency) {
  run_program({"rtl", preset, "--lang", language, "--name", name, "--latency",
               std::to_string(latency), "--out", scratch / name});
  return scratch / name / (name + (language == "vhdl" ? ".vhd" : ".v"));
}

/// Yosys on the same question: a unit of three stages against the model's Verilog, delayed as long.
Measurement yosys_equivalence(const std::string& pass, const std::string& preset, bool by_hand) {
  const ScratchFolder scratch;
  const Design design(Config::load(preset));
  generated_unit(scratch, preset, "verilog", "model", 0);
  if (by_hand) {
    std::filesystem::copy(example_unit(""), scratch / "unit");
  } else {
    generated_unit(scratch, preset, "verilog", "unit", 3);
  }
  write_file(
      scratch / "pair.v",
      fmt::format("module gold(input clk, input [{0}:0] a, output reg [{1}:0] y);\n"
                  "  wire [{1}:0] y0;\n  reg [{1}:0] y1, y2;\n  model m(.a(a), .y(y0));\n"
                  "  always @(posedge clk) {{y, y2, y1}} <= {{y2, y1, y0}};\nendmodule\n"
                  "module gate(input clk, input [{0}:0] a, output [{1}:0] y);\n"
                  "  {2}, .clk(clk), .a(a), .y(y));\nendmodule\n",
                  design.graph().input().width - 1, design.graph().output().width - 1,
                  by_hand ? "chandra u(.rst_n(1'b1)" : "unit u(.rst(1'b0), .in_valid(1'b1)"));
  const std::string script = fmt::format(
      "read_verilog pair.v model/model.v unit/{}.v; hierarchy; proc; flatten; memory; async2sync; "
      "opt; {}",
      by_hand ? "chandra" : "unit",
      pass == "sat" ? "miter -equiv -flatten -make_assert gold gate both; opt both; "
                      "sat -verify -seq 4 -prove-skip 3 -prove-asserts both"
                    : "equiv_make gold gate both; hierarchy -top both; equiv_simple -seq 3; "
                      "equiv_induct -seq 4; equiv_status -assert");
  const auto limit = std::chrono::duration_cast<Control::Clock::duration>(
      std::chrono::duration<double>(kEquivalenceYardsticks * yardstick()));
  ProcessResult run;
  const double seconds = seconds_of([&] {
    run = run_process({require_tool("yosys", "yosys"), "-q", "-p", script},
                      {.folder = scratch.path(), .deadline = Control::Clock::now() + limit});
  });
  if (run.timed_out) return {seconds, {}, fmt::format("no answer in {} Y", kEquivalenceYardsticks)};
  if (!run.succeeded()) throw EnvironmentError(run.err);
  return {seconds, {}, "equal"};
}

}  // namespace

std::vector<Row> rtl_rows() {
  const RtlGoal proved{"proved", [](const Json& r) { return r.at("verdict") == "proved"; }};
  const RtlGoal exact{
      "exact", [](const Json& r) { return r.at("verdict") == "proved" && r.at("exact") == true; }};
  const RtlGoal tight{"bound <= 1.25 x seen", [](const Json& r) {
                        return r.at("verdict") == "proved" && rtl_tightness(r) <= 1.25;
                      }};
  std::vector<Row> rows;
  const auto add_piecewise = [&](const std::string& name, const char* file, int frac_bits,
                                 int yardsticks, const RtlGoal& goal) {
    RtlWords words{example_unit(name + ".toml"), "--rtl", example_unit(file),
                   example_unit("piecewise.v")};
    if (frac_bits > 0) words.insert(words.end(), {"--param", fmt::format("F={}", frac_bits)});
    if (frac_bits == 17) {
      rows.push_back({"rtl/" + name, [=] { return rtl_proof_time(words, yardsticks, goal); }});
    } else {
      add_example_rows(rows, name, words, yardsticks, goal);
    }
  };
  add_piecewise("exp_17", "exp_base2.v", 17, 5, exact);
  add_example_rows(rows, "chandra", {"faithful-32", "--rtl", example_unit("chandra.v")},
                   kEquivalenceYardsticks, proved);
  for (const std::string language : {"verilog", "vhdl"}) {
    rows.push_back(
        {"rtl/own-" + language, [=] {
           const ScratchFolder scratch;
           const std::string file = generated_unit(scratch, "faithful-32", language, "unit", 3);
           return rtl_proof_time({"faithful-32", "--rtl", file}, kEquivalenceYardsticks, proved);
         }});
  }
  add_piecewise("exp_32", "exp_base2.v", 32, 60, tight);
  add_piecewise("sigmoid_32", "sigmoid.v", 32, 60, tight);
  add_piecewise("exp_48", "exp_base2.v", 48, 150, proved);
  add_piecewise("sigmoid_48", "sigmoid.v", 48, 150, proved);
  add_piecewise("gelu_32", "gelu.sv", 0, 60, proved);
  add_piecewise("exp2_32", "exp2.v", 0, 60, proved);
  for (const std::string pass : {"sat", "equiv"}) {
    for (const std::string preset : {"faithful-8", "faithful-12", "faithful-32"}) {
      rows.push_back({fmt::format("peer/yosys-{}/{}", pass, preset),
                      [=] { return yosys_equivalence(pass, preset, false); }});
    }
    rows.push_back({fmt::format("peer/yosys-{}/chandra", pass),
                    [=] { return yosys_equivalence(pass, "faithful-32", true); }});
  }
  return rows;
}

}  // namespace expcert::bench
