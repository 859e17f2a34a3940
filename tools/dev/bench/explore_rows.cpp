// The design search, the presets that it found, and its models.

#include <fmt/core.h>

#include <cmath>
#include <expcert/design.hpp>

#include "reference/support/file.hpp"
#include "tools/dev/bench/program.hpp"
#include "tools/hdl/synth/synth.hpp"
#include "tools/studies/explore/area_model.hpp"
#include "tools/support/process/process.hpp"

namespace expcert::bench {
namespace {

Graph preset_graph(const std::string& preset) { return Design(Config::load(preset)).graph(); }

/// Its result is the area of the proved design over that of `baseline`.
Measurement search_row(std::vector<std::string> problem, const std::string& baseline,
                       int yardsticks) {
  const ScratchFolder scratch;
  problem.insert(problem.begin(), "explore");
  problem.insert(problem.end(), {"--bound", "1", "--out", scratch / "front", "--jobs", "2"});
  auto [measurement, json] = run_program(problem);
  measurement.goal = fmt::format("<= {} Y, proved, smaller than {}", yardsticks, baseline);
  measurement.result = "found no design";
  measurement.met = json["finished"] == true && json["verdict"] == "proved";
  if (!measurement.met) return measurement;
  const Mapping mapping = json["mapping"] == "quick" ? Mapping::Quick : Mapping::Full;
  const double ratio =
      json["area"].get<double>() /
      synthesise(preset_graph(baseline), {.timing = false, .mapping = mapping}).area;
  measurement.result = fmt::format("{:.3f} of {}", ratio, baseline);
  measurement.met = ratio < 1 && measurement.seconds <= yardsticks * yardstick();
  return measurement;
}

Measurement preset_areas() {
  Measurement row{.goal = "<= 0.37, 0.36, 0.40, 0.031, 0.031 of paper-variable, and no slower"};
  row.seconds = seconds_of([&] {
    const SynthOptions options{.mapping = Mapping::Full};
    const Synthesis paper = synthesise(preset_graph("paper-variable"), options);
    for (const auto& [preset, most] : {std::pair{"direct-exp-16", 0.37},
                                       {"direct-sigmoid-16", 0.36},
                                       {"direct-tanh-16", 0.40},
                                       {"direct-sigmoid-8", 0.031},
                                       {"direct-tanh-8", 0.031}}) {
      const Synthesis own = synthesise(preset_graph(preset), options);
      row.result += fmt::format("{}{:.3f}", row.result.empty() ? "" : ", ", own.area / paper.area);
      row.met = row.met && own.area <= most * paper.area &&
                own.timing.value().delay_ns <= paper.timing.value().delay_ns;
    }
  });
  return row;
}

Measurement model_errors() {
  Measurement row{.goal = "area within 25%, delay within 35%"};
  double area = 0;
  double delay = 0;
  row.seconds = seconds_of([&] {
    for (const char* preset : {"faithful-8", "sigmoid-8", "compact-16", "direct-exp-16",
                               "direct-tanh-16", "gelu-16", "silu-16", "exp2-16", "gelu-int8"}) {
      const Graph graph = preset_graph(preset);
      const Synthesis real = synthesise(graph, {.mapping = Mapping::Full});
      area = std::max(area, std::abs(estimate_area(graph) / real.area - 1));
      delay = std::max(delay, std::abs(estimate_delay(graph) / real.timing.value().delay_ns - 1));
    }
  });
  row.result = fmt::format("area within {:.0f}%, delay within {:.0f}%", 100 * area, 100 * delay);
  row.met = area <= 0.25 && delay <= 0.35;
  return row;
}

}  // namespace

std::vector<Row> explore_rows() {
  const std::vector<std::string> wide{"--set",           "function=sigmoid", "--set",
                                      "in_frac_bits=32", "--mapping",        "quick"};
  return {{"explore/16-bit", [] { return search_row({}, "compact-16", 150); }},
          {"explore/32-bit", [=] { return search_row(wide, "sigmoid-32", 300); }},
          {"explore/presets", preset_areas},
          {"explore/models", model_errors}};
}

}  // namespace expcert::bench
