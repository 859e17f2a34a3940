#pragma once

#include "tools/hdl/unit/wiring.hpp"

namespace expcert {

/// Cuts the data bits into wiring.lanes. Unless `given` says how many, an array on both sides has a
/// lane in each element, and anything else is one lane. Throws InputError if the values do not fit.
void cut_into_lanes(const Lane& data, std::optional<int> given, const Target& target,
                    Wiring& wiring);

}  // namespace expcert
