#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/config/requirement.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Json summary_entry(const Signoff& signoff, const std::string& folder) {
  const std::optional<Rational> claim = required_bound(signoff.design.config());
  std::vector<std::string> unmet;
  for (const Requirement& row : signoff.requirements) {
    if (row.required && verdict_of(row.outcome) != Verdict::Proved) unmet.push_back(row.statement);
  }
  Json entry{{"name", signoff.name},
             {"folder", folder},
             {"verdict", name_of(signoff.verdict())},
             {"tone", tone_of(signoff.verdict())},
             {"function", signoff.design.config().text("function")},
             {"required", claim ? claim->str() : "none set"},
             {"bound", "none"},
             {"unmet", join(unmet, "; ")}};
  if (signoff.model) {
    const Proof& proof = signoff.model->assessment.proof;
    if (proof.bound) entry["bound"] = bound_text(*proof.bound);
    entry["worst"] = error_text(proof.worst.error);
  }
  return entry;
}

/// The element that marks a case which did not pass, and the attribute that counts such cases.
struct JunitMark {
  const char* element;
  const char* counter;
};

std::optional<JunitMark> junit_mark(const Requirement& row) {
  const Verdict verdict = verdict_of(row.outcome);
  if (verdict == Verdict::Proved) return std::nullopt;
  if (!row.required) return JunitMark{"skipped", "skipped"};
  if (verdict == Verdict::Refuted) return JunitMark{"failure", "failures"};
  return JunitMark{"error", "errors"};
}

}  // namespace

Json summary_view(const std::vector<Signoff>& signoffs, const std::vector<std::string>& folders) {
  const Verdict verdict = verdict_of(signoffs);
  std::vector<std::string> counts;
  for (const Verdict kind : {Verdict::Refuted, Verdict::Undecided, Verdict::Proved}) {
    const auto count = std::ranges::count(signoffs, kind, &Signoff::verdict);
    if (count > 0) counts.push_back(fmt::format("{} {}", count, name_of(kind)));
  }
  Json view{{"name", fmt::format("{} configurations", signoffs.size())},
            {"title", verdict_word(verdict, true)},
            {"tone", tone_of(verdict)},
            {"headline", join(counts, ", ")}};
  for (std::size_t i = 0; i < signoffs.size(); ++i) {
    view["reports"].push_back(summary_entry(signoffs[i], folders[i]));
  }
  return view;
}

Json junit_view(const std::vector<Signoff>& signoffs) {
  const Json none{{"tests", 0}, {"failures", 0}, {"errors", 0}, {"skipped", 0}};
  Json view = none;
  for (const Signoff& signoff : signoffs) {
    Json suite = none;
    suite["name"] = signoff.name;
    const auto count = [&](const char* counter) {
      for (Json* level : {&view, &suite}) (*level)[counter] = (*level)[counter].get<int>() + 1;
    };
    for (const Requirement& row : signoff.requirements) {
      const std::optional<JunitMark> mark = junit_mark(row);
      Json entry = requirement_json(row);
      entry["element"] = mark ? Json(mark->element) : Json();
      suite["cases"].push_back(entry);
      count("tests");
      if (mark) count(mark->counter);
    }
    view["suites"].push_back(suite);
  }
  return view;
}

}  // namespace expcert
