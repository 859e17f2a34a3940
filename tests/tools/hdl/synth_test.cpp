#include "tools/hdl/synth/synth.hpp"

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"
#include "tools/hdl/synth/liberty.hpp"
#include "tools/hdl/synth/tool_reports.hpp"
#include "tools/studies/explore/area_model.hpp"

namespace expcert::synth_test {
namespace {

using testing::HasSubstr;

Graph multiplier(int width) {
  Builder g({false, 2 * width, 0});
  return g.finish(g.mul(g.slice(g.input(), 0, width), g.slice(g.input(), width, width)));
}

std::string osu_cells() { return read_file(open_liberty("").path, 1 << 24); }

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::vector<std::string> tiny_synth(const std::vector<std::string>& more) {
  std::vector<std::string> words{"synth", "faithful-8", "--set=in_frac_bits=4",
                                 "--set=mult_bits=5"};
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

TEST(Operators, CountsThePapersUnit) {
  const OperatorCount count = count_operators(design_of("paper-fixed").graph());
  EXPECT_EQ(count.multipliers, 4);
  EXPECT_EQ(count.adders, 1);
  EXPECT_EQ(static_cast<int>(count.table_bits), (16 + 8) * 18);
  EXPECT_EQ(count_operators(design_of("sigmoid-8").graph()).dividers, 1);
}

TEST(Liberty, RefusesWhatIsNoLibrary) {
  const ScratchFolder folder;
  const auto opening = [&](const std::string& bytes) {
    write_file(folder / "cells.lib", bytes);
    return [&] { open_liberty(folder / "cells.lib"); };
  };
  EXPECT_THAT(opening(""), refuses("not a Liberty file"));
  EXPECT_THAT(opening("module m; endmodule"), refuses("not a Liberty file"));
  EXPECT_THAT(opening("/* library (x) {"), refuses("not a Liberty file"));
  EXPECT_THAT(opening("\x1f\x8b\x08"), refuses("gunzip"));
  EXPECT_THAT([&] { open_liberty(folder / "none.lib"); }, refuses("none.lib: cannot read"));
  write_file(folder / "cells.lib", "/* a */ // b\n library ( \"my cells\" ) {}");
  EXPECT_EQ(open_liberty(folder / "cells.lib").name, "my cells");
}

TEST(ToolReports, AFigureThatIsMissingIsAnError) {
  const std::string report = R"({"creator": "Yosys 0.69+ git",
      "design": {"num_cells": 3, "area": 7.5, "num_cells_by_type": {"INVX1": 3}}})";
  const CellStatistics read = read_cell_statistics(report);
  EXPECT_EQ(read.version, "0.69+");
  EXPECT_EQ(read.cells, 3);
  EXPECT_EQ(read.area, 7.5);
  EXPECT_FALSE(read_cell_statistics(replaced(report, "area", "size")).area);
  for (const std::string& text : {replaced(report, "num_cells", "cells"), std::string("3 cells")}) {
    EXPECT_THROW(read_cell_statistics(text), EnvironmentError);
  }
}

TEST(SynthSystem, ALargerMultiplierCostsMoreOfEverything) {
  const Synthesis small = synthesise(multiplier(3));
  const Synthesis large = synthesise(multiplier(6), {.ice40 = true});
  ASSERT_TRUE(small.timing && large.timing && large.ice40);
  EXPECT_GT(small.area, 0);
  EXPECT_GT(large.area, 3 * small.area);
  EXPECT_GT(large.cells, small.cells);
  EXPECT_GT(small.timing->delay_ns, 0.1);
  EXPECT_GT(large.timing->delay_ns, small.timing->delay_ns);
  EXPECT_LT(large.timing->delay_ns, 5);
  EXPECT_GT(small.timing->power_mw, 0);
  EXPECT_GT(large.timing->power_mw, small.timing->power_mw);
  EXPECT_FALSE(small.ice40);
  EXPECT_THAT(large.ice40->luts, testing::AllOf(testing::Gt(36), testing::Lt(200)));
}

TEST(SynthSystem, OneSlowDesignPutsAllOnTheQuickMapping) {
  SynthOptions options{.timing = false};
  const Synthesis full = synthesise(multiplier(4), options);
  EXPECT_FALSE(full.quick);
  options.patience = {};
  const std::vector<Synthesis> both = synthesise_alike({multiplier(4), multiplier(3)}, options);
  EXPECT_TRUE(both[0].quick && both[1].quick);
  EXPECT_NEAR(both[0].area / full.area, 1, 0.2);
  EXPECT_THAT(both[0].mapper(), HasSubstr("quick mapping"));
}

TEST(SynthSystem, WiresCostNothing) {
  Builder g({false, 8, 0});
  const Synthesis wires = synthesise(g.finish(g.slice(g.input(), 2, 4)));
  EXPECT_EQ(wires.area, 0);
  EXPECT_EQ(wires.timing.value().delay_ns, 0);
}

TEST(SynthSystem, TakesAUsersLibraryFromAnAwkwardFolder) {
  const ScratchFolder scratch;
  const std::filesystem::path folder = scratch / "Zoë's \"cells\" $x; [y] {z}";
  const std::string saved = "\xef\xbb\xbf" + replaced(osu_cells(), "\n", "\r\n");
  write_file(folder / "my cells é.lib", replaced(saved, "osu018_stdcells", "mine"));
  const ProcessResult result =
      run_expcert(tiny_synth({"--json", "--liberty", "my cells é.lib"}),
                  {.folder = folder, .environment = {"TMPDIR=" + folder.string()}});
  ASSERT_EQ(result.status, 0) << result.err;
  Json theirs = Json::parse(result.out);
  EXPECT_EQ(theirs["library"], "mine");
  EXPECT_GT(theirs["delay_ns"], 0);
  theirs["library"] = "osu018_stdcells";
  EXPECT_EQ(theirs, Json::parse(run_expcert(tiny_synth({"--json"})).out));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
}

TEST(SynthSystem, RefusesALibraryThatCannotBeUsed) {
  const ScratchFolder folder;
  for (const std::string& text :
       {std::string("library (empty) {\n}\n"), osu_cells().substr(0, 3000),
        replaced(osu_cells(), "area :", "size :")}) {
    write_file(folder / "bad.lib", text);
    EXPECT_THAT([&] { synthesise(multiplier(2), {.liberty = folder / "bad.lib"}); },
                refuses("bad.lib: "));
  }
}

TEST(SynthSystem, AMissingToolOrATimeOutIsUndecided) {
  const ScratchFolder folder;
  const ProcessOptions bare{.environment = {"PATH=" + folder.path().string()}};
  const ProcessResult no_yosys = run_expcert(tiny_synth({}), bare);
  EXPECT_EQ(no_yosys.status, 3);
  EXPECT_THAT(no_yosys.err, HasSubstr("package yosys"));
  std::filesystem::create_symlink(require_tool("yosys", "yosys"), folder / "yosys");
  const ProcessResult no_sta = run_expcert(tiny_synth({}), bare);
  EXPECT_EQ(no_sta.status, 3);
  EXPECT_THAT(no_sta.err, HasSubstr("package opensta"));
  const ProcessResult late = run_expcert({"synth", "faithful-32", "--timeout", "0.001"});
  EXPECT_EQ(late.status, 3);
  EXPECT_THAT(late.err, HasSubstr("ran out of time"));
}

TEST(SynthSystem, TheAreaModelIsNearYosys) {
  for (const Graph& graph :
       {design_of("ts-efa", {"in_frac_bits=5", "out_frac_bits=7"}).graph(), multiplier(8)}) {
    EXPECT_NEAR(estimate_area(graph) / synthesise(graph, {.timing = false}).area, 1, 0.25);
  }
}

}  // namespace
}  // namespace expcert::synth_test
