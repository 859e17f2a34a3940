#pragma once

#include <cstddef>
#include <string_view>

#include "reference/oracle/expression.hpp"

namespace expcert {

inline constexpr std::size_t kMaxExpressionLength = 2000;
/// Of brackets, calls, signs, powers and conditionals inside each other.
inline constexpr int kMaxExpressionDepth = 64;

/// Reads an expression in x; docs/functions.md has the language. Throws InputError with the column.
Expression parse_expression(std::string_view text);

}  // namespace expcert
