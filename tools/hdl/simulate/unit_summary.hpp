#pragma once

// The result of check or verify-rtl, for people and for programs.

#include <string>

#include "reference/support/json.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

/// Starts with the keys of design_json.
Json unit_json(const Design& design, const UnitResult& result);
std::string unit_text(const Design& design, const UnitResult& result);
/// One sentence, such as "all 2,097,152 outputs equal the model's".
std::string unit_headline(const Judgement& judgement);
/// "every input (2,097,152)", or "1,000 of 2,097,152 inputs (0.0476%)".
std::string coverage_text(const Judgement& judgement, const Format& input);

}  // namespace expcert
