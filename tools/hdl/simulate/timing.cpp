#include "tools/hdl/simulate/timing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

constexpr int kLongestLatency = 256;
constexpr int kTrialHold = kLongestLatency + 32;
/// A hung unit ends the run even if no --timeout was given.
constexpr std::chrono::minutes kTrialLimit(5);

BenchRun run_trial(Bench& bench, std::span<const Code> inputs, const Pacing& protocol) {
  BenchRun run = bench.run(inputs, protocol, Control::Clock::now() + kTrialLimit);
  if (run.verdict == UnitVerdict::Undecided) throw SimulationStopped(run.reason);
  return run;
}

bool varies(const std::vector<std::optional<Code>>& outputs) {
  return std::ranges::adjacent_find(outputs, std::not_equal_to()) != outputs.end();
}

bool is_named(const UnitPort* port, SignalRole::Job job) {
  return port != nullptr && role_of(port->name).job == job;
}

Timing handshake_timing(Bench& bench, std::span<const Code> inputs) {
  using Use = UnitPort::Use;
  const Wiring& wiring = bench.wiring();
  std::string fault;
  const auto tried = [&](Pacing::Kind kind, const std::string& text) {
    const Answers answers = run_trial(bench, inputs, {kind}).answers;
    fault = answers.fault;
    return Timing{{kind}, text, varies(answers.outputs)};
  };
  const std::string one_by_one = "one input at a time, held until its output comes";
  const bool finishes = is_named(wiring.find(Use::OutValid), SignalRole::Job::Done) ||
                        is_named(wiring.find(Use::OutValid), SignalRole::Job::Ready);
  const bool starts = is_named(wiring.find(Use::InValid), SignalRole::Job::Start) ||
                      !wiring.has(Use::OutValid) || (finishes && wiring.has(Use::InReady));
  if (starts && wiring.has(Use::Clock)) return tried(Pacing::Kind::Serial, one_by_one);
  const bool can_stall = wiring.has(Use::InReady) && wiring.has(Use::OutReady);
  Timing stream =
      tried(Pacing::Kind::Stream,
            fmt::format("a stream with gaps{}; valid outputs answer valid inputs in order",
                        can_stall ? " and back-pressure" : ""));
  if (fault.empty() || wiring.has(Use::InReady)) return stream;
  if (finishes && wiring.has(Use::Clock)) return tried(Pacing::Kind::Serial, one_by_one);
  // With no ready, a unit that needs several cycles has no way to refuse an input.
  Timing paced = tried(Pacing::Kind::Paced,
                       one_by_one + ", as the unit does not keep up with one in every cycle");
  return fault.empty() ? paced : stream;
}

/// Holds each input, and sees how long the output takes to settle.
int measure_latency(Bench& bench, std::span<const Code> inputs, Timing& timing) {
  const Pacing held{.hold = kTrialHold, .pulse = timing.protocol.pulse, .every_cycle = true};
  const std::vector<std::optional<Code>> outputs = run_trial(bench, inputs, held).answers.outputs;
  int latency = 0;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const auto cycle = static_cast<int>(i % kTrialHold);
    if (i > 0 && outputs[i] != outputs[i - 1]) latency = std::max(latency, cycle);
    if (cycle == kTrialHold - 1) timing.settled.push_back(outputs[i]);
  }
  timing.alive = varies(outputs);
  return latency;
}

Timing fixed_timing(Bench& bench, std::span<const Code> inputs, const VerifyOptions& options) {
  Timing timing;
  Pacing& protocol = timing.protocol;
  protocol.pulse = is_named(bench.wiring().find(UnitPort::Use::InValid), SignalRole::Job::Start);
  const int measured = measure_latency(bench, inputs, timing);
  if (measured > kLongestLatency && !options.latency && !options.hold) {
    throw InputError(
        fmt::format("the output does not settle within {} cycles of a steady input; give "
                    "--latency, or name the port that marks it valid with --out-valid",
                    kLongestLatency));
  }
  protocol.latency =
      options.latency.value_or(options.hold ? std::min(measured, kLongestLatency) : measured);
  // A unit that runs freely starts on a new input at a time of its own, so wait for all of the
  // hold.
  if (options.hold && !options.latency)
    protocol.latency = std::max(protocol.latency, *options.hold - 1);
  protocol.hold = options.hold.value_or(protocol.pulse ? protocol.latency + 3 : 1);
  timing.text =
      fmt::format("{} ({}), with a new input every {}", counted(protocol.latency, "cycle"),
                  options.latency ? "given" : "measured",
                  protocol.hold == 1 ? "cycle" : counted(protocol.hold, "cycle"));
  return timing;
}

}  // namespace

Timing find_timing(Bench& bench, std::span<const Code> inputs, const VerifyOptions& options) {
  using Use = UnitPort::Use;
  const Wiring& wiring = bench.wiring();
  const bool answers = wiring.has(Use::OutValid) || wiring.has(Use::InReady);
  if (wiring.has(Use::InValid) && answers && !options.latency && !options.hold) {
    return handshake_timing(bench, inputs);
  }
  if (wiring.has(Use::Clock)) return fixed_timing(bench, inputs, options);
  if (options.latency.value_or(0) > 0)
    throw InputError("--latency needs a clock, and no port looks like one; name it with --clock");
  run_trial(bench, inputs, {});
  return {{}, "none; the unit has no clock"};
}

}  // namespace expcert
