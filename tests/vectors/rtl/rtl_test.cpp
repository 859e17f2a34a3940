// Whole designs as Verilog, VHDL and C.

#include "vectors/rtl/rtl.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>
#include <expcert/builder.hpp>

#include "reference/sweep/block_evaluator.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/random_piecewise.hpp"
#include "tests/vectors/rtl/back_ends.hpp"
#include "tests/vectors/rtl/bench_folder.hpp"

namespace expcert {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

const std::vector<std::string> kPaperPresets{"paper-fixed", "paper-variable", "paper-19"};

/// Signals with names that a language, a template or the unit itself has a claim on.
Graph awkwardly_named_graph() {
  Builder b({true, 6, 2});
  Value sum = b.input();
  for (const char* name : {"wire", "signal", "Resize", "uint8_t", "clk", "valid", "Y", "t", "T",
                           "t_r1", "two__parts", "tail_", "exp_unit", "u0_bits", "unused_bits"}) {
    sum = b.name(b.add(sum, b.input()), name);
  }
  return b.finish(sum);
}

/// Every preset with a small enough table, so every architecture and function; and random designs.
Trials design_trials(std::size_t inputs) {
  Random random(3);
  Trials trials;
  const auto add = [&](const std::string& label, const Graph& graph) {
    trials.push_back({label, graph, trial_inputs(graph.input(), random, inputs)});
  };
  add("awkward names", awkwardly_named_graph());
  for (const Preset& preset : presets()) {
    const bool huge = preset.name == "faithful-48";
    const Design design =
        huge ? design_of(preset.name, {"frac_lut_bits=6"}) : design_of(preset.name);
    if (design.has_graph()) add(preset.name, design.graph());
  }
  for (int i = 0; i < 16; ++i) {
    const Config config = random_config(random, i % 2 == 0 ? 6 : 40);
    add(config.to_toml(), Design(config).graph());
  }
  for (int i = 0; i < 8; ++i) {
    const Config config = config_of_piecewise(random_piecewise(random), random);
    add(config.to_toml(), Design(config).graph());
  }
  return trials;
}

void expect_testbench_passes(const Trial& trial, Language language, int latency) {
  const BenchFolder bench(trial.graph, trial.inputs, {.latency = latency});
  const ProcessResult result = bench.run(language == Language::Vhdl ? "ghdl" : "iverilog",
                                         write_rtl(trial.graph, language, {.latency = latency}));
  EXPECT_EQ(result.status, 0) << trial.label << ", latency " << latency << "\n"
                              << result.out << result.err;
}

void expect_designs_match(Language language, std::uint64_t seed) {
  Random random(seed);
  for (const Trial& trial : design_trials(150)) {
    expect_testbench_passes(trial, language, random.between(0, random.between(1, 12)));
  }
}

TEST(RtlSystem, VerilogMatchesOnPresetsAndRandomDesignsAtRandomLatencies) {
  expect_designs_match(Language::Verilog, 4);
}

TEST(RtlSystem, VhdlMatchesOnPresetsAndRandomDesignsAtRandomLatencies) {
  expect_designs_match(Language::Vhdl, 5);
}

TEST(RtlSystem, CMatchesOnPresetsAndRandomDesigns) {
  const Trials trials = design_trials(2000);
  EXPECT_EQ(differences(trials, on_evaluator(trials), on_c_compiler(trials)), "");
}

TEST(RtlSystem, TheCModelIsAlsoCxx) {
  const ScratchFolder folder;
  for (const char* preset : {"tanh-16", "faithful-32"}) {
    write_file(folder / "model.h", write_rtl(design_of(preset).graph(), Language::C));
    EXPECT_NO_THROW(output_of_tool(
        {"c++", "-std=c++11", "-pedantic", "-Wall", "-Werror", "-fsyntax-only", "model.h"},
        folder.path()));
  }
}

TEST(RtlSystem, DesignsAreLintClean) {
  const Trials trials = design_trials(3);
  EXPECT_EQ(lint_findings(trials, 1), "");
  EXPECT_EQ(lint_findings(trials, 7), "");
}

TEST(RtlSystem, YosysFindsNoLatchAndNoLoop) {
  const ScratchFolder folder;
  write_file(folder / "unit.v",
             write_rtl(design_of("tanh-16").graph(), Language::Verilog, {.latency = 4}));
  EXPECT_NO_THROW(
      output_of_tool({"yosys", "-q", "-p",
                      "read_verilog unit.v; prep; check -assert; select -assert-none t:$dlatch; "
                      "select -assert-min 4 t:$dff"},
                     folder.path()));
}

/// GHDL's simulator takes minutes for each preset, so here GHDL synthesises the VHDL, and Verilator
/// runs that netlist beside the Verilog. EXPCERT_EXHAUSTIVE=1 makes the next test simulate it all.
TEST(RtlSystem, VerilogAndVhdlMatchOnEveryInputOfThePaperPresets) {
  const ScratchFolder folder;
  std::string top = "module top(input [20:0] a, output [191:0] y);\n";
  std::vector<Graph> graphs;
  for (const std::string& preset : kPaperPresets) {
    for (const Language language : {Language::Verilog, Language::Vhdl}) {
      const std::string name = fmt::format("u{}", graphs.size());
      top += fmt::format("{0} i{0}(.a(a), .y(y[{1} +: 32]));\n", name, 32 * graphs.size());
      graphs.push_back(design_of(preset).graph());
      std::string source = write_rtl(graphs.back(), language, {.name = name});
      if (language == Language::Vhdl) {
        write_file(folder / "unit.vhd", source);
        source =
            output_of_tool({"ghdl", "--synth", "--std=08", "--out=verilog", "unit.vhd", "-e", name},
                           folder.path());
      }
      write_file(folder / (name + ".v"), source);
    }
  }
  write_file(folder / "top.v", top + "endmodule\n");
  write_file(
      folder / "main.cpp",
      "#include \"Vtop.h\"\nint main() { Vtop top; for (top.a = 0; top.a < 1 << 21; ++top.a) "
      "{ top.eval(); fwrite(top.y.data(), 4, 6, stdout); } }\n");
  output_of_tool({"verilator", "--cc", "--exe", "--build", "-Wno-fatal", "-MAKEFLAGS",
                  "OPT_GLOBAL=-O0", "top.v", "main.cpp"},
                 folder.path());
  const std::string bytes = output_of_tool({folder / "obj_dir/Vtop"}, folder.path());

  constexpr std::size_t kInputs = 1 << 21;
  std::vector<std::uint32_t> outputs(kInputs * graphs.size());
  ASSERT_EQ(bytes.size(), sizeof(std::uint32_t) * outputs.size());
  std::memcpy(outputs.data(), bytes.data(), bytes.size());
  for (std::size_t unit = 0; unit < graphs.size(); ++unit) {
    std::vector<Word> expected(kInputs);
    BlockEvaluator(graphs[unit]).run(0, expected);
    for (std::size_t input = 0; input < kInputs; ++input) {
      ASSERT_EQ(outputs[input * graphs.size() + unit], expected[input])
          << "unit " << unit << ", input " << input;
    }
  }
}

TEST(RtlSystem, GhdlSimulatesThePaperPresets) {
  Random random(6);
  const std::size_t count = std::getenv("EXPCERT_EXHAUSTIVE") != nullptr ? 1 << 21 : 2000;
  for (const std::string& preset : kPaperPresets) {
    const Graph graph = design_of(preset).graph();
    expect_testbench_passes({preset, graph, trial_inputs(graph.input(), random, count)},
                            Language::Vhdl, 0);
  }
}

TEST(Rtl, UsesThePapersSignalNames) {
  const Graph graph = design_of("paper-fixed").graph();
  const std::string verilog = write_rtl(graph, Language::Verilog);
  const std::string vhdl = write_rtl(graph, Language::Vhdl);
  for (const std::string name : {"Tc", "Ts", "Tl"}) {
    EXPECT_THAT(verilog, HasSubstr(" " + name + " = ~"));
    EXPECT_THAT(vhdl, HasSubstr(" " + name + " <= not "));
  }
  EXPECT_THAT(verilog, Not(HasSubstr("clk")));
}

TEST(Rtl, APipelineCutsTheChainOfMultipliers) {
  const std::string text =
      write_rtl(design_of("paper-fixed").graph(), Language::Verilog, {.latency = 3});
  // Three products lie on the longest path, so each stage should hold one of them.
  EXPECT_THAT(text, ContainsRegex(R"(x \* Tc.*Registers 1.*\* Ts_r1.*Registers 2.*\* Tl_r2)"));
}

TEST(Rtl, RefusesWhatTheLanguageCannotHold) {
  const Graph graph = design_of("faithful-8").graph();
  const auto writing = [&](Language language, const RtlOptions& options) {
    return [=] { write_rtl(graph, language, options); };
  };
  EXPECT_THAT(writing(Language::Verilog, {.name = "x; $system"}), refuses("not an identifier"));
  EXPECT_THAT(writing(Language::Verilog, {.name = "module"}), refuses("reserved"));
  EXPECT_THAT(writing(Language::Vhdl, {.name = "Entity"}), refuses("reserved"));
  EXPECT_THAT(writing(Language::Vhdl, {.name = "a__b"}), refuses("not allowed"));
  EXPECT_THAT(writing(Language::C, {.name = "y"}), refuses("port or signal"));
  EXPECT_THAT(writing(Language::C, {.latency = 1}), refuses("no clock"));
  EXPECT_THAT(writing(Language::Vhdl, {.latency = kMaxLatency + 1}), refuses("latency"));
}

TEST(Rtl, TheDescriptionStaysAComment) {
  const std::string text = write_rtl(design_of("faithful-8").graph(), Language::C,
                                     {.description = "one\\\ntwo */\rthree"});
  EXPECT_THAT(text, HasSubstr("// | one_\n// | two _/_three\n"));
}

}  // namespace
}  // namespace expcert
