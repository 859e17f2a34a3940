#pragma once

// What gets built is not always what a simulator reads. So a unit that passed is run again as
// synthesis sees it.

#include <functional>

#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

/// One whole verification of some sources, as they stand.
using SourceRun = std::function<UnitResult(const VerifyOptions&)>;

/// Adds to a `result` that passed the facts "synthesis text" and "netlist". A view that does not
/// pass gives the result its judgement. One that cannot be had is only said to be unchecked.
void judge_synthesis_view(UnitResult& result, const VerifyOptions& options, const Control& control,
                          const SourceRun& run);

}  // namespace expcert
