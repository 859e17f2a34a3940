// An assessment in words, for the terminal.

#include <fmt/core.h>

#include "formal/certificate/certificate.hpp"
#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/results/proof_result.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

std::string finding(const Design& design, const Target& target, const Proof& proof) {
  const std::optional<Rational> claim = claim_of(design.config(), target);
  const char* quantity = target.is_relative() ? "|error| / max(1, e^x)" : "|error|";
  const std::string inputs =
      with_commas(target.domain().size()) + " inputs" + domain_suffix(target);
  if (proof.wrap) {
    return fmt::format("node {} wraps at input {}", proof.wrap->node, to_hex(proof.wrap->input));
  }
  if (proof.verdict == Verdict::Undecided) {
    const std::string subject =
        claim ? fmt::format("{} <= {} ulps is neither proved nor refuted", quantity, claim->str())
              : "no bound is proved";
    return subject + ": " + proof.reason;
  }
  if (!claim) {
    return fmt::format("{} <= {} ulps on all {} (the best bound; no requirement was set)", quantity,
                       bound_text(proof.bound.value_or(0)), inputs);
  }
  if (proof.verdict == Verdict::Proved) {
    return fmt::format("{} <= {} ulps on all {}", quantity, claim->str(), inputs);
  }
  return fmt::format("{} <= {} ulps fails at input {}, with {} ulps", quantity, claim->str(),
                     to_hex(proof.worst.input), error_text(proof.worst.error));
}

std::string coverage_text(const Proof& proof) {
  constexpr std::array<std::pair<Evidence, const char*>, 4> kWays{
      {{Evidence::Composition, "by obligations"},
       {Evidence::BitVector, "by bit-vector queries"},
       {Evidence::Enumeration, "by enumeration"},
       {Evidence::Ends, "by the ends of constant runs"}}};
  std::vector<std::string> parts;
  for (const auto& [evidence, way] : kWays) {
    if (const Code count = proof.covered(evidence); count > 0) {
      parts.push_back(with_commas(count) + " " + way);
    }
  }
  return join(parts, ", ");
}

std::string bound_rows(const Target& target, const Proof& proof) {
  const auto ulps = [](const std::optional<Rational>& bound) {
    return bound ? bound_text(*bound) + " ulps" : "none";
  };
  std::string text = summary_row("proved bound", ulps(proof.bound)) +
                     summary_row("solver-only bound", ulps(proof.solver_bound)) +
                     summary_row(proof.exact ? "exact worst case" : "worst found",
                                 sample_text(proof.worst, target));
  if (proof.bound) {
    text += summary_row("inputs covered", coverage_text(proof)) +
            summary_row("obligations", with_commas(static_cast<Code>(proof.obligations)) +
                                           " discharged by the solver");
  }
  if (!proof.reason.empty() && proof.verdict != Verdict::Undecided) {
    text += summary_row("stopped short", proof.reason);
  }
  return text;
}

}  // namespace

std::string verdict_heading(Verdict verdict) {
  return std::array{"PROVED", "REFUTED", "UNDECIDED"}.at(static_cast<std::size_t>(verdict));
}

std::string assessment_finding(const Design& design, const Assessment& assessment) {
  const Verdict verdict = assessment.verdict();
  if (assessment.proof.verdict == verdict) {
    return finding(design, design.target(), assessment.proof);
  }
  for (const Property& property : assessment.properties) {
    if (property.required && property.verdict == verdict) {
      return property.statement + ": " + property.detail;
    }
  }
  return finding(design, design.target().relative(), assessment.relative.value());
}

std::string assessment_rows(const Design& design, const Assessment& assessment) {
  const Proof& proof = assessment.proof;
  std::string text = bound_rows(design.target(), proof);
  if (assessment.relative) {
    const Target relative = design.target().relative();
    text +=
        fmt::format("Relative to the true value, {}: {}\n", name_of(assessment.relative->verdict),
                    finding(design, relative, *assessment.relative)) +
        bound_rows(relative, *assessment.relative);
  }
  const Verdict no_wrap = proof.bound ? Verdict::Proved : Verdict::Undecided;
  text += "Properties\n";
  // RTL may wrap as it likes: its graph spells that out.
  if (!design.graph_is_given()) {
    text +=
        summary_row(name_of(proof.wrap ? Verdict::Refuted : no_wrap), "no node wraps (required)");
  }
  for (const Property& property : assessment.properties) {
    std::string line = property.statement + (property.required ? " (required)" : "");
    line +=
        property.verdict == Verdict::Proved ? ", by " + property.method : ": " + property.detail;
    text += summary_row(name_of(property.verdict), line);
  }
  return text;
}

std::string assessment_text(const Design& design, const Assessment& assessment) {
  return verdict_heading(assessment.verdict()) + ": " + assessment_finding(design, assessment) +
         "\n" + port_rows(design.target()) + assessment_rows(design, assessment);
}

}  // namespace expcert
