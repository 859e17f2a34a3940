#pragma once

// Inputs with their true values worked out once, so that many designs can be measured quickly.
// A sample set only steers the search; what is offered rests on a proof.

#include <algorithm>
#include <cstdint>
#include <expcert/design.hpp>
#include <span>
#include <vector>

#include "reference/sweep/word.hpp"

namespace expcert {

/// Errors are in ulps. Where a relative bound is the tighter one, they are scaled up to match.
struct ErrorSpan {
  double lo = 0;
  double hi = 0;
  int wrong_steps = 0;  ///< counted only if the design must be monotonic

  [[nodiscard]] double worst() const { return std::max(-lo, hi); }
};

class ReferenceSamples {
 public:
  /// Every input if there are at most `most`, and otherwise a sample of that size.
  ReferenceSamples(const Design& problem, std::size_t most);

  [[nodiscard]] std::size_t size() const { return inputs_.size(); }
  [[nodiscard]] bool is_exhaustive() const { return exhaustive_; }
  /// The input whose true value is farthest from any output code, and that distance in ulps.
  [[nodiscard]] Code hardest_input() const { return hardest_input_; }
  [[nodiscard]] double least_error() const { return least_error_; }

  [[nodiscard]] std::vector<Word> outputs(const Graph& graph) const;
  [[nodiscard]] double error(std::size_t position, Word output) const {
    const auto codes = static_cast<double>(static_cast<std::int64_t>(output - nearest_[position]));
    return (codes - rest_[position]) * ulps_per_code_[position];
  }
  [[nodiscard]] ErrorSpan measure(std::span<const Word> outputs) const;

  /// Takes from `larger` some inputs on which its `outputs` pass `limit` or step the wrong way.
  void learn(const ReferenceSamples& larger, std::span<const Word> outputs, double limit);

 private:
  [[nodiscard]] bool steps_wrong(std::size_t position, std::span<const Word> outputs) const;
  void append(const ReferenceSamples& other, std::size_t position, bool with_step);

  bool exhaustive_ = false;
  Code hardest_input_ = 0;
  double least_error_ = 0;
  std::vector<Word> inputs_;
  std::vector<Word> nearest_;  ///< the true value is this code plus `rest_`
  std::vector<float> rest_;
  std::vector<float> ulps_per_code_;
  std::vector<std::int8_t> direction_;  ///< that the step to the next position must not oppose
};

}  // namespace expcert
