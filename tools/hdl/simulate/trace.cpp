#include "tools/hdl/simulate/trace.hpp"

#include <fmt/core.h>

#include <deque>

#include "reference/support/text.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

constexpr std::size_t kStepHead = 9;
constexpr std::size_t kTraceHead = 7;

void put_hex(Code value, int digits, char*& text) {
  for (int place = digits - 1; place >= 0; --place, value >>= 4)
    text[place] = "0123456789abcdef"[static_cast<int>(value & 15)];
  text += digits;
}

/// None if a digit is unknown.
std::optional<Code> hex_value(std::string_view digits) {
  Code value = 0;
  for (const char digit : digits) {
    if (digit > 'f' || (digit > '9' && digit < 'a')) return std::nullopt;
    value = value << 4 | (digit > '9' ? digit - 'a' + 10 : digit - '0');
  }
  return value;
}

/// One line of the trace.
struct TracedCycle {
  char end;
  char ready;
  char valid;
  int unwritten;  ///< cycles since the line before, in all of which valid was low
  std::string_view outputs;
  bool taken;  ///< the sink is ready
};

class TraceReader {
 public:
  TraceReader(const std::vector<BenchStep>& steps, std::span<const Code> inputs,
              const Pacing& pacing, const Wiring& wiring)
      : steps_(steps), inputs_(inputs), pacing_(pacing), wiring_(wiring) {}

  Answers read(Lines& trace) {
    const std::size_t length = kTraceHead + lanes_ * digits_;
    // A simulator that is cut off may leave half a line.
    for (std::string_view line; step_ < steps_.size() && answers_.fault.empty() &&
                                trace.next(line) && line.size() == length;) {
      const BenchStep& step = steps_[step_];
      const auto unwritten = static_cast<int>(hex_value(line.substr(3, 3)).value_or(0));
      waited_ += unwritten;
      cycle_ += unwritten;
      const bool taken = !step.has(kStepUntilValid) && waited_ >= static_cast<int>(step.stall);
      read_cycle(step, {line[0], line[1], line[2], unwritten, line.substr(kTraceHead), taken});
      cycle_ += step.has(kStepNoClock) ? 0 : 1;
      waited_ = line[0] == '1' ? 0 : waited_ + 1;
      step_ += line[0] == '1' ? 1U : 0U;
    }
    answers_.complete = step_ == steps_.size();
    return std::move(answers_);
  }

 private:
  using Use = UnitPort::Use;

  struct InFlight {
    int item;
    int offered;  ///< the cycle in which it first was
    int taken;
  };

  [[nodiscard]] std::string name_of(Use use) const {
    const UnitPort* port = wiring_.find(use);
    if (port == nullptr) port = wiring_.find(Use::InReady);
    return port == nullptr ? "the handshake" : quote(port->name);
  }

  [[nodiscard]] bool valid_is_named(SignalRole::Job job) const {
    const UnitPort* port = wiring_.find(Use::OutValid);
    return port != nullptr && role_of(port->name).job == job;
  }

  /// Only the first fault is kept.
  void fault(Use port, const std::string& what, int item, const std::string& more = "") {
    if (!answers_.fault.empty()) return;
    answers_.fault = fmt::format(
        "{} {}, in cycle {} after {}, {}{}", name_of(port), what, cycle_,
        resets_ > 1 ? "a reset in mid-stream" : "the reset",
        item < 0 ? "before any input"
                 : "at input " + to_hex(inputs_[static_cast<std::size_t>(item) * lanes_]),
        more);
  }

  /// The input whose output should come next; otherwise the last that was answered.
  [[nodiscard]] int awaited(const BenchStep& step) const {
    if (!in_flight_.empty()) return in_flight_.front().item;
    return step.has(kStepValid) ? step.item : last_answered_;
  }

  void read_cycle(const BenchStep& step, const TracedCycle& now) {
    if (step.has(kStepReset)) return read_reset(step, now);
    if (step.has(kStepNoClock)) return read_probe(step, now);
    if (pacing_.kind == Pacing::Kind::Timed) return read_timed(step, now);
    if (now.end == '2') return report_silence(step);
    calm_ = calm_ && step.stall == 0 && !step.has(kStepDisabled | kStepUntilValid);
    if (step.has(kStepDisabled) && step.has(kStepDeaf)) return;
    answers_.valid_at_end = now.valid == '1';
    answers_.valid_at_rest |= accepted_ == 0 && now.valid == '1' && !step.has(kStepValid);
    check_stall(step, now);
    const bool offers = step.has(kStepValid) && !step.has(kStepDisabled);
    if (offers && now.ready != '0' && now.ready != '1') fault(Use::InReady, "is X", step.item);
    if (offers && offered_ < 0) offered_ = cycle_ - now.unwritten;
    if (pacing_.kind == Pacing::Kind::Serial) {
      read_done(step, now);
    } else {
      read_valid(step, now, offers);
    }
    if (offers && now.ready == '1') {
      if (!std::exchange(answered_early_, false))
        in_flight_.push_back({step.item, offered_, cycle_});
      offered_ = -1;
      ++accepted_;
    }
    calm_ = calm_ || (in_flight_.empty() && offered_ < 0 && !stalled_);
  }

  void read_reset(const BenchStep& step, const TracedCycle& now) {
    if (now.end != '1' || step.has(kStepNoClock)) return;
    ++resets_;
    in_flight_.clear();
    cycle_ = accepted_ = answered_ = 0;
    offered_ = last_answered_ = -1;
    stalled_ = answered_early_ = was_valid_ = false;
    calm_ = true;
  }

  void read_probe(const BenchStep& step, const TracedCycle& now) {
    if (!now.taken) probed_ = now.valid;
    if (now.valid == probed_) return;
    fault(Use::OutValid, "follows " + name_of(Use::OutReady), awaited(step),
          "; valid must not wait for ready");
  }

  void read_timed(const BenchStep& step, const TracedCycle& now) {
    if (now.end != '1' || step.shows == BenchStep::kNothing) return;
    const bool has_valid = !step.has(kStepDeaf) && wiring_.has(Use::OutValid);
    if (step.shows == BenchStep::kBubble) {
      if (has_valid && now.valid != '0' && valid_is_named(SignalRole::Job::Valid))
        fault(Use::OutValid, "marked more outputs valid than there were inputs", last_answered_);
    } else if (has_valid && now.valid != '1') {
      fault(Use::OutValid, "is not high " + counted(pacing_.latency, "cycle") + " after an input",
            step.shows);
    } else {
      deliver(step.shows, now.outputs);
    }
  }

  void report_silence(const BenchStep& step) {
    const std::string what = fmt::format("did not come within {} cycles", kBenchPatience);
    if (step.has(kStepUntilReady)) return fault(Use::InReady, what, step.item);
    fault(Use::OutValid, what, awaited(step),
          step.has(kStepUntilValid)
              ? fmt::format(", while {} was low: an output is lost, or valid waits for ready",
                            name_of(Use::OutReady))
              : fmt::format("; it marked {} valid for {}", counted(answered_, "output"),
                            counted(accepted_, "input")));
  }

  /// An output that is refused must stand until it is taken.
  void check_stall(const BenchStep& step, const TracedCycle& now) {
    if (stalled_ && (now.unwritten > 0 || now.valid != '1')) {
      cycle_ -= now.unwritten;
      fault(Use::OutValid, "fell during a stall", awaited(step));
    } else if (stalled_ && now.outputs != standing_) {
      fault(Use::OutValid, "marks an output that changed during a stall", awaited(step));
    }
    const bool is_owed = !in_flight_.empty() || pacing_.kind != Pacing::Kind::Serial;
    stalled_ = now.valid == '1' && !now.taken && is_owed;
    if (stalled_) standing_ = now.outputs;
  }

  /// An output may come before its input is taken, as long as that is on offer.
  void read_valid(const BenchStep& step, const TracedCycle& now, bool offers) {
    if (now.valid == '0') return;
    if (now.valid != '1') return fault(Use::OutValid, "is X", awaited(step));
    if (in_flight_.empty() && (!offers || answered_early_)) {
      return fault(Use::OutValid, "marked more outputs valid than there were inputs",
                   last_answered_);
    }
    if (!now.taken) return;
    if (in_flight_.empty()) {
      in_flight_.push_back({step.item, offered_, cycle_});
      answered_early_ = true;
    }
    answer(now.outputs);
  }

  /// A done may be a pulse or a level, but it rises only for an output, and that then stands.
  void read_done(const BenchStep& step, const TracedCycle& now) {
    const bool stays = std::exchange(was_valid_, now.valid == '1') && now.unwritten == 0;
    if (now.valid == '0' || (accepted_ == 0 && pacing_.done_at_rest)) return;
    if (now.valid != '1') return fault(Use::OutValid, "is X", awaited(step));
    if (!in_flight_.empty()) {
      standing_ = now.outputs;
      if (now.taken) answer(now.outputs);
    } else if (!stays && marks_outputs_) {
      fault(Use::OutValid, "marked more outputs valid than there were inputs", last_answered_);
    } else if (marks_outputs_ && step.item == last_answered_ && word_held_ &&
               !step.has(kStepValid) && now.outputs != standing_) {
      fault(Use::OutValid, "stays high while the output changes", last_answered_);
    }
    word_held_ = word_held_ && step.item == last_answered_;
  }

  void answer(std::string_view outputs) {
    const InFlight input = in_flight_.front();
    in_flight_.pop_front();
    // An HLS block counts from ap_start, as its ap_ready may come last of all.
    const int since_offer = cycle_ - input.offered;
    const int latency = cycle_ - input.taken;
    const bool is_hls = wiring_.protocol == Protocol::Hls;
    answers_.longest_latency = std::max(answers_.longest_latency, since_offer);
    const std::optional<int>& required = pacing_.required_latency;
    if (calm_ && required && latency != *required && (!is_hls || since_offer != *required)) {
      return fault(Use::OutValid,
                   fmt::format("came {} after its input, not the {} of --latency",
                               counted(is_hls ? since_offer : latency, "cycle"), *required),
                   input.item);
    }
    deliver(input.item, outputs);
  }

  void deliver(int item, std::string_view outputs) {
    if (!answers_.fault.empty()) return;
    answers_.items.push_back(item);
    for (std::size_t place = lanes_; place-- > 0;)
      answers_.outputs.push_back(hex_value(outputs.substr(place * digits_, digits_)));
    last_answered_ = item;
    word_held_ = true;
    ++answered_;
  }

  const std::vector<BenchStep>& steps_;
  std::span<const Code> inputs_;
  const Pacing& pacing_;
  const Wiring& wiring_;
  std::size_t lanes_ = wiring_.lanes.size();
  std::size_t digits_ = static_cast<std::size_t>(output_digits(wiring_));
  /// A ready or a busy says that the unit is free, and only by the way that it has an output.
  bool marks_outputs_ = wiring_.has(Use::OutValid) && !valid_is_named(SignalRole::Job::Ready);
  Answers answers_;
  std::size_t step_ = 0;
  int waited_ = 0;  ///< in this step
  int resets_ = 0;
  char probed_ = '0';

  // Since the last reset.
  int cycle_ = 0;
  int accepted_ = 0;
  int answered_ = 0;
  int last_answered_ = -1;
  int offered_ = -1;  ///< the cycle since which an input waits to be taken
  std::deque<InFlight> in_flight_;
  bool answered_early_ = false;  ///< the input on offer has had its output
  bool calm_ = true;             ///< nothing in flight has been held up by the bench
  bool stalled_ = false;         ///< an output was refused in the cycle before
  bool was_valid_ = false;
  bool word_held_ = false;  ///< the input has not changed since its output came
  std::string standing_;
};

}  // namespace

std::string steps_text(const std::vector<BenchStep>& steps, std::span<const Code> inputs,
                       const Wiring& wiring) {
  const std::size_t lanes = wiring.lanes.size();
  const int digits = input_digits(wiring);
  std::string text(steps.size() * (kStepHead + lanes * static_cast<std::size_t>(digits) + 1), ' ');
  char* next = text.data();
  for (const BenchStep& step : steps) {
    put_hex(step.flags << 24 | step.stall << 12 | step.linger, 8, next);
    ++next;
    for (std::size_t lane = lanes; lane-- > 0;)
      put_hex(inputs[static_cast<std::size_t>(step.item) * lanes + lane], digits, next);
    *next++ = '\n';
  }
  return text;
}

Answers read_trace(Lines& trace, const std::vector<BenchStep>& steps, std::span<const Code> inputs,
                   const Pacing& pacing, const Wiring& wiring) {
  return TraceReader(steps, inputs, pacing, wiring).read(trace);
}

}  // namespace expcert
