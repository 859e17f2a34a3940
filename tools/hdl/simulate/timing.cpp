#include "tools/hdl/simulate/timing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/hdl/simulate/traffic.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

constexpr int kLongestLatency = 256;
constexpr int kTrialHold = kLongestLatency + 32;
/// Enough for mixed_traffic to put lulls at every stage of a pipeline.
constexpr int kItemsWithLulls = 200;
/// A hung unit ends the run even if no --timeout was given.
constexpr std::chrono::minutes kTrialLimit(5);

Answers run_trial(const Bench& bench, std::span<const Code> inputs,
                  const std::vector<BenchStep>& steps, const Pacing& pacing) {
  BenchRun run = bench.run(inputs, steps, pacing, Control::Clock::now() + kTrialLimit);
  if (run.verdict == UnitVerdict::Undecided) throw SimulationStopped(run.reason);
  return std::move(run.answers);
}

class TimingFinder {
 public:
  TimingFinder(const Bench& bench, std::span<const Code> inputs, const UnitOptions& options)
      : bench_(bench), options_(options), count_(static_cast<int>(inputs.size())) {
    for (int item = 0; item < std::max(kItemsWithLulls, count_); ++item)
      inputs_.insert(inputs_.end(), lanes_, inputs[static_cast<std::size_t>(item % count_)]);
  }

  Timing run() {
    // A ready that is not a busy says nothing of when the output comes.
    const bool ready_tells =
        wiring_.has(Use::InReady) && (!options_.latency || is_named(Use::InReady, Job::Busy) ||
                                      is_named(Use::InValid, Job::Start));
    if (wiring_.has(Use::InValid) && (wiring_.has(Use::OutValid) || ready_tells)) {
      find_handshake();
    } else if (wiring_.has(Use::Clock)) {
      find_latency();
    } else if (options_.latency.value_or(0) > 0) {
      throw InputError("--latency needs a clock, and no port looks like one; name it with --clock");
    }
    if (timing_.alive && wiring_.has(Use::Clock)) find_lulls();
    return timing_;
  }

 private:
  using Use = UnitPort::Use;
  using Job = SignalRole::Job;
  using Kind = Pacing::Kind;
  using Lull = Pacing::Lull;
  using Outputs = std::vector<std::optional<Code>>;

  [[nodiscard]] bool is_named(Use use, Job job) const {
    const UnitPort* port = wiring_.find(use);
    return port != nullptr && role_of(port->name).job == job;
  }

  [[nodiscard]] bool varies(const Outputs& outputs) const {
    for (std::size_t i = lanes_; i < outputs.size(); ++i) {
      if (outputs[i] != outputs[i - lanes_]) return true;
    }
    return false;
  }

  [[nodiscard]] Answers steady(const Pacing& pacing) const {
    return run_trial(bench_, inputs_, steady_traffic(count_, pacing, wiring_), pacing);
  }

  void adopt(Kind kind, const Answers& answers) {
    pacing_.kind = kind;
    pacing_.latency = answers.longest_latency;
    pacing_.done_at_rest = answers.valid_at_rest || !wiring_.has(Use::Reset);
    pacing_.required_latency = options_.latency;
    timing_.alive = varies(answers.outputs);
  }

  void find_handshake() {
    pacing_.hold = options_.hold.value_or(1);
    const auto tried = [&](Kind kind) {
      return steady({.kind = kind, .hold = pacing_.hold, .done_at_rest = true});
    };
    if (wiring_.protocol == Protocol::StartDone) return adopt(Kind::Serial, tried(Kind::Serial));
    const Answers stream = tried(Kind::Stream);
    adopt(Kind::Stream, stream);
    if (stream.fault.empty() || options_.protocol || !wiring_.has(Use::Clock) ||
        wiring_.has(Use::OutReady))
      return;
    if (is_named(Use::OutValid, Job::Done) || is_named(Use::OutValid, Job::Ready)) {
      const Answers serial = tried(Kind::Serial);
      if (serial.valid_at_end) return adopt(Kind::Serial, serial);
    }
    // With no ready, a unit that needs several cycles has no way to refuse an input. It misses at
    // least every other one; a pipeline that loses a few is faulty.
    if (wiring_.has(Use::InReady) || options_.latency || options_.hold ||
        2 * std::ssize(stream.items) > count_ + 1) {
      return;
    }
    const Answers paced = tried(Kind::Paced);
    if (paced.fault.empty()) adopt(Kind::Paced, paced);
  }

  /// Holds each input, and sees how long the output takes to settle.
  void find_latency() {
    pacing_.pulse = wiring_.has(Use::InValid) && !wiring_.has(Use::InReady) &&
                    wiring_.protocol == Protocol::StartDone;
    const Outputs outputs =
        run_trial(bench_, inputs_, held_traffic(count_, kTrialHold, pacing_.pulse, wiring_), {})
            .outputs;
    Outputs settled;
    int measured = 0;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      const auto cycle = static_cast<int>(i / lanes_ % kTrialHold);
      if (i >= lanes_ && outputs[i] != outputs[i - lanes_]) measured = std::max(measured, cycle);
      if (cycle == kTrialHold - 1) settled.push_back(outputs[i]);
    }
    timing_.alive = varies(outputs);
    const bool is_given = options_.latency || options_.hold;
    if (measured > kLongestLatency && !is_given) {
      throw InputError(
          fmt::format("the output does not settle within {} cycles of a steady input; give "
                      "--latency, or name the port that marks it valid with --out-valid",
                      kLongestLatency));
    }
    // A unit that runs freely starts on a new input at a time of its own, so wait for all of the
    // hold.
    pacing_.latency = options_.latency.value_or(
        std::max(std::min(measured, kLongestLatency), options_.hold.value_or(1) - 1));
    pacing_.hold = options_.hold.value_or(pacing_.pulse ? pacing_.latency + 3 : 1);
    timing_.needs_holding = !is_given && steady(pacing_).outputs != settled;
  }

  /// The first kind of lull that changes no output. If each does, the unit is faulty by the first.
  bool choose_lull(Lull Pacing::*member, std::initializer_list<Lull> kinds) {
    const auto mixed = [&] {
      Pacing lenient = pacing_;
      lenient.required_latency.reset();
      return run_trial(bench_, inputs_, mixed_traffic(kItemsWithLulls, lenient, wiring_, 0),
                       lenient);
    };
    const Answers without = mixed();
    for (const Lull kind : kinds) {
      pacing_.*member = kind;
      const Answers with = mixed();
      if (with.fault.empty() && with.outputs == without.outputs) return true;
    }
    pacing_.*member = *kinds.begin();
    return false;
  }

  /// Whether inputs reach the output while the enables are off, with no other port to disown them.
  [[nodiscard]] bool ignores_enable() const {
    if (pacing_.kind != Kind::Timed || wiring_.has(Use::OutValid) || wiring_.has(Use::Open))
      return false;
    std::vector<BenchStep> steps =
        disabled_traffic(count_, std::max(pacing_.latency, pacing_.hold) + 4, wiring_);
    for (BenchStep& step : steps) {
      if (step.has(kStepValid)) step.item = 0;
      if (step.has(kStepDisabled)) step.flags |= kStepValid;
    }
    return varies(run_trial(bench_, inputs_, steps, {}).outputs);
  }

  void find_lulls() {
    const bool is_timed = pacing_.kind == Kind::Timed;
    if (pacing_.pulse) {
      pacing_.invalid = Lull::Bubble;
    } else if (is_timed && wiring_.has(Use::InValid) && pacing_.hold == 1) {
      choose_lull(&Pacing::invalid, {Lull::Bubble, Lull::Freeze});
    }
    if (!wiring_.has_enable()) return;
    // A clock enable stops every stage. A plain "en" may be that, or a valid, or turn the output
    // off.
    const bool stops_clock = std::ranges::any_of(wiring_.ports, [](const UnitPort& port) {
      return port.is_enable && name_has(port.name, "ce cen clken clkena aclken stall clk clock");
    });
    if (stops_clock && is_timed) {
      pacing_.disabled = Lull::Freeze;
    } else if (!choose_lull(&Pacing::disabled, {Lull::Freeze, Lull::Bubble}) && !stops_clock) {
      const int cycles = std::max(pacing_.latency, pacing_.hold) + 4;
      if (!varies(
              run_trial(bench_, inputs_, disabled_traffic(count_, cycles, wiring_), {}).outputs))
        pacing_.disabled = Lull::Never;
    }
    if (pacing_.disabled == Lull::Bubble && ignores_enable()) pacing_.disabled = Lull::Freeze;
  }

  const Bench& bench_;
  const UnitOptions& options_;
  const Wiring& wiring_ = bench_.wiring();
  std::size_t lanes_ = wiring_.lanes.size();
  int count_;                 ///< of the different inputs
  std::vector<Code> inputs_;  ///< those, over and over
  Timing timing_;
  Pacing& pacing_ = timing_.pacing;
};

}  // namespace

Timing find_timing(const Bench& bench, std::span<const Code> inputs, const UnitOptions& options) {
  return TimingFinder(bench, inputs, options).run();
}

bool extends_sign(const Bench& bench, std::span<const Code> inputs, const Pacing& pacing,
                  const Target& target) {
  const int in_width = target.input().width;
  const int sign_bit = target.output().width - 1;
  const Code all_signs = (Code{1} << (bench.wiring().output_width() - sign_bit)) - 1;
  std::vector<Code> words(inputs.begin(), inputs.end());
  for (std::size_t i = 0; i < inputs.size() && in_width < 60; ++i) {
    const Code low = inputs[i] & ((Code{1} << in_width) - 1);
    words.push_back(inputs[(i + 1) % inputs.size()] * (Code{1} << in_width) + low);
  }
  const std::vector<BenchStep> steps =
      steady_traffic(static_cast<int>(words.size()), pacing, bench.wiring());
  const Answers answers = run_trial(bench, words, steps, pacing);
  bool any_negative = false;
  for (const std::optional<Code>& output : answers.outputs) {
    const Code upper = output.value_or(0) >> sign_bit;
    if (upper != 0 && upper != all_signs) return false;
    any_negative |= upper != 0;
  }
  // A unit that does not answer fails, however many lanes it has.
  return any_negative || !answers.fault.empty();
}

}  // namespace expcert
