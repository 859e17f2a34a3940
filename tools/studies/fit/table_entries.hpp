#pragma once

#include <optional>
#include <vector>

#include "tools/studies/fit/least_logic.hpp"
#include "tools/studies/fit/reference_samples.hpp"

namespace expcert {

/// Entries for the architecture `table` within `limit` ulps, chosen for the least logic, and
/// monotonic and symmetric if the problem asks. Nothing if no symmetric ones are admissible.
/// The samples must be exhaustive.
std::optional<std::vector<Code>> fit_table_entries(const ReferenceSamples& samples, double limit,
                                                   const LogicAnnealing& annealing);

}  // namespace expcert
