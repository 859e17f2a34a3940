#pragma once

// What a prover proposes for one piece of the inputs. None of it is believed: each hint becomes a
// goal for the solver, or an argument of a law that holds whatever its arguments are.

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "formal/checker/chebyshev.hpp"
#include "reference/graph/ranges.hpp"

namespace expcert {

/// A step is at least `border`, or else is below it.
struct Assumption {
  std::size_t step = 0;
  bool at_least = false;
  BigInt border;
};

/// A step is within `limit` of a polynomial. The difference is its *deviation*.
struct Model {
  Chebyshev polynomial;
  Rational limit;
};

/// A table's entry n is near the sum of coefficients[k] * u^k / 2^bits, for u = (n - centre) /
/// 2^scale.
struct TableCurve {
  BigInt centre;
  int scale = 0;
  int bits = 0;
  std::vector<BigInt> coefficients;
};

/// A product, a quotient or an entry is near `polynomial` plus the sum of gain * (deviation of
/// operand). The checker works out how near.
struct Expansion {
  Chebyshev polynomial;
  std::vector<Rational> gains;  ///< one for each operand
  TableCurve curve{};           ///< for an entry
};

/// The inputs of a piece for which the assumptions hold. Steps are named by their positions.
struct Case {
  std::vector<Assumption> assumptions{};
  /// No input is in this case: the last step that has a span cannot lie in it.
  bool is_empty = false;
  /// Of each step in order; in an empty case, only of the first few.
  std::vector<Span> spans{};

  // The rest is needed only to bound the error by composition, or to show that a case is empty.

  /// Variable i runs from -1 to 1 as step `variables[i]` runs over its span. The input is first.
  std::vector<std::size_t> variables{0};
  /// Steps of which no more than the span is used.
  std::set<std::size_t> opaque{};
  std::map<std::size_t, Expansion> expansions{};
  std::map<std::size_t, Model> models{};  ///< of the operands of those
  /// Near the true function, in output codes. Without it, only the function's range is used.
  std::optional<Chebyshev> truth{};
};

/// Cases that together take every input of the piece.
struct Hints {
  std::vector<Case> cases;
};

nlohmann::ordered_json hints_json(const Hints& hints);
/// Checks only the form and the sizes. Throws InputError, naming `origin`.
Hints hints_from_json(const nlohmann::ordered_json& json, const std::string& origin);

}  // namespace expcert
