#include "tools/hdl/simulate/protocol.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/random.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/simulator.hpp"
#include "vectors/dump/cell.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

/// Long enough to flush a pipeline whose stages have no reset.
constexpr std::size_t kResetCycles = 260;
constexpr std::size_t kCyclesAfterReset = 8;
constexpr std::size_t kDrainCycles = kBenchPatience;
constexpr unsigned kOffer = kStepValid | kStepUntilReady;

void add_timed(std::span<const Code> inputs, const Pacing& protocol, std::vector<Step>& steps) {
  const std::size_t first = steps.size();
  const auto hold = static_cast<std::size_t>(protocol.hold);
  const auto latency = static_cast<std::size_t>(protocol.latency);
  for (std::size_t cycle = 0; cycle < inputs.size() * hold + latency; ++cycle) {
    const bool valid = !protocol.pulse || cycle % hold == 0;
    steps.push_back({inputs[std::min(cycle / hold, inputs.size() - 1)], valid ? kStepValid : 0U,
                     protocol.every_cycle});
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) steps[first + i * hold + latency].samples = true;
}

/// Three kinds of phase take turns: the full rate, which fills a pipeline; random gaps and stalls;
/// and a stall at every input, which fills a FIFO. Each ends in a stall of up to 128 cycles.
void add_stream(std::span<const Code> inputs, bool can_stall, std::vector<Step>& steps) {
  Random random(1);
  const unsigned stall = can_stall ? kStepStall : 0U;
  std::size_t next = 0;
  for (unsigned phase = 0; next < inputs.size(); ++phase) {
    const bool is_random = phase % 3 == 1;
    const auto pressure = [&] {
      return phase % 3 == 2 || (is_random && random.next() % 4 == 0) ? stall : 0U;
    };
    const std::size_t end = std::min(next + (std::size_t{16} << phase / 3 % 7), inputs.size());
    for (; next < end; ++next) {
      // The word in a gap is another, so a unit that takes it shows.
      while (is_random && random.next() % 6 == 0)
        steps.push_back({inputs[random.next() % inputs.size()], pressure()});
      steps.push_back({inputs[next], kOffer | pressure()});
    }
    steps.back().flags |= stall | (7 - phase % 8) * kStepLongerStall;
  }
  steps.insert(steps.end(), kDrainCycles, {inputs.back()});
}

void add_serial(std::span<const Code> inputs, std::vector<Step>& steps) {
  for (const Code input : inputs) {
    // Many such units pass through a closing state or two, in which they miss a start.
    steps.insert(steps.end(), {{input, kOffer}, {input, kStepUntilOutput, true}, {input}, {input}});
  }
}

class TraceReader {
 public:
  TraceReader(const std::vector<Step>& steps, const Pacing& protocol, const Wiring& wiring)
      : steps_(steps), protocol_(protocol), wiring_(wiring) {}

  Answers read(Lines& trace) {
    const auto length = static_cast<std::size_t>(wiring_.output_width() + 3) / 4 + 3;
    // A simulator that is cut off may leave half a line.
    for (std::string_view line; step_ < steps_.size() && answers_.fault.empty() &&
                                trace.next(line) && line.size() == length;) {
      read_cycle(line[0], line[1], line.substr(3));
    }
    answers_.complete = step_ == steps_.size();
    if (answers_.complete && protocol_.counts_valid_cycles() &&
        answers_.outputs.size() < offered_) {
      answers_.fault =
          fmt::format("{} marked {} valid for {}", name_of(UnitPort::Use::OutValid),
                      counted(answers_.outputs.size(), "output"), counted(offered_, "input"));
    }
    return std::move(answers_);
  }

 private:
  [[nodiscard]] std::string name_of(UnitPort::Use use) const {
    const UnitPort* port = wiring_.find(use);
    if (port == nullptr) port = wiring_.find(UnitPort::Use::InReady);
    return port == nullptr ? "the handshake" : quote(port->name);
  }

  /// A port named like done or ready may be high while the unit is idle.
  [[nodiscard]] bool promises_valid() const {
    const UnitPort* port = wiring_.find(UnitPort::Use::OutValid);
    return !protocol_.every_cycle && wiring_.has(UnitPort::Use::InValid) && port != nullptr &&
           role_of(port->name).job == SignalRole::Job::Valid;
  }

  void read_cycle(char end, char valid, std::string_view output) {
    const Step& step = steps_[step_];
    if (end == '2') {
      const bool for_ready = (step.flags & kStepUntilReady) != 0;
      answers_.fault =
          fmt::format("{} did not come within {} cycles at input {}",
                      name_of(for_ready ? UnitPort::Use::InReady : UnitPort::Use::OutValid),
                      kBenchPatience, to_hex(step.input));
      return;
    }
    const bool ends = end == '1';
    step_ += ends ? 1 : 0;
    if ((step.flags & kStepReset) != 0) return;
    if (protocol_.counts_valid_cycles()) {
      offered_ += ends && (step.flags & kStepValid) != 0 ? 1 : 0;
      if (valid == '0') return;
      if (valid != '1') {
        answers_.fault = name_of(UnitPort::Use::OutValid) + " is X after the reset";
      } else if (answers_.outputs.size() == offered_) {
        answers_.fault =
            name_of(UnitPort::Use::OutValid) + " marked more outputs valid than there were inputs";
      }
    } else if (step.idle && valid == '1' && promises_valid()) {
      answers_.fault = name_of(UnitPort::Use::OutValid) + " is high before any input is valid";
    } else if (!ends || !step.samples) {
      return;
    } else if (valid != '1' && !protocol_.every_cycle && wiring_.has(UnitPort::Use::OutValid)) {
      answers_.fault =
          fmt::format("{} is not high {} after an input", name_of(UnitPort::Use::OutValid),
                      counted(protocol_.latency, "cycle"));
    }
    if (!answers_.fault.empty()) return;
    const Cell cell = read_cell(output, Radix::Hex, 0);
    answers_.outputs.push_back(cell.kind == Cell::Kind::Number ? std::optional(cell.value)
                                                               : std::nullopt);
  }

  const std::vector<Step>& steps_;
  const Pacing& protocol_;
  const Wiring& wiring_;
  Answers answers_;
  std::size_t step_ = 0;
  std::size_t offered_ = 0;
};

}  // namespace

std::vector<Step> steps_for(std::span<const Code> inputs, const Pacing& protocol,
                            const Wiring& wiring) {
  using Use = UnitPort::Use;
  std::vector<Step> steps;
  // The word changes once before the first input, which wakes an always @* that waits for it.
  steps.push_back({inputs.back(), kStepReset});
  steps.insert(steps.end(), wiring.has(Use::Clock) ? kResetCycles : 1, {0, kStepReset});
  steps.insert(steps.end(), kCyclesAfterReset, {.idle = true});
  if (protocol.kind == Pacing::Kind::Timed) add_timed(inputs, protocol, steps);
  if (protocol.kind == Pacing::Kind::Stream)
    add_stream(inputs, wiring.has(Use::InReady) && wiring.has(Use::OutReady), steps);
  if (protocol.kind == Pacing::Kind::Serial || protocol.kind == Pacing::Kind::Paced)
    add_serial(inputs, steps);
  return steps;
}

std::string steps_text(const std::vector<Step>& steps) {
  constexpr std::size_t kLength = 20;
  const char* digits = "0123456789abcdef";
  std::string text(steps.size() * kLength, ' ');
  char* line = text.data();
  for (const Step& step : steps) {
    line[0] = digits[step.flags / 16];
    line[1] = digits[step.flags % 16];
    auto word = static_cast<std::uint64_t>(step.input);
    for (std::size_t place = kLength - 2; place >= 3; --place, word /= 16)
      line[place] = digits[word % 16];
    line[kLength - 1] = '\n';
    line += kLength;
  }
  return text;
}

Answers read_trace(Lines& trace, const std::vector<Step>& steps, const Pacing& protocol,
                   const Wiring& wiring) {
  return TraceReader(steps, protocol, wiring).read(trace);
}

}  // namespace expcert
