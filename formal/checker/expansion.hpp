#pragma once

// The laws by which products, quotients and table entries enter a linear obligation.

#include <vector>

#include "formal/checker/hints.hpp"
#include "formal/checker/steps.hpp"

namespace expcert {

/// A step is `polynomial` + the sum of gain * (deviation of operand) + rest, for some gains and
/// some rest within their intervals, wherever its operands keep to their models.
struct Linearisation {
  Chebyshev polynomial;
  std::vector<Interval> gains;
  Interval rest;
};

/// Of a Product, a Quotient or an Entry, with a model for each operand. Of `hint`, a quotient uses
/// the polynomial and an entry the curve. Throws std::domain_error if they are out of reach.
Linearisation linearise(const Step& step, const std::vector<Span>& spans,
                        const std::vector<Model>& operands, const Expansion& hint);

/// Holds the step less the hint's polynomial and its gains times the deviations.
Interval slack_of(const Linearisation& truth, const std::vector<Model>& operands,
                  const Expansion& hint);

/// Holds entry - curve at each index of the span, measured entry by entry.
Interval table_residuals(const Table& table, const Span& indices, const TableCurve& curve);

}  // namespace expcert
