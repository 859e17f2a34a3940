#pragma once

// On a tail a function may hug a line, as gelu(x) does x. Its errors then tie with each other and
// with round numbers to any precision, so these are decided from the side on which it lies.

#include <expcert/target.hpp>
#include <optional>
#include <vector>

namespace expcert {

/// The true value, in output codes, is a line plus a rest of one sign and below 2^-22 in size.
struct Asymptote {
  int lean = 0;   ///< the sign of the rest
  int drift = 0;  ///< its direction, as Branch::direction
  Code rise = 0;  ///< the line's slope is rise / run
  Code run = 1;
  bool is_coarse = false;  ///< the line's values are multiples of 2^-20

  /// The sign of error - level, for an error that is known to be within 2 * `tolerance` of it.
  [[nodiscard]] std::optional<int> side_near(double level, double tolerance) const;
  /// The sign of one error less another, given the differences of their inputs and their outputs,
  /// if both outputs are equally far from the line.
  [[nodiscard]] std::optional<int> order(Code inputs_apart, Code outputs_apart) const {
    if (outputs_apart * run != inputs_apart * rise) return std::nullopt;
    return inputs_apart > 0 ? -drift : drift;
  }
};

struct TailPart {
  CodeRange inputs;
  std::optional<Asymptote> asymptote{};
};

/// The inputs of a branch that has no formula, in order, with the tails at its two ends apart.
std::vector<TailPart> cut_at_tails(const Target& target, const Branch& branch);

}  // namespace expcert
