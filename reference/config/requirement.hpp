#pragma once

#include <expcert/config.hpp>
#include <optional>

namespace expcert {

/// The requirement on the error: bound_ulps, if it is set.
inline std::optional<Rational> required_bound(const Config& config) {
  if (!config.has("bound_ulps")) return std::nullopt;
  return config.decimal("bound_ulps");
}

}  // namespace expcert
