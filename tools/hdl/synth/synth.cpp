// Each tool runs in a scratch folder on files with fixed names, so no path of the user's is ever
// written into a script.

#include "tools/hdl/synth/synth.hpp"

#include <fmt/core.h>

#include <atomic>
#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/synth/liberty.hpp"
#include "tools/hdl/synth/tool_reports.hpp"
#include "tools/support/process/process.hpp"
#include "tools/support/templates.hpp"
#include "vectors/rtl/rtl.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxReportBytes = std::size_t{16} << 20;

std::string yosys_program() { return require_tool("yosys", "yosys"); }
std::string sta_program() { return require_tool("sta", "opensta"); }

/// The line in which a tool says what went wrong.
std::string complaint(const ProcessResult& result) {
  const std::string output = result.err + "\n" + result.out;
  for (const std::string_view line : split(output, '\n')) {
    if (lower_case(line).find("error") != std::string::npos) return std::string(trim(line));
  }
  return fmt::format("exit status {}", result.status);
}

class Flow {
 public:
  Flow(const Graph& graph, const SynthOptions& options)
      : options_(options), liberty_(open_liberty(options.liberty)) {
    write_file(folder_ / "unit.v", write_rtl(graph, Language::Verilog));
    copy_liberty(liberty_, folder_ / "cells.lib");
  }

  /// Nothing if the patience ran out.
  [[nodiscard]] std::optional<Synthesis> measure() const {
    std::optional<Synthesis> synthesis = area();
    if (!synthesis) return std::nullopt;
    // A design of wires and constants has no path to time.
    if (options_.timing) synthesis->timing = synthesis->cells > 0 ? timing() : Synthesis::Timing{};
    if (options_.ice40) synthesis->ice40 = ice40();
    return synthesis;
  }

 private:
  [[nodiscard]] std::optional<Synthesis> area() const {
    const ProcessResult result =
        run({yosys_program(), "-Q", "-s"}, "synth_area.ys", options_.mapping == Mapping::Auto);
    if (result.timed_out) return std::nullopt;
    if (!result.succeeded()) {
      if (std::filesystem::exists(folder_ / "gates.txt")) {
        refuse_library("Yosys cannot map to these cells: " + complaint(result));
      }
      throw EnvironmentError("Yosys failed: " + complaint(result));
    }
    const CellStatistics statistics = statistics_in("area.json");
    return Synthesis{.library = liberty_.name,
                     .yosys = statistics.version,
                     .area = statistics.cells == 0 ? 0 : area_of(statistics),
                     .cells = statistics.cells,
                     .quick = options_.mapping == Mapping::Quick};
  }

  [[nodiscard]] double area_of(const CellStatistics& statistics) const {
    const std::string text = read_file(folder_ / "area.txt", kMaxReportBytes);
    const std::vector<double> in_text = numbers_after(text, "Chip area for module");
    const double area = statistics.area.value_or(in_text.empty() ? 0 : in_text.back());
    if (area <= 0 || text.find("is unknown!") != std::string::npos) {
      refuse_library("Yosys reports no area for some of the cells that the design needs");
    }
    return area;
  }

  [[nodiscard]] Synthesis::Timing timing() const {
    const ProcessResult result =
        run({sta_program(), "-no_init", "-no_splash", "-exit"}, "synth_timing.tcl");
    // The columns are required time, arrival and slack; then internal, switching, leakage, total.
    const std::vector<double> path = numbers_after(result.out, "(output)");
    const std::vector<double> watts = numbers_after(result.out, "\nTotal ");
    if (!result.succeeded() || path.size() < 3 || watts.size() < 4) {
      refuse_library(
          fmt::format("OpenSTA found no delay or power with these cells ({}); "
                      "--no-timing gives the area alone",
                      complaint(result)));
    }
    return {path[1], watts[3] * 1000};
  }

  [[nodiscard]] Synthesis::Ice40 ice40() const {
    const ProcessResult result = run({yosys_program(), "-q", "-s"}, "synth_ice40.ys");
    if (!result.succeeded()) throw EnvironmentError("Yosys failed: " + complaint(result));
    // A type that is not listed has no cells.
    CellStatistics statistics = statistics_in("ice40.json");
    return {statistics.cells_by_type["SB_LUT4"], statistics.cells_by_type["SB_CARRY"]};
  }

  [[nodiscard]] CellStatistics statistics_in(const std::string& file) const {
    return read_cell_statistics(read_file(folder_ / file, kMaxReportBytes));
  }

  [[nodiscard]] ProcessResult run(std::vector<std::string> command, const std::string& script,
                                  bool impatient = false) const {
    const Json data{{"period_ns", 1000 / kPowerMegahertz},
                    {"quick", options_.mapping == Mapping::Quick}};
    std::optional<Control::Clock::time_point> deadline = options_.control.deadline;
    const Control::Clock::time_point enough = Control::Clock::now() + options_.patience;
    if (impatient) deadline = std::min(deadline.value_or(enough), enough);
    write_file(folder_ / script, render(tool_templates(), script, data, Escape::None));
    command.push_back(script);
    // Yosys passes the name of its temporary folder to ABC through a shell.
    ProcessResult result = run_process(
        command, {.folder = folder_.path(), .deadline = deadline, .environment = {"TMPDIR=."}});
    if (result.timed_out && deadline == options_.control.deadline) {
      throw EnvironmentError("synthesis ran out of time; raise --timeout, or try --mapping quick");
    }
    return result;
  }

  [[noreturn]] void refuse_library(const std::string& reason) const {
    throw InputError(liberty_.path.string() + ": " + reason);
  }

  const SynthOptions& options_;
  Liberty liberty_;
  ScratchFolder folder_;
};

}  // namespace

void check_synthesis(const SynthOptions& options) {
  open_liberty(options.liberty);
  yosys_program();
  if (options.timing) sta_program();
}

std::string Synthesis::mapper() const {
  return "Yosys " + yosys + (quick ? " (quick mapping)" : "");
}

std::vector<Synthesis> synthesise_alike(const std::vector<Graph>& graphs,
                                        const SynthOptions& options) {
  check_synthesis(options);
  std::vector<Synthesis> results(graphs.size());
  std::atomic<int> done = 0;
  std::atomic<bool> too_slow = false;
  options.control.report("synthesising", 0);
  parallel_for(graphs.size(), options.control, [&](std::size_t i, unsigned) {
    if (too_slow) return;
    if (std::optional<Synthesis> result = Flow(graphs[i], options).measure()) {
      results[i] = *std::move(result);
      options.control.report("synthesising", ++done / static_cast<double>(graphs.size()));
    } else {
      too_slow = true;
    }
  });
  if (!too_slow) return results;
  SynthOptions quick = options;
  quick.mapping = Mapping::Quick;
  return synthesise_alike(graphs, quick);
}

Synthesis synthesise(const Graph& graph, const SynthOptions& options) {
  return synthesise_alike({graph}, options).front();
}

Json synthesis_json(const Synthesis& synthesis) {
  Json json{{"library", synthesis.library},
            {"yosys", synthesis.yosys},
            {"mapping", synthesis.quick ? "quick" : "full"},
            {"area", synthesis.area},
            {"cells", synthesis.cells}};
  if (synthesis.timing) {
    json["delay_ns"] = synthesis.timing->delay_ns;
    json["power_mw"] = synthesis.timing->power_mw;
    json["power_mhz"] = kPowerMegahertz;
  }
  if (synthesis.ice40) {
    json["ice40_luts"] = synthesis.ice40->luts;
    json["ice40_carries"] = synthesis.ice40->carries;
  }
  return json;
}

}  // namespace expcert
