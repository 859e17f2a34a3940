#pragma once

// How a unit was driven, in words.

#include <string>
#include <vector>

#include "tools/hdl/simulate/pacing.hpp"
#include "tools/hdl/unit/wiring.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

/// The rows "protocol", "latency" and, for a unit that has one, "enable".
std::vector<UnitResult::Fact> pacing_facts(const Pacing& pacing, const Wiring& wiring,
                                           const UnitOptions& options);
/// Whatever made the test gentler than the unit's ports allow, such as "one input at a time".
std::string pacing_proviso(const Pacing& pacing, const Wiring& wiring);

}  // namespace expcert
