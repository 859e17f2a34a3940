#pragma once

// What a design does besides staying near its function: range, saturation, monotonicity, symmetry
// and the value at 0.

#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <expcert/prove.hpp>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

struct Property {
  /// "range", "saturation", "monotonic", "symmetric" or "value_at_zero".
  std::string id{};
  std::string statement{};  ///< such as "tanh(-x) = -tanh(x)"
  Verdict verdict = Verdict::Undecided;
  /// What the verdict rests on: "bit matching", "solver", "interval analysis", "enumeration",
  /// "evaluation" (of single inputs), or several of these joined by " and ".
  std::string method{};
  std::string detail{};  ///< one line: what was found, or why it is undecided
  /// An input that refutes the statement, replayed on the evaluator. For "monotonic" the step is
  /// from this input to the next.
  std::optional<Code> counterexample{};
  /// Of a refuted "monotonic": the size in output codes of the step at `counterexample`.
  std::optional<Code> step{};
  bool step_is_largest = false;  ///< it is proved that no wrong-way step is larger
  /// The configuration asks for it, so it counts towards the design's verdict.
  bool required = false;

  /// The code that must be right for `method` to be.
  [[nodiscard]] std::string trusts() const;
};

/// The properties that apply to the design's function. `proof` is of its absolute error, and may
/// be empty or cover only some inputs. Work is limited by counts, so the results are repeatable
/// unless the deadline passes. Throws InputError if the design has no model.
std::vector<Property> check_properties(const Design& design, const Proof& proof,
                                       const Control& control);

}  // namespace expcert
