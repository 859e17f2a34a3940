#include "tools/hdl/simulate/bench.hpp"

#include <fmt/core.h>

#include <atomic>

#include "reference/support/text.hpp"
#include "vectors/dump/error_line.hpp"

namespace expcert {
namespace {

bool reports_missing_file(std::string_view line) {
  const auto has = [&](const char* part) { return line.find(part) != line.npos; };
  return (has("$readmem") && (has("Unable to open") || has("not found"))) ||
         has("cannot open file");
}

void refuse_missing_file(const Workspace& workspace, std::string_view messages) {
  for (const std::string_view line : split(messages, '\n')) {
    if (!reports_missing_file(line)) continue;
    throw InputError(
        "the design cannot load a file; put it beside the source, or give its folder with "
        "--include:\n  " +
        workspace.excerpt(line));
  }
}

/// The simulator's messages, without the bench's own.
std::string units_messages(const ProcessResult& result) {
  std::string text = result.err;
  for (const std::string_view line : split(result.out, '\n')) {
    if (!line.starts_with(kJunkBegins) && line != kJunkEnds) (text += line) += '\n';
  }
  return text;
}

}  // namespace

std::string_view first_error(std::string_view messages) {
  const bool has_junk = messages.find(kJunkEnds) != messages.npos;
  bool in_junk = false;
  for (const std::string_view line : split(messages, '\n')) {
    if (!in_junk && reports_error(line)) return line;
    if (line.find(kJunkBegins) != line.npos) in_junk = has_junk;
    if (line.find(kJunkEnds) != line.npos) in_junk = false;
  }
  return "";
}

void Bench::build(const Wiring& wiring) {
  wiring_ = wiring;
  simulator_.build(wiring);
}

std::vector<Bench> Bench::with_other_power_ups() const {
  std::vector<Bench> benches;
  for (const PowerUp power_up : simulator_.other_power_ups())
    benches.emplace_back(*this).power_up_ = power_up;
  return benches;
}

std::string Bench::name() const {
  if (power_up_ == PowerUp::Unknown) return simulator_.name();
  return fmt::format("{}, with the registers at all {} on power-up", simulator_.name(),
                     power_up_ == PowerUp::Zeros ? "zeros" : "ones");
}

BenchRun Bench::run(std::span<const Code> inputs, const std::vector<BenchStep>& steps,
                    const Pacing& pacing, std::optional<Control::Clock::time_point> limit) const {
  static std::atomic<unsigned> runs = 0;
  const unsigned number = ++runs;
  const std::string steps_name = fmt::format("steps{}", number);
  const std::string trace_name = fmt::format("trace{}", number);
  workspace_.write(steps_name, steps_text(steps, inputs, wiring_));
  workspace_.write(trace_name, "");
  const ProcessResult result = workspace_.run(
      simulator_.command(Workspace::own(steps_name), Workspace::own(trace_name), power_up_), limit);
  Lines trace = Lines::of_file(workspace_.folder() / Workspace::own(trace_name));
  BenchRun run{read_trace(trace, steps, inputs, pacing, wiring_)};
  for (const std::string& name : {steps_name, trace_name})
    std::filesystem::remove(workspace_.folder() / Workspace::own(name));

  const std::string printed = result.out + "\n" + result.err;
  refuse_missing_file(workspace_, printed);
  const std::string error = workspace_.excerpt(first_error(printed));
  const auto end_as = [&](UnitVerdict verdict, std::string reason) {
    run.verdict = verdict;
    run.reason = std::move(reason);
    return std::move(run);
  };
  const bool unsettled = error.find("did not converge") != error.npos;
  if (!error.empty() && !unsettled)
    return end_as(UnitVerdict::Fail, "the simulation reported an error: " + error);
  if (!run.answers.fault.empty()) return end_as(UnitVerdict::Fail, run.answers.fault);
  if (result.timed_out)
    return end_as(UnitVerdict::Undecided, "the time ran out before the simulation ended");
  if (run.answers.complete && result.succeeded()) return run;
  const std::string messages = workspace_.excerpt(units_messages(result));
  return end_as(
      UnitVerdict::Undecided,
      fmt::format("the simulation stopped early, with status {}{}", result.status,
                  messages.empty() ? "; does the design call $finish or $stop?" : ": " + messages));
}

}  // namespace expcert
