#pragma once

// Runs a unit and judges its outputs.

#include <span>

#include "tools/hdl/simulate/bench.hpp"
#include "tools/hdl/simulate/stimulus.hpp"

namespace expcert {

struct Recovery {
  std::optional<int> shortest{};  ///< the cycles of the shortest reset that is enough, if one is
  /// Of the reset that was asked for; if none was, of the shortest, or else the longest.
  Judgement judgement{};
};

class Examiner {
 public:
  Examiner(const Design& design, const VerifyOptions& options, const Pacing& pacing,
           const Control& control)
      : design_(design), options_(options), pacing_(pacing), control_(control) {}

  /// Under gaps and stalls.
  [[nodiscard]] Judgement judge(const Bench& bench, const Stimulus& stimulus) const;
  /// Resets the unit while it works. A reset is enough if it is on every one of `benches`.
  [[nodiscard]] Recovery find_recovery(std::span<const Bench> benches) const;

 private:
  [[nodiscard]] Judgement judge_resets(std::span<const Bench> benches, const Stimulus& stimulus,
                                       int cycles) const;

  const Design& design_;
  const VerifyOptions& options_;
  const Pacing& pacing_;
  const Control& control_;
};

}  // namespace expcert
