#include "vectors/judge/pairing.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace expcert {
namespace {

constexpr std::size_t kMaxWaiting = std::size_t{1} << 16;
constexpr const char* kUnanswered = "no valid output answers the input";
constexpr const char* kUnasked = "a valid output has no input";

}  // namespace

Pairing::Pairing(bool by_order, int latency, Sink sink)
    : by_order_(by_order), latency_(static_cast<std::size_t>(latency)), sink_(std::move(sink)) {}

void Pairing::add(const Cycle& cycle) {
  if (cycle.after != Cycle::Break::None) restart(cycle.after);
  if (!cycle.stalled) ++rows_;  // No output is late while it is told to wait.
  if (by_order_) {
    add_by_order(cycle);
  } else if (latency_ == 0 && !cycle.offered && !cycle.delivered) {
    sink_(cycle, cycle);
  } else {
    add_by_latency(cycle);
  }
}

/// A reset empties the unit. After a gap it is not known what the unit holds: with a fixed latency
/// that has left it after so many rows, and otherwise only once it has been idle.
void Pairing::restart(Cycle::Break cause) {
  if (shortest_wait_ && is_overdue()) note_fault(kUnanswered, waiting_.front().cycle.line);
  cut_off_ += in_flight();
  waiting_.clear();
  emptied_ = cause == Cycle::Break::Reset;
  const bool blind = by_order_ && cause == Cycle::Break::Gap;
  blind_until_ = blind ? rows_ + longest_wait_ : 0;
  draining_ = blind && shortest_wait_ && shortest_wait_ != longest_wait_;
  unsure_ = unsure_ || (blind && !shortest_wait_);
}

/// A dump may stop while inputs are under way, but not long after their outputs were due.
bool Pairing::is_overdue() const {
  return by_order_ && !waiting_.empty() && rows_ - waiting_.front().row > longest_wait_;
}

void Pairing::note_fault(const char* what, Code line) {
  if (fault_.empty()) fault_ = fmt::format("{} at line {}", what, to_string(line));
}

void Pairing::add_by_order(const Cycle& cycle) {
  draining_ = draining_ && rows_ <= blind_until_;
  if (draining_ && (cycle.offered == true || cycle.delivered == true)) {
    cut_off_ += (cycle.offered == true ? 1 : 0) + (cycle.delivered == true ? 1 : 0);
    blind_until_ = rows_ + longest_wait_;
    return;
  }
  // A done that is a level falls only after the next start.
  const bool is_old =
      cycle.done_stays && waiting_.empty() && (cycle.offered != true || longest_wait_ > 0);
  if (cycle.offered == true) waiting_.push_back({cycle, rows_});
  if (waiting_.size() > kMaxWaiting) {
    note_fault(kUnanswered, waiting_.front().cycle.line);
    waiting_.pop_front();
  }
  if (cycle.delivered != true || is_old) {
    if (cycle.offered != true) ++not_valid_;
    return;
  }
  if (rows_ <= blind_until_) {
    ++cut_off_;
    return;
  }
  if (waiting_.empty()) {
    note_fault("a valid output has no input (if the capture starts midway, give --latency)",
               cycle.line);
    return;
  }
  const Code wait = rows_ - waiting_.front().row;
  shortest_wait_ = std::min(shortest_wait_.value_or(wait), wait);
  longest_wait_ = std::max(longest_wait_, wait);
  sink_(waiting_.front().cycle, cycle);
  waiting_.pop_front();
}

void Pairing::add_by_latency(const Cycle& cycle) {
  waiting_.push_back({cycle, rows_});
  const bool is_new = cycle.offered.has_value() && cycle.delivered == true && !cycle.done_stays;
  if (waiting_.size() <= latency_) {
    if (is_new && emptied_) note_fault(kUnasked, cycle.line);
    return;
  }
  const Cycle& asked = waiting_.front().cycle;
  if (asked.offered == true && cycle.delivered == false) note_fault(kUnanswered, asked.line);
  if (asked.offered == false && is_new) note_fault(kUnasked, cycle.line);
  if (asked.offered != false && cycle.delivered != false) {
    sink_(asked, cycle);
  } else {
    ++not_valid_;
  }
  waiting_.pop_front();
}

Code Pairing::in_flight() const {
  return std::ranges::count_if(waiting_, [](const Waiting& w) { return w.cycle.offered != false; });
}

std::string Pairing::fault() const {
  if (!fault_.empty() || !is_overdue()) return fault_;
  return fmt::format("{} at line {}", kUnanswered, to_string(waiting_.front().cycle.line));
}

}  // namespace expcert
