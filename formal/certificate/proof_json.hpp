#pragma once

// A proof in JSON, as results, shards and certificates hold it.

#include <expcert/prove.hpp>
#include <optional>
#include <string>

#include "reference/support/json.hpp"

namespace expcert {

/// "verdict", "reason", "claim_ulps", "bound_ulps", "solver_bound_ulps", "exact", "worst", "wrap",
/// "covered" and "obligations". What does not exist is null.
Json proof_json(const Proof& proof, const std::optional<Rational>& claim);
/// The same, and the lists "pieces" and "solver_pieces".
Json stored_proof_json(const Proof& proof, const std::optional<Rational>& claim);

/// The verdict named under `key` of an object. Throws InputError.
Verdict verdict_at(const Json& json, const std::string& key, const std::string& origin);

/// The inverse of stored_proof_json, taking it at its word. The error of `worst` is as rounded
/// there. Throws InputError.
Proof read_stored_proof(const Json& json, const std::string& origin);

}  // namespace expcert
