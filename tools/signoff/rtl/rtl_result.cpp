#include "tools/signoff/rtl/rtl_result.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Json optional_code_json(const std::optional<Code>& code) {
  return code ? Json(to_string(*code)) : Json();
}

Json rtl_counterexample_json(const RtlProof& proof) {
  if (!proof.counterexample) return {};
  Json json{{"input", to_string(proof.counterexample->input)},
            {"expected", optional_code_json(proof.counterexample->expected)},
            {"actual", optional_code_json(proof.counterexample->actual)}};
  if (const std::optional<Hazard>& hazard = proof.unit.hazard) {
    for (const Code input : hazard->sequence) json["sequence"].push_back(to_string(input));
    for (const Code input : hazard->other_sequence) {
      json["other_sequence"].push_back(to_string(input));
    }
    json["position"] = hazard->position;
  }
  return json;
}

bool has_latency(const ImportedRtl& unit) { return unit.status != ImportedRtl::Status::Undecided; }

std::string rtl_headline(const RtlProof& proof) {
  const std::string word = verdict_heading(overall_verdict(proof)) + ": ";
  if (!proof.against_model) return word + proof.finding;
  if (proof.accuracy) {
    return fmt::format("{}the RTL equals the model on every input, {} {}", word,
                       overall_verdict(proof) == Verdict::Proved ? "and" : "but",
                       assessment_finding(proof.accuracy->design, proof.accuracy->assessment));
  }
  const bool refuted = proof.verdict == Verdict::Refuted;
  return word + (refuted ? "" : "the RTL is not shown to equal the model: ") + proof.finding;
}

}  // namespace

Verdict overall_verdict(const RtlProof& proof) {
  if (proof.verdict != Verdict::Proved) return proof.verdict;
  return proof.accuracy ? proof.accuracy->assessment.verdict() : Verdict::Undecided;
}

Json import_json(const RtlProof& proof) {
  const ImportedRtl& unit = proof.unit;
  Json sources = Json::array();
  for (const JudgedFile& file : unit.sources) {
    sources.push_back({{"path", file.path}, {"sha256", file.sha256}});
  }
  return {{"top", unit.top},
          {"ports", unit.ports},
          {"latency", has_latency(unit) ? Json(unit.latency) : Json()},
          {"iterative", unit.iterative},
          {"lanes", unit.lanes.size()},
          {"assumptions", unit.assumptions},
          {"sources", sources},
          {"tools", unit.tools},
          {"simulated", static_cast<std::uint64_t>(proof.simulated)}};
}

Json rtl_json(const RtlProof& proof) {
  Json json{{"verdict", name_of(proof.verdict)},
            {"equivalence", proof.against_model ? Json(name_of(proof.verdict)) : Json()},
            {"counterexample", rtl_counterexample_json(proof)},
            {"finding", proof.finding},
            {"method", proof.method}};
  json.update(import_json(proof));
  return json;
}

Json rtl_proof_json(const Design& design, const RtlProof& proof) {
  Json json = proof.accuracy ? assessment_json(proof.accuracy->design, proof.accuracy->assessment)
                             : unassessed_json(design);
  json["verdict"] = name_of(overall_verdict(proof));
  if (!proof.accuracy) json["reason"] = proof.finding;
  json["rtl"] = rtl_json(proof);
  return json;
}

std::vector<std::pair<std::string, std::string>> import_facts(const RtlProof& proof) {
  const ImportedRtl& unit = proof.unit;
  std::vector<std::pair<std::string, std::string>> facts{
      {"top", unit.top}, {"ports", unit.ports}, {"read by", join(unit.tools, ", ")}};
  if (has_latency(unit)) {
    facts.emplace_back("latency", fmt::format("{}{} cycle{}", unit.iterative ? "at most " : "",
                                              unit.latency, unit.latency == 1 ? "" : "s"));
  }
  if (proof.simulated > 0) {
    facts.emplace_back("cross-check",
                       fmt::format("a simulator agrees with the imported datapath on {} inputs",
                                   with_commas(proof.simulated)));
  }
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  return facts;
}

std::string import_text(const RtlProof& proof) {
  std::string text;
  for (const auto& [label, fact] : import_facts(proof)) text += summary_row(label, fact);
  const char* label = "assumed";
  for (const std::string& assumption : proof.unit.assumptions) {
    text += summary_row(std::exchange(label, ""), assumption);
  }
  return text;
}

std::string rtl_proof_text(const Design& design, const RtlProof& proof) {
  std::string text = rtl_headline(proof) + "\n" + port_rows(design.target()) + import_text(proof);
  if (proof.against_model && proof.verdict == Verdict::Proved) {
    text += summary_row("equivalence", proof.finding);
  }
  if (proof.accuracy) text += assessment_rows(proof.accuracy->design, proof.accuracy->assessment);
  return text;
}

}  // namespace expcert
