#pragma once

// All that `prove` finds out about a design, and how it is told.

#include <expcert/design.hpp>
#include <expcert/prove.hpp>
#include <optional>
#include <string>
#include <vector>

#include "formal/properties/properties.hpp"
#include "reference/support/json.hpp"

namespace expcert {

struct Assessment {
  Method method = Method::Auto;
  Proof proof{};                    ///< against the configuration's `bound_ulps`, if it has one
  std::optional<Proof> relative{};  ///< for `exp`; against `relative_bound_ulps`
  std::vector<Property> properties{};

  /// Of the proofs and the required properties: refuted if one is, else undecided if one is.
  [[nodiscard]] Verdict verdict() const;
};

/// `options.claim` is ignored: the claims are the configuration's.
Assessment assess(const Design& design, const ProveOptions& options);

/// One of a design's proofs: its target, and `options` with its claim and a method that suits.
struct ProofTask {
  Target target;
  ProveOptions options;
};
/// The absolute error, then the relative one if the function has it.
std::vector<ProofTask> proof_tasks(const Design& design, const ProveOptions& options);
/// From the proof of each task; this decides the properties.
Assessment assessment_of(const Design& design, std::vector<Proof> proofs,
                         const ProveOptions& options);

/// A proof that stopped short of the exact worst case learns what simulation saw. Throws
/// std::logic_error if that contradicts it.
void take_in_sample(Proof& proof, const Sample& seen, const Design& design);

/// design_json, then "command", "verdict", "reason", "method", "claim_ulps", "bound_ulps",
/// "solver_bound_ulps", "exact", "worst", "wrap", "covered", "obligations",
/// "properties", and for `exp` "relative". What does not exist is null.
Json assessment_json(const Design& design, const Assessment& assessment);
/// Those keys for a design of which nothing is proved.
Json unassessed_json(const Design& design);

/// "PROVED", "REFUTED" or "UNDECIDED".
std::string verdict_heading(Verdict verdict);
/// What decides the verdict, such as "|error| <= 1 ulps on all 2,097,152 inputs".
std::string assessment_finding(const Design& design, const Assessment& assessment);
/// The rows of the terminal's summary: bounds, worst cases and properties.
std::string assessment_rows(const Design& design, const Assessment& assessment);
/// The verdict and its finding, the ports, and those rows.
std::string assessment_text(const Design& design, const Assessment& assessment);

/// Throws InputError unless it is what name_of gives for a method.
Method method_named(const std::string& name);

}  // namespace expcert
