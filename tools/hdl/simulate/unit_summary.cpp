#include "tools/hdl/simulate/unit_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

std::string expected_text(const Mismatch& failure) {
  if (!failure.expected) return "none";
  const auto [first, last] = *failure.expected;
  return first == last ? to_string(first) : to_string(first) + ".." + to_string(last);
}

std::string actual_text(const Mismatch& failure) {
  return failure.actual ? to_string(*failure.actual) : "x";
}

Code judged_inputs(const Judgement& judgement, const Format& input) {
  return judgement.domain.value_or(input.codes()).size();
}

Rational covered_share(const Judgement& judgement, const Format& input) {
  return {BigInt(judgement.covered), BigInt(judged_inputs(judgement, input))};
}

/// Rounded down, so that only every input reads as 100.
std::string percent_text(const Rational& share) {
  if (share.sign() > 0 && share < Rational(1, 1'000'000)) return "under 0.0001%";
  return (share * 100).decimal(4, Toward::Down) + "%";
}

std::string failure_rows(const Judgement& judgement) {
  if (judgement.failures.empty()) return "";
  const auto row = [](const std::string& at, const std::string& input, const std::string& expected,
                      const std::string& actual) {
    return fmt::format("    {:>10} {:>20} {:>22} {:>20}\n", at, input, expected, actual);
  };
  std::string text = "  first failures\n" + row("at", "input", "expected", "actual");
  for (const Mismatch& failure : judgement.failures) {
    text += row(to_string(failure.position), to_hex(failure.input), expected_text(failure),
                actual_text(failure));
  }
  return text;
}

std::string pass_text(const Judgement& judgement, const std::string& checked,
                      const std::string& bound) {
  if (!judgement.accuracy_only) {
    return fmt::format("all {} outputs equal the model's{}", checked,
                       judgement.bound ? " and are within " + bound : "");
  }
  if (!judgement.bound && judgement.worst) {
    return fmt::format("no {}bound was set; all {} outputs are within {} ulps",
                       judgement.relative_bound ? "absolute " : "", checked,
                       bound_text(judgement.worst->error.magnitude()));
  }
  return fmt::format("all {} outputs are within {}", checked, bound);
}

}  // namespace

std::string unit_headline(const Judgement& judgement) {
  const std::string checked = with_commas(judgement.checked);
  const std::string bound = judgement.bound ? ulps_text(*judgement.bound) : "";
  if (judgement.mismatches > 0) {
    return fmt::format(
        "{} of {} outputs {}{}{}{}", with_commas(judgement.mismatches), checked,
        !judgement.accuracy_only ? "differ from the model's"
        : judgement.bound        ? "are not within " + bound
                                 : "are no value of the port",
        judgement.unknown > 0 ? " (" + with_commas(judgement.unknown) + " of them X)" : "",
        judgement.outside_port > 0
            ? " (" + with_commas(judgement.outside_port) + " of them outside the output port)"
            : "",
        judgement.reason.empty() ? "" : "; " + judgement.reason);
  }
  if (judgement.verdict != UnitVerdict::Pass) return judgement.reason;
  std::string text = pass_text(judgement, checked, bound);
  if (judgement.relative_bound)
    text += ", with a relative error of at most " + ulps_text(*judgement.relative_bound);
  if (!judgement.proviso.empty()) text += ", given " + judgement.proviso;
  for (const JudgedRequirement& requirement : judgement.requirements) {
    if (requirement.state == JudgedRequirement::State::NotJudged)
      text += "; " + requirement.key + " was not judged";
  }
  return text;
}

std::string coverage_text(const Judgement& judgement, const Format& input) {
  const std::string total = with_commas(judged_inputs(judgement, input));
  const char* where = judgement.domain ? " of the domain" : "";
  if (judgement.exhaustive) return fmt::format("every input{} ({})", where, total);
  return fmt::format("{}{} of {} inputs{} ({})", judgement.covered_is_exact ? "" : "at least ",
                     with_commas(judgement.covered), total, where,
                     percent_text(covered_share(judgement, input)));
}

Json unit_json(const Design& design, const UnitResult& result) {
  const Judgement& judgement = result.judgement;
  Json json = design_json(design);
  json["verdict"] = name_of(judgement.verdict);
  json["summary"] = unit_headline(judgement);
  json["mode"] = judgement.accuracy_only ? "accuracy" : "bit_exact";
  json["required_ulps"] = judgement.bound ? bound_json(*judgement.bound) : Json();
  json["checked"] = static_cast<std::uint64_t>(judgement.checked);
  json["mismatches"] = static_cast<std::uint64_t>(judgement.mismatches);
  json["unknown"] = static_cast<std::uint64_t>(judgement.unknown);
  json["exhaustive"] = judgement.exhaustive;
  json["covered"] = static_cast<std::uint64_t>(judgement.covered);
  json["covered_is_exact"] = judgement.covered_is_exact;
  json["coverage"] = covered_share(judgement, design.target().input()).to_double();
  json["worst"] = judgement.worst ? sample_json(*judgement.worst) : Json();
  if (judgement.worst_relative) json["relative_worst"] = sample_json(*judgement.worst_relative);
  json["outside_domain"] = static_cast<std::uint64_t>(judgement.outside_domain);
  json["requirements"] = Json::object();
  for (const JudgedRequirement& requirement : judgement.requirements) {
    json["requirements"][requirement.key] = {
        {"result", kRequirementStates.at(static_cast<std::size_t>(requirement.state))},
        {"detail", requirement.text}};
  }
  for (const char* list : {"failures", "causes", "files"}) json[list] = Json::array();
  for (const Mismatch& failure : judgement.failures) {
    json["failures"].push_back({{"input", to_string(failure.input)},
                                {"expected", expected_text(failure)},
                                {"actual", actual_text(failure)},
                                {"at", static_cast<std::uint64_t>(failure.position)}});
  }
  for (const LikelyCause& cause : judgement.causes) {
    json["causes"].push_back({{"kind", cause.kind}, {"text", cause.text}});
  }
  for (const JudgedFile& file : result.files) {
    json["files"].push_back({{"path", file.path}, {"sha256", file.sha256}});
  }
  json["method"] = Json::object();
  for (UnitResult::Fact fact : result.facts) {
    std::ranges::replace_if(
        fact.label, [](char c) { return c == ' ' || c == '-'; }, '_');
    json["method"][fact.label] = fact.text;
  }
  return json;
}

std::string unit_text(const Design& design, const UnitResult& result) {
  const Judgement& judgement = result.judgement;
  const Target& target = design.target();
  std::string text = fmt::format("{}: {}\n", name_of(judgement.verdict), unit_headline(judgement));
  text += port_rows(target);
  for (const UnitResult::Fact& fact : result.facts) text += summary_row(fact.label, fact.text);
  text += summary_row("covered", coverage_text(judgement, target.input()));
  if (judgement.worst) text += summary_row("worst error", sample_text(*judgement.worst, target));
  if (judgement.worst_relative)
    text += summary_row("worst relative", sample_text(*judgement.worst_relative, target));
  for (const JudgedRequirement& requirement : judgement.requirements)
    text += summary_row(requirement.key, requirement.text);
  if (judgement.outside_domain > 0) {
    text += summary_row("outside domain",
                        "left out: " + with_commas(judgement.outside_domain) + " of the outputs");
  }
  for (const LikelyCause& cause : judgement.causes) text += summary_row("likely cause", cause.text);
  return text + failure_rows(judgement);
}

}  // namespace expcert
