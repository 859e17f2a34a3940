#pragma once

// The table at the head of a report: what is claimed, whether it holds, and on what grounds.

#include <expcert/design.hpp>
#include <string>
#include <vector>

#include "reference/support/json.hpp"
#include "tools/signoff/results/proof_result.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

struct RtlProof;

enum class Outcome { Proved, Exhaustive, Sampled, Refuted, Failed, Undecided, NotRun };

/// "proved", "passed, exhaustive", "passed, sampled", "refuted", "failed", "undecided", "not run".
const char* name_of(Outcome outcome);
/// Throws InputError if there is none of that name.
Outcome outcome_named(const std::string& name);
/// What a required row with this outcome makes of a sign-off.
Verdict verdict_of(Outcome outcome);
/// Refuted if either is, and otherwise undecided if either is.
Verdict weaker_verdict(Verdict a, Verdict b);

struct Requirement {
  std::string id{};
  std::string statement{};
  bool required = true;  ///< otherwise it is shown, and is no part of the verdict
  Outcome outcome = Outcome::NotRun;
  std::string method{};
  std::string detail{};
  std::string evidence{};  ///< the section of the report that bears it out
};

/// The user's own design, as one source of outputs shows it.
struct UnitCheck {
  std::string id{};       ///< "rtl" or "dump"
  std::string subject{};  ///< such as "RTL 'exp_unit'"
  UnitResult result{};
};

std::vector<Requirement> model_requirements(const Design& design, const Assessment& assessment);
/// One row for each check, then whatever the configuration requires and the checks leave open.
std::vector<Requirement> unit_requirements(const Design& design,
                                           const std::vector<UnitCheck>& units);
/// Appends the row "rtl_proof". One that is decided is required, and answers for the rows that
/// simulation left open. One whose simulator saw a fault is required too.
void add_rtl_requirement(std::vector<Requirement>& rows, const RtlProof& proof, bool required);
Outcome outcome_of(const Judgement& judgement);

Verdict verdict_of(const std::vector<Requirement>& requirements);
Json requirement_json(const Requirement& requirement);

}  // namespace expcert
