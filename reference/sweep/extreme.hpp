#pragma once

#include <optional>
#include <vector>

#include "reference/sweep/error_block.hpp"

namespace expcert {

/// Keeps the exact highest value of sign * error among the pairs that it is offered, in the order
/// of compare_errors. Of equal errors it keeps the one at the lower input.
class Extreme {
 public:
  /// `sign` is 1 or -1. It keeps `reference` by reference.
  Extreme(const FastReference& reference, int sign);

  void offer(Code input, Code output, const Estimate& error);
  void offer(const ErrorBlock& block);
  /// Offers inputs of one branch that all have this output.
  void offer(const CodeRange& inputs, Code output);

  /// Whether any error of the block could be of interest.
  [[nodiscard]] bool may_gain(const ErrorBlock& block) const {
    return top_of(block).hi() >= floor_;
  }
  /// sign * error, in output codes, is known to reach this somewhere.
  [[nodiscard]] double floor() const { return floor_; }
  /// From now on, pairs that are surely below `floor` are of no interest.
  void raise_floor(double floor) { floor_ = std::max(floor_, floor); }

  /// The best pair that is of interest, measured by the oracle.
  [[nodiscard]] std::optional<Sample> result() const;

 private:
  struct Candidate {
    Code input = 0;
    Code output = 0;
    Estimate height;  ///< of sign * error
  };

  [[nodiscard]] Estimate top_of(const ErrorBlock& block) const {
    return {sign_ > 0 ? block.extent().hi : -block.extent().lo, block.tolerance()};
  }
  [[nodiscard]] int compare(const FloatBranch& branch, const Candidate& a,
                            const Candidate& b) const;

  const FastReference& reference_;
  int sign_;
  double floor_;
  /// One for each branch. Two tails can tie to any precision, so they meet only once, at the end.
  std::vector<std::optional<Candidate>> best_;
};

/// The sample with the higher sign * error; of equal ones, that at the lower input.
const Sample& more_extreme(const Target& target, int sign, const Sample& a, const Sample& b);

/// Keeps the pair with the largest |error|.
class WorstError {
 public:
  explicit WorstError(const FastReference& reference)
      : target_(reference.target()), lowest_(reference, -1), highest_(reference, 1) {}

  /// Takes what Extreme::offer takes.
  template <class... Pairs>
  void offer(const Pairs&... pairs) {
    lowest_.offer(pairs...);
    highest_.raise_floor(lowest_.floor());
    highest_.offer(pairs...);
    lowest_.raise_floor(highest_.floor());
  }

  [[nodiscard]] std::optional<Sample> result() const;

 private:
  const Target& target_;
  Extreme lowest_;
  Extreme highest_;
};

}  // namespace expcert
