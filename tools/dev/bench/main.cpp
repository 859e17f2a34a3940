// Google Benchmark selects, repeats and stores the rows; this file prints them as one table.

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <hwy/targets.h>

#include <algorithm>
#include <iostream>

#include "tools/dev/bench/rows.hpp"

namespace expcert::bench {
namespace {

void run_row(benchmark::State& state, const Row& row) {
  try {
    const double y = yardstick();
    Measurement m;
    while (state.KeepRunning()) {
      m = row.measure();
      state.SetIterationTime(m.seconds);
    }
    state.counters["Y"] = m.seconds / y;
    if (m.peak_megabytes) state.counters["peak_MB"] = *m.peak_megabytes;
    if (!m.goal.empty()) state.counters["met"] = m.meets_goal() ? 1 : 0;
    state.SetLabel(m.goal.empty() ? m.result : m.result + " (goal: " + m.goal + ")");
  } catch (const std::exception& error) {
    state.SkipWithError(error.what());
  }
}

class Table : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    print_line("row", "seconds", "Y", "peak MB", "goal", "result");
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      const bool single = run.run_type == Run::RT_Iteration;
      if (single || run.aggregate_name == "median") print_run(run, single ? "" : " (median)");
    }
  }

  [[nodiscard]] bool all_met() const { return all_met_; }

 private:
  void print_run(const Run& run, const std::string& suffix) {
    const std::string name = run.run_name.function_name + suffix;
    if (run.error_occurred) {
      all_met_ = false;
      print_line(name, "", "", "", "ERROR", run.error_message);
      return;
    }
    const auto counter = [&](const char* key, int digits) -> std::string {
      if (!run.counters.contains(key)) return "";
      return fmt::format("{:.{}f}", run.counters.at(key).value, digits);
    };
    const bool has_goal = run.counters.contains("met");
    const bool met = !has_goal || run.counters.at("met").value == 1;
    all_met_ = all_met_ && met;
    print_line(name, fmt::format("{:.3f}", run.GetAdjustedRealTime()), counter("Y", 3),
               counter("peak_MB", 0), has_goal ? (met ? "met" : "MISSED") : "", run.report_label);
  }

  void print_line(const std::string& name, const std::string& seconds, const std::string& y,
                  const std::string& memory, const std::string& goal, const std::string& result) {
    GetOutputStream() << fmt::format("{:<36} {:>8} {:>8} {:>8}  {:<6}  {}\n", name, seconds, y,
                                     memory, goal, result)
                      << std::flush;
  }

  bool all_met_ = true;
};

}  // namespace
}  // namespace expcert::bench

/// Exits 1 if a goal is missed or a row fails, and 2 if the options select no row.
int main(int argc, char** argv) {
  using namespace expcert::bench;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::AddCustomContext("Instruction set",
                              hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
  for (const std::vector<Row>& rows : {peer_rows(), product_rows(), function_rows(), explore_rows(),
                                       rtl_rows(), simulation_rows()}) {
    for (const Row& row : rows) {
      benchmark::RegisterBenchmark(row.name.c_str(), run_row, row)
          ->Iterations(1)
          ->UseManualTime()
          ->Unit(benchmark::kSecond);
    }
  }
  Table table;
  const std::size_t selected = benchmark::RunSpecifiedBenchmarks(&table);
  benchmark::Shutdown();
  if (selected == 0) return 2;
  return table.all_met() ? 0 : 1;
}
