#include "tools/signoff/report/requirements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "formal/certificate/certificate.hpp"
#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/signoff/rtl/rtl_proof.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

constexpr std::array kOutcomeNames{"proved", "passed, exhaustive", "passed, sampled", "refuted",
                                   "failed", "undecided",          "not run"};

Outcome proof_outcome(Verdict verdict) {
  if (verdict == Verdict::Undecided) return Outcome::Undecided;
  return verdict == Verdict::Proved ? Outcome::Proved : Outcome::Refuted;
}

std::string proof_method(const Proof& proof) {
  const Code solved = proof.covered(Evidence::Composition) + proof.covered(Evidence::BitVector);
  std::vector<std::string> parts;
  const auto add = [&](const char* method, Code inputs) {
    if (inputs == 0) return;
    parts.push_back(method + (" for " + with_commas(inputs)) + (parts.empty() ? " inputs" : ""));
  };
  add("solver", solved);
  add("enumeration", proof.covered(Evidence::Enumeration));
  add("the ends of a constant output", proof.covered(Evidence::Ends));
  return parts.empty() ? "solver" : join(parts, "; ");
}

Requirement bound_requirement(const Config& config, const Target& target, const Proof& proof) {
  const std::optional<Rational> claim = claim_of(config, target);
  const std::string quantity = target.is_relative() ? "|error| / max(1, true value)" : "|error|";
  Requirement row{.id = target.is_relative() ? "relative_bound" : "error_bound",
                  .statement = quantity + " is bounded; no bound was set",
                  .outcome = proof_outcome(proof.verdict),
                  .method = proof_method(proof),
                  .evidence = "proof"};
  if (claim) {
    row.statement =
        fmt::format("{} ≤ {} on every input{}", quantity, ulps_text(*claim), domain_suffix(target));
  }
  if (claim && target.exceeds(proof.worst.input, proof.worst.output, *claim)) {
    row.outcome = Outcome::Refuted;
    row.method = "counterexample, replayed on the model and MPFR";
    row.detail = "the error is " + sample_text(proof.worst, target);
    row.evidence = target.is_relative() ? "proof" : "worst";
  } else if (proof.wrap) {
    row.outcome = Outcome::Undecided;
    row.detail = "no bound is proved while a node wraps";
  } else if (row.outcome == Outcome::Proved && proof.bound) {
    row.detail = fmt::format("at most {} ulps; input {} reaches {}", bound_text(*proof.bound),
                             to_hex(proof.worst.input), error_text(proof.worst.error));
  } else {
    row.outcome = Outcome::Undecided;
    row.detail = proof.reason;
  }
  return row;
}

Requirement wrap_requirement(const Design& design, const Proof& proof) {
  Requirement row{.id = "no_wrap",
                  .statement = "no node wraps",
                  .outcome = Outcome::Undecided,
                  .method = "solver",
                  .detail = proof.reason,
                  .evidence = "proof"};
  if (proof.wrap) {
    row.outcome = Outcome::Refuted;
    row.method = "counterexample, replayed on the model";
    row.detail = fmt::format("{} wraps at input {}", proof.wrap->node, to_hex(proof.wrap->input));
  } else if (proof.bound) {
    row.outcome = Outcome::Proved;
    row.detail = fmt::format("each of {} nodes holds its exact result", design.graph().size());
  }
  return row;
}

/// A model must keep its function's range and saturate. Somebody's own unit answers to the
/// configuration alone, whether it is proved or simulated.
Requirement property_requirement(const Design& design, const Property& property) {
  const bool simulated = property.verdict == Verdict::Proved && property.method == "enumeration";
  const bool always =
      !design.graph_is_given() && (property.id == "range" || property.id == "saturation");
  return {.id = property.id,
          .statement = property.statement,
          .required = always || property.required,
          .outcome = simulated ? Outcome::Exhaustive : proof_outcome(property.verdict),
          .method = property.method,
          .detail = property.detail,
          .evidence = "properties"};
}

/// A sample settles nothing, and one unit's failure outweighs another's pass.
void take_in(const JudgedRequirement& judged, Requirement& row) {
  using enum JudgedRequirement::State;
  if (row.outcome == Outcome::Failed ||
      (row.outcome == Outcome::Exhaustive && judged.state != Broken))
    return;
  row.detail = judged.text;
  if (judged.state != Met && judged.state != Broken) return;
  row.outcome = judged.state == Met ? Outcome::Exhaustive : Outcome::Failed;
  row.method = "comparison of the design's outputs";
}

Requirement unit_requirement(const Design& design, const UnitCheck& unit) {
  const Judgement& judgement = unit.result.judgement;
  std::string statement = unit.subject + " equals the model, bit for bit";
  if (judgement.accuracy_only) {
    statement = unit.subject + " is within " +
                (judgement.bound ? ulps_text(*judgement.bound) : "a bound; none was set");
    if (judgement.relative_bound)
      statement += "; relative to max(1, e^x), within " + ulps_text(*judgement.relative_bound);
  }
  return {.id = unit.id,
          .statement = statement,
          .outcome = outcome_of(judgement),
          .method = (unit.id == "rtl" ? "simulation of " : "recorded outputs for ") +
                    coverage_text(judgement, design.target().input()),
          .detail = unit_headline(judgement),
          .evidence = "design"};
}

}  // namespace

const char* name_of(Outcome outcome) { return kOutcomeNames.at(static_cast<std::size_t>(outcome)); }

Outcome outcome_named(const std::string& name) {
  const auto* found = std::find(kOutcomeNames.begin(), kOutcomeNames.end(), name);
  if (found == kOutcomeNames.end()) throw InputError(quote(name) + " is no result");
  return static_cast<Outcome>(found - kOutcomeNames.begin());
}

Verdict verdict_of(Outcome outcome) {
  switch (outcome) {
    case Outcome::Proved:
    case Outcome::Exhaustive:
    case Outcome::Sampled: return Verdict::Proved;
    case Outcome::Refuted:
    case Outcome::Failed: return Verdict::Refuted;
    default: return Verdict::Undecided;
  }
}

Verdict weaker_verdict(Verdict a, Verdict b) {
  return a == Verdict::Refuted || b == Verdict::Proved ? a : b;
}

Outcome outcome_of(const Judgement& judgement) {
  if (judgement.verdict == UnitVerdict::Fail) return Outcome::Failed;
  if (judgement.verdict == UnitVerdict::Undecided) return Outcome::Undecided;
  return judgement.exhaustive ? Outcome::Exhaustive : Outcome::Sampled;
}

std::vector<Requirement> model_requirements(const Design& design, const Assessment& assessment) {
  const Config& config = design.config();
  std::vector<Requirement> rows{bound_requirement(config, design.target(), assessment.proof)};
  if (assessment.relative) {
    rows.push_back(bound_requirement(config, design.target().relative(), *assessment.relative));
  }
  if (!design.graph_is_given()) rows.push_back(wrap_requirement(design, assessment.proof));
  for (const Property& property : assessment.properties) {
    rows.push_back(property_requirement(design, property));
  }
  return rows;
}

std::vector<Requirement> unit_requirements(const Design& design,
                                           const std::vector<UnitCheck>& units) {
  if (units.empty()) {
    return {{.id = "design",
             .statement = "the hardware equals the model",
             .required = !design.has_graph(),
             .method = "none",
             .detail = "no RTL and no dump were given",
             .evidence = "design"}};
  }
  std::vector<Requirement> rows;
  rows.reserve(units.size());
  for (const UnitCheck& unit : units) rows.push_back(unit_requirement(design, unit));
  if (!units.front().result.judgement.accuracy_only) return rows;

  // A unit that need not equal a model inherits nothing from a proof.
  const auto leave_open = [&](const std::string& id, const std::string& statement,
                              const std::string& why) {
    rows.push_back({.id = "design_" + id,
                    .statement = statement,
                    .method = "none",
                    .detail = why,
                    .evidence = "design"});
  };
  if (std::ranges::none_of(units, [](const auto& u) { return u.result.judgement.exhaustive; })) {
    leave_open("every_input", "the design meets the bound on every input",
               "no proof covers this design, and not every input was run");
  }
  const Config& config = design.config();
  for (const std::string key : {"monotonic", "symmetric"}) {
    if (!config.has(key) || config.text(key) == "false") continue;
    leave_open(key, fmt::format("the design meets {} = {}", key, config.text(key)),
               "its outputs were judged against the error bounds alone");
    for (const UnitCheck& unit : units) {
      for (const JudgedRequirement& judged : unit.result.judgement.requirements) {
        if (judged.key == key) take_in(judged, rows.back());
      }
    }
  }
  return rows;
}

void add_rtl_requirement(std::vector<Requirement>& rows, const RtlProof& proof, bool required) {
  const bool decided = proof.verdict != Verdict::Undecided;
  if (decided) {
    std::erase_if(rows, [](const Requirement& row) { return row.outcome == Outcome::NotRun; });
  }
  rows.push_back(
      {.id = "rtl_proof",
       .statement = proof.against_model
                        ? "the RTL equals the model on every input"
                        : "the RTL meets the configuration's requirements on every input",
       .required = required || decided || proof.saw_fault,
       .outcome = proof_outcome(proof.verdict),
       .method = proof.method.empty() ? "none" : proof.method,
       .detail = proof.finding,
       .evidence = "rtl"});
}

Verdict verdict_of(const std::vector<Requirement>& requirements) {
  if (std::ranges::none_of(requirements, &Requirement::required)) return Verdict::Undecided;
  Verdict verdict = Verdict::Proved;
  for (const Requirement& row : requirements) {
    if (row.required) verdict = weaker_verdict(verdict, verdict_of(row.outcome));
  }
  return verdict;
}

Json requirement_json(const Requirement& requirement) {
  return {{"id", requirement.id},
          {"statement", requirement.statement},
          {"required", requirement.required},
          {"result", name_of(requirement.outcome)},
          {"method", requirement.method},
          {"detail", requirement.detail},
          {"evidence", requirement.evidence}};
}

}  // namespace expcert
