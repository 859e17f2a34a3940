#pragma once

// A proof about RTL, for people and for programs.

#include <string>
#include <utility>
#include <vector>

#include "reference/support/json.hpp"
#include "tools/signoff/rtl/rtl_proof.hpp"

namespace expcert {

/// Of all that `prove --rtl` claims: the RTL's own verdict, and that of a model which it equals.
Verdict overall_verdict(const RtlProof& proof);

/// What stands under "rtl" wherever RTL was imported: "top", "ports", "latency", "iterative",
/// "lanes", "assumptions", "sources", "tools" and "simulated".
Json import_json(const RtlProof& proof);
/// The same after "verdict", "equivalence", "counterexample", "finding" and "method".
Json rtl_json(const RtlProof& proof);
/// The keys of `prove`, which are null where there is no accuracy, and "rtl".
Json rtl_proof_json(const Design& design, const RtlProof& proof);

/// Labels and texts: how the unit was read, and how far a simulator agreed.
std::vector<std::pair<std::string, std::string>> import_facts(const RtlProof& proof);
/// Those as rows of a summary, and the assumptions.
std::string import_text(const RtlProof& proof);
std::string rtl_proof_text(const Design& design, const RtlProof& proof);

}  // namespace expcert
