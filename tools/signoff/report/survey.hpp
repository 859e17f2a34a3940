#pragma once

// The error's statistics and shape, for a report. No verdict rests on them.

#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <vector>

#include "reference/support/json.hpp"
#include "reference/sweep/statistics.hpp"

namespace expcert {

struct ErrorSurvey {
  bool exhaustive = false;
  Statistics statistics{};      ///< with an envelope; a sample counts no wrong steps
  std::vector<Sample> peaks{};  ///< the worst input of each of the highest buckets
};

/// Of every input where that takes seconds, and otherwise of a seeded sample. A sweep that the
/// deadline stops gives way to the sample.
ErrorSurvey survey_errors(const Design& design, const Control& control);
/// Of the sample, whatever the width.
ErrorSurvey sampled_survey(const Design& design, const Control& control);

Json survey_json(const ErrorSurvey& survey);

}  // namespace expcert
