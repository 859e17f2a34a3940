#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/rows.hpp"

namespace expcert {

/// A dump of changes. With a clock, a row is the state just before a rising edge; with none, the
/// state at the end of each time step.
class WaveRows : public DumpRows {
 public:
  using DumpRows::DumpRows;
  bool next(DumpRow& row) final;

 protected:
  /// To be called once the columns and their first values are there. `kind` is such as "a VCD".
  void start(const std::string& kind, const std::string& clock);
  /// Brings `now_` to the end of the next time step. False if that was the last.
  virtual bool read_time_step() = 0;

  std::vector<std::string> now_;  ///< a value for each column
  bool changed_ = false;          ///< in this time step
  bool off_ = false;              ///< the dump is switched off

 private:
  void find_clock(const std::string& given);
  bool fill(DumpRow& row, const std::vector<std::string>& values, Code line);

  std::vector<std::string> before_;  ///< at the end of the time step before
  std::optional<std::size_t> clock_;
  bool ended_ = false;
  bool sampled_ = false;
  bool after_edge_ = false;
  bool after_gap_ = false;
};

}  // namespace expcert
