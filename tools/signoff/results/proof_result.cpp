#include "tools/signoff/results/proof_result.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "formal/certificate/certificate.hpp"
#include "formal/certificate/proof_json.hpp"
#include "reference/config/requirement.hpp"
#include "reference/support/text.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Json property_json(const Property& property) {
  const auto code = [](const std::optional<Code>& value) {
    return value ? Json(to_string(*value)) : Json();
  };
  Json json{{"id", property.id},
            {"statement", property.statement},
            {"verdict", name_of(property.verdict)},
            {"required", property.required},
            {"method", property.method},
            {"trusts", property.trusts()},
            {"detail", property.detail},
            {"counterexample", code(property.counterexample)}};
  if (property.step) {
    json["step"] = code(property.step);
    json["step_is_largest"] = property.step_is_largest;
  }
  return json;
}

}  // namespace

Verdict Assessment::verdict() const {
  std::vector<Verdict> verdicts{proof.verdict};
  if (relative) verdicts.push_back(relative->verdict);
  for (const Property& property : properties) {
    if (property.required) verdicts.push_back(property.verdict);
  }
  for (const Verdict bad : {Verdict::Refuted, Verdict::Undecided}) {
    if (std::ranges::count(verdicts, bad) > 0) return bad;
  }
  return Verdict::Proved;
}

std::vector<ProofTask> proof_tasks(const Design& design, const ProveOptions& options) {
  std::vector<ProofTask> tasks{{design.target(), options}};
  if (has_relative_bound(design.config())) {
    tasks.push_back({design.target().relative(), options});
    if (options.method == Method::Bitblast) tasks.back().options.method = Method::Solver;
  }
  for (ProofTask& task : tasks) task.options.claim = claim_of(design.config(), task.target);
  return tasks;
}

Assessment assessment_of(const Design& design, std::vector<Proof> proofs,
                         const ProveOptions& options) {
  Assessment assessment{options.method, std::move(proofs.at(0))};
  if (proofs.size() > 1) assessment.relative = std::move(proofs[1]);
  assessment.properties = check_properties(design, assessment.proof, options.control);
  return assessment;
}

Assessment assess(const Design& design, const ProveOptions& options) {
  std::vector<Proof> proofs;
  for (const ProofTask& task : proof_tasks(design, options)) {
    proofs.push_back(prove(design.graph(), task.target, task.options));
  }
  return assessment_of(design, std::move(proofs), options);
}

void take_in_sample(Proof& proof, const Sample& seen, const Design& design) {
  const Target& target = design.target();
  if (proof.bound && target.exceeds(seen.input, seen.output, *proof.bound)) {
    throw std::logic_error("simulation contradicts the proof: " + sample_text(seen, target));
  }
  if (proof.exact || proof.wrap) return;
  proof.worst = target.worse(proof.worst, seen);
  const std::optional<Rational> claim = required_bound(design.config());
  if (claim && target.exceeds(seen.input, seen.output, *claim)) proof.verdict = Verdict::Refuted;
}

Json assessment_json(const Design& design, const Assessment& assessment) {
  Json json = design_json(design);
  json["command"] = "prove";
  json["method"] = name_of(assessment.method);
  json.update(proof_json(assessment.proof, claim_of(design.config(), design.target())));
  json["verdict"] = name_of(assessment.verdict());
  json["properties"] = Json::array();
  for (const Property& property : assessment.properties) {
    json["properties"].push_back(property_json(property));
  }
  if (assessment.relative) {
    json["relative"] =
        proof_json(*assessment.relative, claim_of(design.config(), design.target().relative()));
  }
  return json;
}

Json unassessed_json(const Design& design) {
  Json json = design_json(design);
  json["command"] = "prove";
  for (const char* key : {"verdict", "reason", "bound_ulps", "solver_bound_ulps", "worst"}) {
    json[key] = {};
  }
  json["exact"] = false;
  json["properties"] = Json::array();
  return json;
}

Method method_named(const std::string& name) {
  for (const Method method : {Method::Auto, Method::Solver, Method::Bitblast}) {
    if (name == name_of(method)) return method;
  }
  throw InputError("unknown method " + quote(name) + "; use auto, solver or bitblast");
}

}  // namespace expcert
