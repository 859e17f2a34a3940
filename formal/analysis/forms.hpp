#pragma once

// Each step as a polynomial plus a linear sum of independent errors. This is the solver's view of
// an error obligation, so what is derived here the solver can derive too.

#include <map>
#include <vector>

#include "formal/analysis/spans.hpp"

namespace expcert {

struct Form {
  Chebyshev polynomial{};
  /// By the step where an error arises: its share here, as that error runs over [-1, 1].
  std::map<std::size_t, Rational> errors{};

  /// Bounds the distance from the polynomial.
  [[nodiscard]] Rational limit() const;
  [[nodiscard]] Interval range() const { return polynomial.range() + plus_or_minus(limit()); }
};

struct Forms {
  std::vector<Form> of_step;     ///< set for the live ones
  std::vector<bool> is_decided;  ///< a choice that its operands' forms decide, though spans do not
  Case hints;                    ///< without spans, assumptions or truth
};

Forms forms_of(const Analysis::Context& context, const std::vector<Span>& spans,
               const Liveness& liveness);

}  // namespace expcert
