#include "tools/signoff/report/signoff.hpp"

#include <array>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "formal/certificate/certificate.hpp"
#include "reference/config/requirement.hpp"
#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/signoff/report/layout.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// A missing simulator leaves the design undecided, and the rest of the report stands.
UnitResult simulate_unit(const Design& design, const VerifyOptions& options,
                         const Control& control) {
  try {
    return verify_rtl(design, options, control);
  } catch (const EnvironmentError& error) {
    UnitResult result{{.reason = error.what(),
                       .accuracy_only = options.accuracy_only || !design.has_graph(),
                       .bound = required_bound(design.config())}};
    for (const auto& file : options.files) result.files.push_back({file, sha256_of_file(file)});
    return result;
  }
}

std::vector<UnitCheck> check_units(const Design& design, const SignoffRequest& request) {
  const Control& control = request.proof.control;
  std::vector<UnitCheck> units;
  if (!request.dump.empty()) {
    units.push_back({"dump", "the dump " + quote(request.dump.filename().string()),
                     check_dump(design, request.dump, request.dump_options, control)});
  }
  if (request.rtl) {
    units.push_back({"rtl", "the RTL " + quote(request.rtl->top),
                     simulate_unit(design, *request.rtl, control)});
  }
  return units;
}

/// A proof that stopped short of the exact worst case learns what simulation saw.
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

ModelEvidence examine_model(const Design& design, const ProveOptions& options) {
  ModelEvidence model{assess(design, options), error_statistics(design, options.control), {}};
  Proof& proof = model.assessment.proof;
  take_in_sample(proof, model.errors.statistics.worst(design.target()), design);
  model.budget = error_budget(design.graph(), design.target(), proof.worst.input);
  return model;
}

std::vector<Code> telling_inputs(const ModelEvidence& model) {
  const Assessment& assessment = model.assessment;
  const Statistics& found = model.errors.statistics;
  std::vector<Code> inputs{assessment.proof.worst.input, found.smallest.input, found.largest.input};
  for (const Sample& peak : model.errors.peaks) inputs.push_back(peak.input);
  if (assessment.relative) inputs.push_back(assessment.relative->worst.input);
  if (assessment.proof.wrap) inputs.push_back(assessment.proof.wrap->input);
  for (const Property& property : assessment.properties) {
    if (property.counterexample) inputs.push_back(*property.counterexample);
  }
  return inputs;
}

Json budget_json(const std::vector<Contribution>& budget) {
  constexpr std::array kKinds{"table", "rounding", "approximation"};
  Json json = Json::array();
  for (const Contribution& part : budget) {
    json.push_back({{"kind", kKinds.at(static_cast<std::size_t>(part.kind))},
                    {"signal", part.signal.empty() ? Json() : Json(part.signal)},
                    {"lowest_ulps", part.lowest},
                    {"highest_ulps", part.highest},
                    {"at_worst_ulps", part.at_worst}});
  }
  return json;
}

/// The keys of `prove` for a design with no model, of which nothing is proved.
Json unmodelled_json(const Signoff& signoff) {
  const Target& target = signoff.design.target();
  std::optional<Sample> worst;
  for (const UnitCheck& unit : signoff.units) {
    const std::optional<Sample>& seen = unit.result.judgement.worst;
    if (seen) worst = worst ? target.worse(*worst, *seen) : *seen;
  }
  Json json = design_json(signoff.design);
  for (const char* key : {"command", "verdict", "bound_ulps", "solver_bound_ulps"}) json[key] = {};
  json["exact"] = false;
  json["worst"] = worst ? sample_json(*worst) : Json();
  return json;
}

}  // namespace

Verdict verdict_of(const std::vector<Signoff>& signoffs) {
  Verdict verdict = Verdict::Proved;
  for (const Signoff& signoff : signoffs) verdict = weaker_verdict(verdict, signoff.verdict());
  return verdict;
}

Signoff sign_off(const std::string& name, const Design& design, const SignoffRequest& request,
                 const std::filesystem::path& folder) {
  // Whatever may be refused comes before the proof; only the directed set needs its results.
  const Control& control = request.proof.control;
  VectorRequest wanted = request.vectors;
  wanted.control = control;
  if (!design.has_graph()) wanted.admissible = required_bound(design.config());
  std::optional<Manifest> manifest;
  if (wanted.inputs != InputSet::Directed) {
    manifest = write_vector_folder(design, wanted, folder / kVectorFolder);
  }
  const std::vector<UnitCheck> units = check_units(design, request);
  write_file(folder / kSignedConfig, design.config().to_toml());

  std::optional<ModelEvidence> model;
  std::vector<Requirement> requirements;
  if (design.has_graph()) {
    model = examine_model(design, request.proof);
    const Assessment& assessment = model->assessment;
    write_certificate(make_certificate(design, assessment.proof, assessment.relative),
                      folder / kProofFolder, {control.jobs, std::nullopt, control.progress});
    requirements = model_requirements(design, assessment);
    wanted.worst_inputs = telling_inputs(*model);
  }
  for (const Requirement& row : unit_requirements(design, units)) requirements.push_back(row);
  if (!manifest) manifest = write_vector_folder(design, wanted, folder / kVectorFolder);
  return {name, design, model, units, *manifest, requirements};
}

Json signoff_json(const Signoff& signoff) {
  const Design& design = signoff.design;
  const std::optional<ModelEvidence>& model = signoff.model;
  Json json = model ? assessment_json(design, model->assessment) : unmodelled_json(signoff);
  json["command"] = "signoff";
  json["verdict"] = name_of(signoff.verdict());
  json["model_verdict"] = model ? Json(name_of(model->assessment.verdict())) : Json();
  json["name"] = signoff.name;
  for (const Requirement& row : signoff.requirements) {
    json["requirements"].push_back(requirement_json(row));
  }
  json["units"] = Json::object();
  for (const UnitCheck& unit : signoff.units) {
    json["units"][unit.id] = unit_json(design, unit.result);
  }
  json["statistics"] = model ? error_statistics_json(model->errors) : Json();
  json["budget"] = model ? budget_json(model->budget) : Json();
  json["vectors"] = manifest_json(signoff.vectors);
  for (const char* key : {"schema", "config", "input", "output", "files"})
    json["vectors"].erase(key);
  return json;
}

}  // namespace expcert
