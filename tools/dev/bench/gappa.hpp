#pragma once

// Gappa and Sollya on a preset of Chandra's unit for e^-x, in one's complement.

#include <string>

namespace expcert::bench {

enum class Tables {
  RoundedReals,  ///< one script, in which an entry is any rounded real
  Exact,         ///< one script for each segment, with its true entries
};

/// The bound on |error| in ulps that they prove below the saturation point.
double gappa_bound(const std::string& preset, Tables tables);

}  // namespace expcert::bench
