#pragma once

// Which inputs a simulation runs, and in what order.

#include <cstdint>
#include <expcert/design.hpp>
#include <string>
#include <vector>

#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

/// The inputs of --range that lie in the domain. Throws InputError if there are none.
CodeRange driven_range(const Target& target, const VerifyOptions& options);

class Stimulus {
 public:
  /// Every input if there are few enough, otherwise the directed set and random inputs; shuffled.
  static Stimulus planned(const Design& design, const VerifyOptions& options,
                          const Control& control);
  /// The corners and `count` random inputs, or every input if there are no more; shuffled.
  static Stimulus spot_check(const Design& design, const VerifyOptions& options, Code count);
  /// Inputs that are alike or extreme, in a row: what a shuffled order hardly ever has.
  static Stimulus sequences(const Design& design, const VerifyOptions& options, Code count);

  [[nodiscard]] Code size() const { return size_; }
  [[nodiscard]] bool is_sequences() const { return kind_ == Kind::Sequences; }
  /// At most `count` items from number `first`, each with an input for every lane. Each lane has an
  /// order of its own.
  [[nodiscard]] std::vector<Code> part(Code first, Code count, std::size_t lanes) const;
  [[nodiscard]] std::string describe() const;

 private:
  enum class Kind { Every, Sample, Sequences };

  Stimulus(const Design& design, const VerifyOptions& options);
  [[nodiscard]] std::vector<Code> lane_part(Code first, Code count, std::uint64_t key) const;

  CodeRange range_;
  const char* where_;
  int width_;
  std::uint64_t seed_;
  Kind kind_ = Kind::Every;
  Code size_ = range_.size();
  std::vector<Code> directed_;
};

/// Up to 16 inputs with different true outputs, away from the function's flat tails.
std::vector<Code> lively_inputs(const Target& target);

}  // namespace expcert
