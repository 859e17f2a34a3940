#pragma once

// The error's statistics and shape, for a report. No verdict rests on them.

#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <vector>

#include "reference/support/json.hpp"
#include "reference/sweep/statistics.hpp"

namespace expcert {

struct ErrorStatistics {
  bool exhaustive = false;
  Statistics statistics{};      ///< with an envelope; a sample counts no wrong steps
  std::vector<Sample> peaks{};  ///< the worst input of each of the highest buckets
};

/// Of every input where that takes seconds, and otherwise of a seeded sample. A sweep that the
/// deadline stops gives way to the sample.
ErrorStatistics error_statistics(const Design& design, const Control& control);
/// Of the sample, whatever the width.
ErrorStatistics sampled_error_statistics(const Design& design, const Control& control);

Json error_statistics_json(const ErrorStatistics& errors);

}  // namespace expcert
