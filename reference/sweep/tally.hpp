#pragma once

#include <map>
#include <optional>

#include "reference/sweep/error_bins.hpp"
#include "reference/sweep/extreme.hpp"
#include "reference/sweep/lane_machine.hpp"

namespace expcert {

/// What the threads of a sweep share.
struct SweepPlan {
  LaneProgram program;
  FastReference reference;
  /// For a relative target: correct rounding is a matter of the absolute error.
  std::optional<FastReference> absolute;
  CodeRange inputs;      ///< of all shards
  Code bucket_size = 0;  ///< of the envelope, counted from the port's lowest code; 0 for none
};

/// A sum of doubles with no rounding, so that the order of its terms does not matter.
class ExactSum {
 public:
  void add(double value);
  [[nodiscard]] Rational total() const;

 private:
  std::map<int, Code> mantissas_;  ///< by exponent
};

/// The statistics of the inputs that one thread measures.
class Tally {
 public:
  /// It keeps `plan` by reference.
  explicit Tally(const SweepPlan& plan);

  /// Later calls take higher inputs.
  void measure(const CodeRange& inputs);
  [[nodiscard]] Statistics statistics() const;

 private:
  void measure_block(const CodeRange& block);
  [[nodiscard]] OutputSummary summarise(std::span<const Word> outputs) const;
  void count_rounding(Code first, std::span<const Word> outputs);
  void note_step(Code input, Code output, Code next, int direction);
  void note_border(Code input, Code output, Code next);
  void extend_envelope(const CodeRange& block);

  const SweepPlan& plan_;
  const FastReference& reference_;
  LaneMachine machine_;
  ErrorBlock errors_;
  std::optional<ErrorBlock> absolute_errors_;
  Extreme smallest_;
  Extreme largest_;
  ErrorBins bins_;
  ExactSum error_sum_;
  ExactSum square_sum_;
  double ulp_;       ///< in output codes
  Code port_start_;  ///< the lowest input code
  Code output_sum_ = 0;
  std::optional<Code> last_output_;
  Statistics counted_;
};

}  // namespace expcert
