#pragma once

// Inputs with their true values worked out once, so that many designs can be measured quickly.
// A sample set only steers the search; what is offered rests on a proof.

#include <algorithm>
#include <cstdint>
#include <expcert/design.hpp>
#include <memory>
#include <optional>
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

/// The true value at one input, in output codes.
struct TrueValue {
  Code nearest = 0;
  double rest = 0;           ///< the value less `nearest`
  double codes_per_ulp = 1;  ///< fewer where a relative bound is the tighter one

  /// The codes of `port` within `limit` ulps. The nearest is always one of them.
  [[nodiscard]] CodeRange within(double limit, const CodeRange& port) const;
};

class FastReference;

class ReferenceSamples {
 public:
  /// The whole domain if it has at most `most` inputs, and otherwise a sample of that size.
  /// `problem` must outlive this.
  ReferenceSamples(const Design& problem, std::size_t most);

  [[nodiscard]] const Design& problem() const { return *problem_; }
  [[nodiscard]] std::size_t size() const { return inputs_.size(); }
  [[nodiscard]] bool is_exhaustive() const { return exhaustive_; }
  /// The input whose true value is farthest from any output code, and that distance in ulps.
  [[nodiscard]] Code hardest_input() const { return hardest_input_; }
  [[nodiscard]] double least_error() const { return least_error_; }

  /// For any input of the domain, in the sample or not.
  [[nodiscard]] TrueValue true_value(Code input) const;
  /// The way that the output must go from `input` to the next, if it must be monotonic there.
  [[nodiscard]] std::optional<int> step(Code input) const;
  /// Whether the output may change by so much there.
  [[nodiscard]] bool allows(Code input, Code change) const;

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

  [[nodiscard]] TrueValue measured(Code input, Code guess) const;

  const Design* problem_;
  std::shared_ptr<const FastReference> reference_;
  bool monotonic_;
  double tighter_ = 0;  ///< the bound over the relative bound
  bool exhaustive_ = false;
  Code hardest_input_ = 0;
  double least_error_ = 0;
  std::vector<Word> inputs_;
  std::vector<Word> nearest_;  ///< the true value is this code plus `rest_`
  std::vector<float> rest_;
  std::vector<float> ulps_per_code_;
  std::vector<std::optional<std::int8_t>> direction_;  ///< of the step to the next position
};

}  // namespace expcert
