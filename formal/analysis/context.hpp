#pragma once

#include <vector>

#include "formal/analysis/analysis.hpp"
#include "formal/analysis/table_fit.hpp"

namespace expcert {

/// What the parts of the analysis share.
struct Analysis::Context {
  Context(const Checker& subject, Tampering lie);

  /// `value`, unless a test tampers with such figures.
  [[nodiscard]] Rational told(Tampering::Figure figure, const Rational& value) const {
    return figure == tampering.figure && tampering.factor != 1 ? value * tampering.factor : value;
  }

  const Checker& checker;
  const Steps& steps;
  Tampering tampering;
  /// What each step must stay within for no node to wrap; nothing for an inner step.
  std::vector<std::optional<Span>> allowed;
  TableFits fits;
};

}  // namespace expcert
