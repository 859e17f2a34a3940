#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formal/checker/conclusion.hpp"
#include "formal/checker/recheck.hpp"
#include "reference/graph/fingerprint.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/unit_summary.hpp"
#include "tools/signoff/report/layout.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/plot/diagram.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

// These keep a page under 2 MB whatever the design.
constexpr std::size_t kMostListedFiles = 3000;
constexpr std::size_t kMostListedNodes = 1000;
constexpr std::size_t kMostListedFaults = 20;

Json proof_rows(const Target& target, const Proof& proof) {
  const auto bound = [](const std::optional<Rational>& ulps) {
    return ulps ? bound_text(*ulps) + " ulps" : "none";
  };
  Json rows = Json::array({labelled("Proved bound", bound(proof.bound)),
                           labelled("Bound by the solver alone", bound(proof.solver_bound)),
                           labelled(proof.exact ? "Exact worst case" : "Worst found",
                                    sample_text(proof.worst, target))});
  const Code all = target.domain().size();
  Code left = all;
  const auto add_inputs = [&](const char* label, Code inputs) {
    left -= inputs;
    if (inputs == 0) return;
    rows.push_back(labelled(label, with_commas(inputs) + " (" + share_text(inputs, all) + ")"));
  };
  add_inputs("Inputs bounded by obligations", proof.covered(Evidence::Composition));
  add_inputs("Inputs decided by a bit-vector query", proof.covered(Evidence::BitVector));
  add_inputs("Inputs enumerated against MPFR", proof.covered(Evidence::Enumeration));
  add_inputs("Inputs with a constant output, bounded at both ends", proof.covered(Evidence::Ends));
  add_inputs("Inputs not covered", left);
  rows.push_back(labelled("Pieces of the input range", with_commas(proof.pieces.size())));
  rows.push_back(labelled("Obligations that Z3 discharged", with_commas(proof.obligations)));
  if (!proof.reason.empty()) rows.push_back(labelled("Why it went no further", proof.reason));
  return rows;
}

Json counterexample_rows(const Design& design, const Assessment& assessment) {
  const Graph& graph = design.graph();
  const Evaluator evaluate(graph);
  Json rows = Json::array();
  for (const Property& property : assessment.properties) {
    if (!property.counterexample) continue;
    const Code input = *property.counterexample;
    std::string outputs = "input " + to_hex(input) + " gives " + to_string(evaluate(input));
    Code other = property.id == "monotonic" ? input + 1 : input;
    if (property.id == "symmetric") {
      other = (design.target().input_position(0) * 2).numerator().to_code() - input;
    }
    if (other != input && graph.input().codes().contains(other)) {
      outputs += ", and " + to_hex(other) + " gives " + to_string(evaluate(other));
    }
    rows.push_back(labelled(property.statement, outputs));
  }
  return rows;
}

/// The composed piece with the largest bound, which the page explains.
Json obligation_view(const Proof& proof) {
  const std::vector<Piece> pieces = distinct_pieces(proof);
  const auto rank = [](const Piece& p) {
    return std::pair(p.evidence == Evidence::Composition, p.bound);
  };
  const auto piece = std::ranges::max_element(pieces, {}, rank);
  if (piece == pieces.end() || piece->evidence != Evidence::Composition) return {};
  return {{"file", piece_stem(static_cast<std::size_t>(piece - pieces.begin())) + ".smt2"},
          {"inputs", inputs_text(piece->inputs)},
          {"bound", bound_text(piece->bound)}};
}

Json node_rows(const Graph& graph) {
  Json rows = Json::array();
  for (std::size_t i = 0; i < std::min(graph.size(), kMostListedNodes); ++i) {
    std::vector<std::string> operands;
    for (const std::size_t operand : graph[i].operands) operands.push_back(graph[operand].name);
    rows.push_back({{"node", graph[i].name},
                    {"operation", name_of(graph[i].op) + (" " + join(operands, ", "))},
                    {"format", graph[i].format.describe()}});
  }
  return rows;
}

Json model_view(const Design& design, const ModelEvidence& model) {
  const Assessment& assessment = model.assessment;
  const Graph& graph = design.graph();
  Json view = error_view(design, model);
  view["proof"] = proof_rows(design.target(), assessment.proof);
  view["has_relative"] = assessment.relative.has_value();
  if (assessment.relative) {
    view["relative"] = proof_rows(design.target().relative(), *assessment.relative);
  }
  view["counterexamples"] = counterexample_rows(design, assessment);
  for (const Property& property : assessment.properties) {
    view["methods"].push_back({{"statement", property.statement},
                               {"method", property.method},
                               {"trusts", property.trusts()}});
  }
  view["obligation"] = obligation_view(assessment.proof);
  view["fingerprint"] = fingerprint(graph);
  view["diagram"] = diagram_svg(graph);
  view["nodes"] = node_rows(graph);
  view["node_count"] = fmt::format("{} of {}", view["nodes"].size(), graph.size());
  return view;
}

Json unit_view(const Design& design, const UnitCheck& unit) {
  const Judgement& judgement = unit.result.judgement;
  const Outcome outcome = outcome_of(judgement);
  const Json result = unit_json(design, unit.result);
  Json facts =
      Json::array({labelled("covered", coverage_text(judgement, design.target().input()))});
  for (const UnitResult::Fact& fact : unit.result.facts) {
    facts.push_back(labelled(fact.label, fact.text));
  }
  if (judgement.worst) {
    facts.push_back(labelled("worst error", sample_text(*judgement.worst, design.target())));
  }
  for (const LikelyCause& cause : judgement.causes) {
    facts.push_back(labelled("likely cause", cause.text));
  }
  return {{"subject", unit.subject},
          {"result", name_of(outcome)},
          {"tone", tone_of(outcome)},
          {"summary", result["summary"]},
          {"facts", facts},
          {"sources", result["files"]},
          {"has_failures", !judgement.failures.empty()},
          {"failures", result["failures"]}};
}

Json fault_row(const char* kind, const FaultCounts& counts) {
  return {{"kind", kind},
          {"all", with_commas(counts.total())},
          {"detected", with_commas(counts.detected)},
          {"undetectable", with_commas(counts.undetectable())},
          {"undecided", with_commas(counts.undecided)},
          {"coverage", share_text(counts.detected, counts.detected + counts.undecided)}};
}

Json faults_view(const FaultCoverage& faults) {
  std::vector<std::string> open = faults.undecided;
  if (open.size() > kMostListedFaults) {
    open.resize(kMostListedFaults);
    open.emplace_back("and the rest in the manifest");
  }
  return {{"kinds", Json::array({fault_row("a node's bit stuck at 0 or 1", faults.stuck_at),
                                 fault_row("a table's bit flipped", faults.table_bits),
                                 fault_row("both", faults.all())})},
          {"open_faults", open.empty() ? Json() : Json(join(open, "; "))}};
}

}  // namespace

Json evidence_view(const Signoff& signoff) {
  const Design& design = signoff.design;
  const Manifest& vectors = signoff.vectors;
  Json view{{"model", signoff.model ? model_view(design, *signoff.model) : Json()},
            {"has_units", !signoff.units.empty()},
            {"units", Json::array()},
            {"vector_count", with_commas(vectors.count)},
            {"vector_set", name_of(vectors.inputs)},
            {"vector_format", name_of(vectors.format)},
            {"faults", vectors.faults ? faults_view(*vectors.faults) : Json()}};
  for (const UnitCheck& unit : signoff.units) view["units"].push_back(unit_view(design, unit));
  for (const Config::Entry& entry : design.config().entries()) {
    view["keys"].push_back(labelled(entry.key, entry.text));
  }
  return view;
}

bool is_proof_detail(const std::string& path) {
  return path.ends_with(".smt2") || (path.starts_with(std::string(kProofFolder) + "/") &&
                                     path.find("/pieces/") != std::string::npos);
}

Json files_view(const FileHashes& files) {
  Json main = Json::array();
  Json obligations = Json::array();
  std::size_t count = 0;
  for (const auto& [path, hash] : files) {
    const Json row{{"path", path}, {"sha256", hash}};
    if (!is_proof_detail(path)) {
      main.push_back(row);
    } else if (++count <= kMostListedFiles) {
      obligations.push_back(row);
    }
  }
  return {{"files", main},
          {"obligation_files", obligations},
          {"obligation_count", count == 0 ? Json() : Json(with_commas(count))},
          {"unlisted",
           count > kMostListedFiles ? Json(with_commas(count - kMostListedFiles)) : Json()}};
}

}  // namespace expcert
