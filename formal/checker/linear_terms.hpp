#pragma once

// The meaning of the steps that are linear, as terms of real arithmetic.

#include <optional>
#include <string>
#include <vector>

#include "formal/checker/steps.hpp"

namespace expcert {

/// A step as an operand: its value if its span is a point, and otherwise its symbol.
std::string operand_term(const Steps& steps, const std::vector<Span>& spans, std::size_t index);

/// The exact value of a Sum; or of a Product with a constant operand, a Remainder within one block,
/// or a Choice that the spans decide. Otherwise nothing.
std::optional<std::string> linear_term(const Steps& steps, const std::vector<Span>& spans,
                                       std::size_t index);

}  // namespace expcert
