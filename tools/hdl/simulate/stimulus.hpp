#pragma once

// Which inputs a simulation runs.

#include <cstdint>
#include <expcert/design.hpp>
#include <string>
#include <vector>

#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

class Stimulus {
 public:
  /// Every input if there are few enough, otherwise the directed set and random inputs.
  static Stimulus planned(const Design& design, const VerifyOptions& options,
                          const Control& control);
  /// The corners and `count` random inputs.
  static Stimulus spot_check(const Design& design, const VerifyOptions& options, Code count);

  [[nodiscard]] Code size() const { return std::ssize(directed_) + drawn_; }
  /// At most `count` inputs, from number `first`.
  [[nodiscard]] std::vector<Code> part(Code first, Code count) const;
  [[nodiscard]] std::string describe() const;

 private:
  Stimulus(const Design& design, const VerifyOptions& options);

  CodeRange range_;
  bool whole_port_;
  std::uint64_t seed_;
  std::vector<Code> directed_;
  Code drawn_ = 0;
  Code stride_ = 0;  ///< not 0 if every input is run
};

/// Up to 16 inputs with different true outputs, away from the function's flat tails.
std::vector<Code> lively_inputs(const Target& target);

}  // namespace expcert
