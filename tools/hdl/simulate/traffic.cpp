#include "tools/hdl/simulate/traffic.hpp"

#include <deque>

#include "reference/support/random.hpp"

namespace expcert {
namespace {

constexpr unsigned kCyclesAfterReset = 8;
/// Many serial units pass through a closing state or two, in which they miss a start.
constexpr int kClosingCycles = 2;
constexpr unsigned kLongestWait = kBenchPatience - 1;

enum class Load {
  Full,       ///< an input in every cycle, which fills a pipeline
  Ragged,     ///< random gaps, stalls and lulls of the enables
  Congested,  ///< a stall at every input, which fills a queue
  Sparse,     ///< each input finds the unit empty, and its output is left waiting
};

/// A source and a sink that keep the protocol's rules, and take every liberty that those leave.
class Driver {
 public:
  Driver(int count, const Pacing& pacing, const Wiring& wiring, std::uint64_t seed = 0,
         int first_reset = kLongestReset)
      : count_(count), pacing_(pacing), wiring_(wiring), random_(seed) {
    // The word changes once before the first input, which wakes an always @* that waits for it.
    steps_.push_back({count - 1, kStepReset | kStepNoClock});
    reset(wiring.has(UnitPort::Use::Clock) ? first_reset : 1, false);
  }

  void reset(int cycles, bool stalled) {
    const unsigned stall = stalled && can_refuse_ ? kLongestWait : 0;
    steps_.push_back({0, kStepReset, stall, static_cast<unsigned>(cycles - 1)});
    steps_.push_back({0, 0, stall, kCyclesAfterReset - 1});
    due_.clear();
  }

  /// Inputs past the last start again from the first.
  void send(int first, int end, Load load) {
    for (int number = first; number < end; ++number) {
      const int item = number % count_;
      if (is_timed_) {
        send_timed(item, load);
      } else if (pacing_.holds_until_output() || load == Load::Sparse) {
        send_alone(item, load);
      } else {
        send_streamed(item, load);
      }
    }
  }

  /// Refuses the output, while the input waits its turn behind it.
  void send_into_stall(int item, unsigned cycles) {
    if (!can_press_back_) return send(item, item + 1, Load::Full);
    offer(item, cycles);
    idle(resting_item(), std::max(cycles, static_cast<unsigned>(pacing_.hold - 1)), true);
  }

  /// With `warily`, the sink waits for valid before it is ready, as it may.
  void drain(bool warily = false) {
    while (!due_.empty()) tick_empty();
    if (is_timed_) return;
    for (int round = 0; warily && can_press_back_ && round < 3; ++round) {
      steps_.push_back({resting_item(), kStepUntilValid});
      idle(resting_item(), 1, false);
    }
    steps_.push_back({resting_item(), kStepUntilDrained});
  }

  /// With nothing in flight.
  void rest(unsigned cycles) {
    if (!is_timed_ || pacing_.invalid != Pacing::Lull::Never) idle(resting_item(), cycles, false);
  }

  /// Starts an input, or a burst of them, and goes on for `cycles` without waiting for anything.
  void leave_in_flight(int item, bool burst, int cycles, bool stalled) {
    if (burst) send(item, item + random_.between(1, 8), Load::Full);
    item %= count_;
    const auto length = static_cast<unsigned>(cycles);
    if (is_timed_) {
      for (int cycle = 0; cycle <= cycles; ++cycle) steps_.push_back({item, valid_in(cycle)});
    } else if (pacing_.kind == Pacing::Kind::Stream && pacing_.hold == 1 &&
               wiring_.has(UnitPort::Use::InReady) &&
               (burst || wiring_.protocol == Protocol::Hls)) {
      // The offer stands until the reset, whether or not it is taken.
      const bool refused = stalled && can_press_back_;
      steps_.insert(steps_.end(), length + (refused ? 40 : 1),
                    {item, kStepValid, refused ? 1U : 0U});
    } else {
      if (burst && !can_press_back_ && can_refuse_) drain();
      offer(item, 0);
      idle(item, length, stalled);
    }
  }

  std::vector<BenchStep> finish() {
    drain();
    rest(32);  // An output too many would come here.
    return std::move(steps_);
  }

 private:
  bool chance(unsigned in) { return random_.next() % in == 0; }
  /// Mostly short.
  unsigned wait_length() { return static_cast<unsigned>(random_.between(1, chance(8) ? 12 : 2)); }
  int other_item() { return random_.between(0, count_ - 1); }
  /// The word in a gap is mostly another, so that a unit which takes it shows.
  int gap_item(int next) { return chance(4) ? (chance(2) ? next : last_item_) : other_item(); }
  int resting_item() {
    return pacing_.holds_until_output() || pacing_.hold > 1 ? last_item_ : other_item();
  }
  [[nodiscard]] unsigned valid_in(int cycle) const {
    return !pacing_.pulse || cycle == 0 ? kStepValid : 0U;
  }

  void idle(int item, unsigned cycles, bool stalled) {
    if (cycles > 0) steps_.push_back({item, 0, stalled && can_refuse_ ? cycles : 0, cycles - 1});
  }

  /// A cycle in which a pipeline of fixed latency moves. `carried` is the input that enters it.
  void tick(int item, unsigned flags, int carried) {
    if (carried != BenchStep::kNothing) due_.emplace_back(ticks_ + pacing_.latency, carried);
    steps_.push_back({item, flags});
    if (!due_.empty() && due_.front().first == ticks_) {
      steps_.back().shows = due_.front().second;
      due_.pop_front();
    }
    ++ticks_;
  }

  void tick_empty() {
    if (pacing_.invalid == Pacing::Lull::Bubble)
      return tick(resting_item(), 0, BenchStep::kNothing);
    tick(last_item_, valid_in(1), BenchStep::kNothing);
  }

  void timed_lull(Pacing::Lull lull, unsigned flags, int next, bool between_inputs) {
    if (lull == Pacing::Lull::Never || (lull == Pacing::Lull::Bubble && !between_inputs)) return;
    for (unsigned left = chance(5) ? wait_length() : 0; left > 0; --left) {
      const int item = pacing_.hold > 1 && lull == Pacing::Lull::Freeze ? next : gap_item(next);
      if (lull == Pacing::Lull::Freeze) {
        steps_.push_back({item, flags});
      } else {
        tick(item, flags, BenchStep::kBubble);
      }
    }
  }

  void send_timed(int item, Load load) {
    for (int cycle = 0; cycle < pacing_.hold; ++cycle) {
      if (load == Load::Ragged || load == Load::Sparse) {
        timed_lull(pacing_.invalid, 0, item, cycle == 0);
        timed_lull(pacing_.disabled, kStepDisabled | valid_in(cycle), item, cycle == 0);
      }
      tick(item, valid_in(cycle), cycle == 0 ? item : BenchStep::kNothing);
    }
    last_item_ = item;
    if (load == Load::Sparse && pacing_.invalid == Pacing::Lull::Bubble) drain();
  }

  void maybe_disable(int item, unsigned flags, unsigned stall = 0) {
    if (pacing_.disabled == Pacing::Lull::Never || !chance(4)) return;
    const bool starts = pacing_.kind == Pacing::Kind::Serial && (flags & kStepValid) != 0;
    const unsigned deaf = pacing_.disabled == Pacing::Lull::Freeze || starts ? kStepDeaf : 0U;
    steps_.insert(steps_.end(), wait_length(), {item, flags | kStepDisabled | deaf, stall});
  }

  /// Shows the unit a sink that is not ready and one that is, between two edges of the clock.
  void peek(int item, unsigned flags) {
    if (!can_refuse_ || pacing_.kind == Pacing::Kind::Serial) return;
    for (const unsigned stall : {1U, 0U})
      steps_.push_back({item, flags | kStepNoClock | kStepDeaf, stall});
  }

  void offer(int item, unsigned stall) {
    const unsigned deaf = pacing_.kind == Pacing::Kind::Serial ? kStepDeaf : 0U;
    steps_.push_back({item, kStepValid | kStepUntilReady | deaf, stall});
    last_item_ = item;
  }

  void send_streamed(int item, Load load) {
    const auto pressure = [&] { return can_press_back_ && chance(4) ? wait_length() : 0; };
    unsigned stall = load == Load::Congested && can_press_back_ ? 1 : 0;
    if (load == Load::Ragged) {
      while (chance(5)) {
        maybe_disable(other_item(), 0, pressure());
        steps_.push_back({gap_item(item), 0, pressure(), wait_length() - 1});
      }
      maybe_disable(item, kStepValid, pressure());
      if (chance(4)) peek(item, kStepValid);
      stall = pressure();
    }
    offer(item, stall);
    idle(item, static_cast<unsigned>(pacing_.hold - 1), false);
  }

  void send_alone(int item, Load load) {
    const bool ragged = load == Load::Ragged || load == Load::Sparse;
    if (!pacing_.holds_until_output()) drain();
    if (ragged) {
      idle(gap_item(item), chance(2) ? wait_length() : 0, false);
      maybe_disable(item, kStepValid);
      peek(item, kStepValid);
    }
    // The sink may be unready from before the input until the output is valid.
    const bool unready = can_press_back_ && item % 2 == 0;
    offer(item, unready ? wait_length() : 0);
    if (ragged && !unready && pacing_.disabled != Pacing::Lull::Never) {
      idle(resting_item(), static_cast<unsigned>(random_.between(0, pacing_.latency)), false);
      maybe_disable(resting_item(), 0);
    }
    if (load != Load::Full && can_refuse_) {
      steps_.push_back({resting_item(), kStepUntilValid});
      peek(resting_item(), 0);
      idle(resting_item(), wait_length(), true);
    }
    drain();
    const int closing = pacing_.holds_until_output() ? kClosingCycles : 0;
    idle(item, static_cast<unsigned>(std::max(closing, pacing_.hold - 1)), false);
  }

  int count_;
  const Pacing& pacing_;
  const Wiring& wiring_;
  Random random_;
  bool is_timed_ = pacing_.kind == Pacing::Kind::Timed;
  bool can_refuse_ = !is_timed_ && wiring_.has(UnitPort::Use::OutReady);
  /// A unit that cannot refuse an input has nowhere to keep a second output.
  bool can_press_back_ =
      can_refuse_ && pacing_.kind == Pacing::Kind::Stream && wiring_.has(UnitPort::Use::InReady);
  std::vector<BenchStep> steps_;
  int last_item_ = 0;
  int ticks_ = 0;
  std::deque<std::pair<int, int>> due_;  ///< the tick at which each input's output stands
};

}  // namespace

std::vector<BenchStep> steady_traffic(int count, const Pacing& pacing, const Wiring& wiring) {
  Driver driver(count, pacing, wiring);
  driver.send(0, count, Load::Full);
  return driver.finish();
}

std::vector<BenchStep> mixed_traffic(int count, const Pacing& pacing, const Wiring& wiring,
                                     std::uint64_t seed, bool long_waits) {
  Driver driver(count, pacing, wiring, seed);
  int next = 0;
  // Rounds grow from 16 inputs of each load to 1,024, and their stalls shrink from 256 cycles to 2.
  for (int round = 0; next < count; ++round) {
    for (const Load load : {Load::Full, Load::Ragged, Load::Congested, Load::Sparse}) {
      const int end = std::min(next + (load == Load::Sparse ? 6 : 16 << round % 7), count);
      if (end == next) break;
      const bool longest = long_waits && round == 1;
      driver.send(next, end - 1, load);
      if (load == Load::Sparse) {
        driver.send(end - 1, end, load);
      } else {
        driver.send_into_stall(end - 1,
                               longest && load == Load::Congested ? 1100 : 256 >> round % 8);
      }
      next = end;
      // The next round's full load finds the unit empty, so its latency can be told.
      if (load == Load::Full) continue;
      driver.drain(true);
      if (longest && load == Load::Ragged) driver.rest(kLongestWait);
    }
  }
  return driver.finish();
}

std::vector<BenchStep> reset_traffic(int count, const Pacing& pacing, const Wiring& wiring,
                                     std::uint64_t seed, int cycles) {
  constexpr int kInputsAfterReset = 5;
  Driver driver(count, pacing, wiring, seed, cycles);
  const int way = std::max(pacing.latency, pacing.hold) + 2;
  const int moments = std::clamp(way, 8, 64);
  int next = 0;
  for (int number = 0; number < 4 * moments; ++number, next += kInputsAfterReset + 1) {
    driver.send(next, next + kInputsAfterReset, number % 3 == 0 ? Load::Ragged : Load::Full);
    driver.drain();
    const int moment = number / 4;
    const bool stalled = (number & 2) != 0;
    driver.leave_in_flight(next + kInputsAfterReset, (number & 1) != 0,
                           way > moments ? moment * way / moments : moment % way, stalled);
    driver.reset(cycles, stalled);
  }
  driver.send(next, next + 32, Load::Congested);
  return driver.finish();
}

std::vector<BenchStep> held_traffic(int count, int cycles, bool pulse, const Wiring& wiring) {
  const Pacing pacing;
  std::vector<BenchStep> steps = Driver(count, pacing, wiring).finish();
  for (int item = 0; item < count; ++item) {
    for (int cycle = 0; cycle < cycles; ++cycle)
      steps.push_back({item, kStepDeaf | (!pulse || cycle == 0 ? kStepValid : 0U), 0, 0, item});
  }
  return steps;
}

std::vector<BenchStep> disabled_traffic(int count, int cycles, const Wiring& wiring) {
  const Pacing pacing;
  std::vector<BenchStep> steps = Driver(count, pacing, wiring).finish();
  const auto linger = std::min(static_cast<unsigned>(cycles), kLongestWait);
  for (int item = 0; item < count; ++item) {
    steps.push_back({item, kStepDeaf | kStepValid, 0, linger});
    steps.push_back({item, kStepDeaf | kStepDisabled, 0, linger, item});
  }
  return steps;
}

}  // namespace expcert
