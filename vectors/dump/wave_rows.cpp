#include "vectors/dump/wave_rows.hpp"

#include <fmt/core.h>

#include <expcert/error.hpp>
#include <utility>

#include "reference/support/text.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {

void WaveRows::start(const std::string& kind, const std::string& clock) {
  before_ = now_;
  if (clock != "none") find_clock(clock);
  form_.kind =
      kind + (clock_ ? ", just before each rising edge of " + quote(form_.columns[*clock_].name)
                     : ", just before each change of the input");
  form_.waveform = true;
  form_.transient = !clock_;
}

void WaveRows::find_clock(const std::string& given) {
  for (std::size_t i = 0; i < form_.columns.size(); ++i) {
    const std::string& name = form_.columns[i].name;
    const bool fits =
        given.empty() ? role_of(name).job == SignalRole::Job::Clock : names_signal(given, name);
    if (!fits || form_.columns[i].width() > 1) continue;
    if (clock_ && leaf_name(form_.columns[*clock_].name) != leaf_name(name)) {
      throw InputError(fmt::format("{} has the clocks {} and {}; choose with --clock",
                                   lines_.name(), quote(form_.columns[*clock_].name), quote(name)));
    }
    clock_ = clock_.value_or(i);
  }
  if (!clock_ && !given.empty()) {
    throw InputError(
        fmt::format("{} has no one-bit signal {} for --clock", lines_.name(), quote(given)));
  }
}

bool WaveRows::next(DumpRow& row) {
  while (!ended_) {
    if (std::exchange(changed_, false)) before_ = now_;
    const Code line = lines_.number();
    const bool was_off = off_;
    ended_ = !read_time_step();
    after_gap_ |= off_;
    after_edge_ = false;
    if (off_ || (clock_ && was_off)) continue;
    const bool edge = clock_ && before_[*clock_] == "0" && now_[*clock_] == "1";
    if (edge || (!clock_ && changed_)) return fill(row, edge ? before_ : now_, line);
    after_edge_ = sampled_ && !after_gap_;
  }
  // What the last edge produced counts if the dump goes on long enough to show it.
  return std::exchange(after_edge_, false) && clock_ && fill(row, now_, lines_.number());
}

bool WaveRows::fill(DumpRow& row, const std::vector<std::string>& values, Code line) {
  row.cells.assign(values.begin(), values.end());
  row.line = line;
  row.after_gap = std::exchange(after_gap_, false);
  sampled_ = true;
  return true;
}

}  // namespace expcert
