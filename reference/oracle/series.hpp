#pragma once

// Power series of an expression with no Select, by Arb's ball arithmetic.

#include <optional>

#include "reference/oracle/enclosure.hpp"
#include "reference/oracle/expression.hpp"

namespace expcert {

/// As enclose_target, and for every real between the inputs too. Nothing if the expression may not
/// be smooth there. `precision` is that of the arithmetic.
std::optional<PolynomialEnclosure> series_enclosure(const Expression& expression,
                                                    const CodeRange& inputs, int degree, int bits,
                                                    int precision);

/// 1 or -1, if a series shows that the expression has this sign on every real between the inputs.
std::optional<int> series_sign(const Expression& expression, const CodeRange& inputs,
                               int precision);

}  // namespace expcert
