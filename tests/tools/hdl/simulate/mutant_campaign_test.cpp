// verify-rtl against Yosys, on mutants of small units. EXPCERT_EXHAUSTIVE=1 runs them all.

#include <algorithm>
#include <cstdlib>

#include "reference/support/text.hpp"
#include "tests/tools/hdl/simulate/rtl_support.hpp"
#include "tests/tools/hdl/simulate/small_units.hpp"

namespace expcert {
namespace {

class MutantCampaignSystem : public UserRtl, public testing::WithParamInterface<std::size_t> {
 protected:
  std::string verify_small(const SmallUnit& unit, bool in_vhdl) {
    std::vector<std::string> flags{"--reset-cycles", "1"};
    if (unit.latency > 0) flags = {"--latency", std::to_string(unit.latency)};
    if (!in_vhdl) {
      const char* table =
          "`include \"table.vh\"\nfunction [7:0] f(input [7:0] x); f = rom[x]; endfunction";
      return verify("unit.v", small_verilog(unit, "unit", 8, table), flags);
    }
    flags.insert(flags.begin(), (folder_ / "table.vhd").string());
    return verify("unit.vhd", small_vhdl(unit), flags);
  }

  /// Whether that output of mutant_miter.v can be high within 12 cycles.
  bool yosys_finds(const std::string& output, const SmallUnit& original, const SmallUnit& mutant) {
    const auto has = [&](const char* port) {
      return std::ranges::count(original.inputs, port) + std::ranges::count(original.outputs, port);
    };
    std::string ports = ".clk(clk), .a(a)";
    for (const std::string& name : original.inputs)
      ports += fmt::format(", .{}({})", name, name.ends_with("start") ? "in_valid" : name);
    for (const std::string& name : original.outputs)
      ports += fmt::format(", .{}({}[N])", name, name.ends_with("ready") ? "ready" : "valid");
    const char* table = "function [1:0] f(input [1:0] x); f = ~x; endfunction";
    write_file(scratch_ / "miter.v",
               fmt::format(
                   "`define PORTS(N) {}\n`define LATENCY {}\n`define SERIAL {}\n`define HAS_CE {}\n"
                   "`define HAS_IN_READY {}\n`define HAS_OUT_READY {}\n",
                   ports, original.latency, has("start"), has("ce"),
                   has("in_ready") + has("ap_ready"), has("out_ready")) +
                   small_verilog(original, "original", 2, table) +
                   small_verilog(mutant, "mutant", 2, table) +
                   read_file(source_path("tests/tools/hdl/simulate/mutant_miter.v"), 1 << 16));
    const ProcessResult result =
        run_process({require_tool("yosys", "yosys"), "-p",
                     "read_verilog miter.v; hierarchy -top miter; proc; flatten; async2sync; "
                     "opt_clean; sat -seq 12 -prove " +
                         output + " 0"},
                    {.folder = scratch_.path()});
    EXPECT_THAT(result.out, testing::HasSubstr("SAT proof finished")) << result.err;
    return result.out.find("model found: FAIL") != std::string::npos;
  }

  const bool whole_ = std::getenv("EXPCERT_EXHAUSTIVE") != nullptr;
  const SmallUnit original_ = small_units().at(GetParam());
};

TEST_P(MutantCampaignSystem, TheOriginalPasses) {
  for (const bool in_vhdl : {false, true}) {
    if (whole_ || in_vhdl == (GetParam() % 4 == 1)) {
      EXPECT_THAT(verify_small(original_, in_vhdl), passes()) << original_.name;
    }
  }
  if (whole_ || GetParam() == 0) {
    EXPECT_FALSE(yosys_finds("breaks", original_, original_)) << original_.name;
  }
}

TEST_P(MutantCampaignSystem, EachMutantThatIsNoRightUnitFails) {
  std::vector<SmallUnit> mutants = mutants_of(original_);
  if (!whole_) mutants = {mutants.at(Random(GetParam()).next() % mutants.size())};
  for (const SmallUnit& mutant : mutants) {
    const std::string result = verify_small(mutant, false);
    const bool differs = yosys_finds("differs", original_, mutant);
    // Yosys looks once a cycle, so it does not see a latch open between two edges of the clock.
    const bool fails_for_latch = !differs && result[0] == '1' && mutant.name.ends_with("latch");
    // GHDL 2.0 cannot synthesise a latch, so one that only the netlist shows is undecided.
    const char in_vhdl = verify_small(mutant, true)[0];
    EXPECT_TRUE(in_vhdl == result[0] || (fails_for_latch && in_vhdl == '3'))
        << mutant.name << " exits " << in_vhdl << " in VHDL";
    fmt::print("{}, exit {}: {}\n", differs ? "differs" : "equivalent", result[0], mutant.name);
    if (!differs) {
      EXPECT_TRUE(result[0] == '0' || fails_for_latch) << mutant.name << ": " << result;
    } else if (result[0] == '0') {
      EXPECT_FALSE(yosys_finds("breaks", original_, mutant)) << mutant.name;
    } else {
      EXPECT_THAT(result, fails("")) << mutant.name;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, MutantCampaignSystem,
                         testing::Range(std::size_t{0}, small_units().size()));

TEST(MutantCampaign, HasAtLeast300MutantsInTheTwoLanguages) {
  std::size_t count = 0;
  for (const SmallUnit& unit : small_units()) count += 2 * mutants_of(unit).size();
  EXPECT_GE(count, 300U);
}

}  // namespace
}  // namespace expcert
