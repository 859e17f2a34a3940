#include "tools/signoff/report/signoff.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "formal/certificate/certificate.hpp"
#include "reference/config/requirement.hpp"
#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/dump/dump_file.hpp"
#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/signoff/report/layout.hpp"
#include "tools/signoff/rtl/rtl_result.hpp"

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
                     check_dump_file(design, request.dump, request.dump_options, control)});
  }
  if (request.rtl) {
    const UnitResult result = simulate_unit(design, *request.rtl, control);
    const auto found = std::ranges::find(result.facts, "top", &UnitResult::Fact::label);
    const std::string& top = found == result.facts.end() ? request.rtl->top : found->text;
    units.push_back({"rtl", top.empty() ? "the RTL" : "the RTL " + quote(top), result});
  }
  return units;
}

/// What the import refuses and the simulation took leaves only the proof undecided.
RtlProof try_rtl_proof(const Design& design, const SignoffRequest& request) {
  constexpr Code kMostEnumeratedUnasked = Code{1} << 35;  // about a minute
  const VerifyOptions& rtl = request.rtl.value();
  try {
    return request.require_proof ? prove_rtl(design, rtl, request.proof)
                                 : prove_rtl(design, rtl, request.proof, kMostEnumeratedUnasked);
  } catch (const InputError& error) {
    return {.against_model = design.has_graph() && !rtl.accuracy_only, .finding = error.what()};
  }
}

ModelEvidence examine_model(const Design& design, Assessment assessment, const Control& control) {
  ModelEvidence model{std::move(assessment), error_statistics(design, control), {}};
  Proof& proof = model.assessment.proof;
  // A counterexample about RTL stays the one that a simulator has shown.
  if (!design.graph_is_given() || proof.verdict != Verdict::Refuted) {
    take_in_sample(proof, model.errors.statistics.worst(design.target()), design);
  }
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
  Json json = unassessed_json(signoff.design);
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

  // The RTL's proof comes last, so that it takes no time from what a verdict can do without it.
  std::optional<ModelEvidence> model;
  if (design.has_graph()) model = examine_model(design, assess(design, request.proof), control);
  std::optional<RtlProof> rtl;
  if (request.rtl) rtl = try_rtl_proof(design, request);
  Design judged = design;
  if (rtl && rtl->accuracy && rtl->verdict != Verdict::Undecided) {
    judged = rtl->accuracy->design;
    model = examine_model(judged, rtl->accuracy->assessment, control);
  }

  std::vector<Requirement> requirements;
  if (model) {
    const Assessment& assessment = model->assessment;
    Certificate certificate =
        make_certificate(judged, assessment.proof, assessment.relative, assessment.properties);
    if (rtl && (rtl->verdict == Verdict::Proved || judged.graph_is_given())) {
      certificate.rtl = rtl_record(*rtl);
    }
    write_certificate(certificate, folder / kProofFolder,
                      {control.jobs, std::nullopt, control.progress});
    requirements = model_requirements(judged, assessment);
    wanted.worst_inputs = telling_inputs(*model);
  }
  for (const Requirement& row : unit_requirements(design, units)) requirements.push_back(row);
  if (rtl) add_rtl_requirement(requirements, *rtl, request.require_proof);
  if (rtl && rtl->counterexample) wanted.worst_inputs.push_back(rtl->counterexample->input);
  // Golden vectors never come from the unit that they are to test.
  if (!manifest) manifest = write_vector_folder(design, wanted, folder / kVectorFolder);
  return {name, judged, model, units, *manifest, requirements, rtl};
}

Json signoff_json(const Signoff& signoff) {
  const Design& design = signoff.design;
  const std::optional<ModelEvidence>& model = signoff.model;
  Json json = model ? assessment_json(design, model->assessment) : unmodelled_json(signoff);
  json["command"] = "signoff";
  json["verdict"] = name_of(signoff.verdict());
  json["model_verdict"] =
      model && !design.graph_is_given() ? Json(name_of(model->assessment.verdict())) : Json();
  json["rtl"] = signoff.rtl ? rtl_json(*signoff.rtl) : Json();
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
