#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "reference/config/requirement.hpp"
#include "reference/design/ports.hpp"
#include "reference/functions/function.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// A heading for a requirement's id: "no_wrap" gives "No wrap".
std::string topic_of(std::string id) {
  if (id == "rtl") return "RTL";
  if (id == "rtl_proof") return "RTL proof";
  if (id == "range") return "Output range";
  std::ranges::replace(id, '_', ' ');
  id[0] = static_cast<char>(std::toupper(id[0]));
  return id;
}

std::string function_text(const Config& config) {
  const Function& function = find_function(config.text("function"));
  std::string text = "y = " + definition_of(config);
  for (const Key& key : function.parameters) {
    if (key.name != "expression") text += ", " + key.name + " = " + config.text(key.name);
  }
  return text;
}

std::string title_of(const Signoff& signoff) {
  std::string word = verdict_word(signoff.verdict(), signoff.model.has_value());
  if (signoff.verdict() != Verdict::Proved) return word;
  if (signoff.rtl_is_proved()) {
    return word + (signoff.design.graph_is_given() ? " (RTL proved on every input)"
                                                   : " (RTL proved equal to the model)");
  }
  if (!signoff.model) return word + " by exhaustive simulation";
  if (signoff.units.empty()) return word;
  const bool exhaustive = std::ranges::any_of(
      signoff.units, [](const UnitCheck& unit) { return unit.result.judgement.exhaustive; });
  return word + " for the model; the design passed " +
         (exhaustive ? "on every input" : "on a sample");
}

std::string holding_line(const Signoff& signoff, const Proof& proof) {
  const std::optional<Rational> claim = required_bound(signoff.design.config());
  const std::string inputs = with_commas(signoff.design.target().domain().size());
  if (claim) {
    return fmt::format("The {}'s error is at most {} on all {} inputs{}.",
                       signoff.design.graph_is_given() ? "RTL" : "model", ulps_text(*claim), inputs,
                       domain_suffix(signoff.design.target()));
  }
  return fmt::format(
      "No bound was required. The model's error is at most {} ulps on all {} inputs{}.",
      proof.bound ? bound_text(*proof.bound) : "", inputs, domain_suffix(signoff.design.target()));
}

/// What does not hold comes first.
std::vector<std::string> headline_of(const Signoff& signoff) {
  std::vector<std::string> lines;
  for (const Verdict kind : {Verdict::Refuted, Verdict::Undecided}) {
    for (const Requirement& row : signoff.requirements) {
      if (!row.required || verdict_of(row.outcome) != kind) continue;
      lines.push_back(fmt::format("The claim “{}” is {}: {}.", row.statement,
                                  kind == Verdict::Refuted ? "false" : "not settled", row.detail));
    }
  }
  if (signoff.model && signoff.requirements.front().outcome == Outcome::Proved) {
    lines.push_back(holding_line(signoff, signoff.model->assessment.proof));
  }
  if (signoff.units.empty() && signoff.verdict() == Verdict::Proved) {
    lines.emplace_back("This is a proof about the bit-exact model; no RTL was checked.");
  }
  if (signoff.rtl_is_proved()) {
    lines.emplace_back(std::string(signoff.rtl->against_model
                                       ? "The RTL's datapath is proved to equal the model."
                                       : "The proof is about the RTL's own datapath.") +
                       " Handshakes, stalls and resets are simulated, not proved.");
  } else if (signoff.rtl && signoff.rtl->verdict == Verdict::Undecided &&
             !signoff.requirements.back().required) {
    lines.push_back(fmt::format("There is no proof of the RTL: {}.", signoff.rtl->finding));
  }
  for (const Requirement& row : signoff.requirements) {
    if (row.evidence != "design" || verdict_of(row.outcome) != Verdict::Proved) continue;
    lines.push_back(fmt::format("By {}, {}.", row.method, row.statement));
  }
  return lines;
}

Json figure_card(const std::string& label, const std::string& value, const std::string& note) {
  return {{"label", label}, {"value", value}, {"note", note}};
}

Json cards_of(const Signoff& signoff) {
  const std::optional<Rational> claim = required_bound(signoff.design.config());
  Json cards = Json::array({figure_card("Required bound", claim ? ulps_text(*claim) : "none set",
                                        claim ? "on every input" : "the best one is reported")});
  if (signoff.model) {
    const Proof& proof = signoff.model->assessment.proof;
    cards.push_back(
        figure_card("Proved bound", proof.bound ? bound_text(*proof.bound) + " ulps" : "none",
                    proof.solver_bound ? bound_text(*proof.solver_bound) + " by the solver alone"
                    : proof.bound      ? "rounded up"
                                       : "the proof is not complete"));
    cards.push_back(figure_card(
        proof.exact ? "Worst case, exact" : "Worst found", error_text(proof.worst.error) + " ulps",
        "at input " + to_hex(proof.worst.input) + (proof.exact ? "" : "; there may be worse")));
  }
  for (const UnitCheck& unit : signoff.units) {
    const std::optional<Sample>& worst = unit.result.judgement.worst;
    if (!worst || !unit.result.judgement.accuracy_only) continue;
    cards.push_back(figure_card("Worst in the " + std::string(unit.id == "rtl" ? "RTL" : "dump"),
                                error_text(worst->error) + " ulps",
                                "at input " + to_hex(worst->input)));
  }
  const Manifest& vectors = signoff.vectors;
  std::string note = name_of(vectors.inputs);
  if (vectors.faults) {
    const FaultCounts all = vectors.faults->all();
    note = share_text(all.detected, all.detected + all.undecided) + " fault coverage";
  }
  cards.push_back(figure_card("Golden vectors", with_commas(vectors.count), note));
  return cards;
}

Json requirement_view(const Requirement& row) {
  Json view = requirement_json(row);
  view["topic"] = topic_of(row.id);
  const bool matters = row.required || verdict_of(row.outcome) == Verdict::Proved;
  view["tone"] = matters ? tone_of(row.outcome) : "";
  return view;
}

}  // namespace

std::string verdict_word(Verdict verdict, bool has_proof) {
  return verdict == Verdict::Proved && !has_proof ? "PASSED" : verdict_heading(verdict);
}

const char* tone_of(Verdict verdict) {
  if (verdict == Verdict::Proved) return "good";
  return verdict == Verdict::Refuted ? "bad" : "open";
}

const char* tone_of(Outcome outcome) {
  return outcome == Outcome::Sampled ? "partial" : tone_of(verdict_of(outcome));
}

Json labelled(const std::string& label, const std::string& value) {
  return {{"label", label}, {"value", value}};
}

std::string share_text(Code part, Code whole) {
  if (part == whole) return "100%";
  const Rational percent = Rational(BigInt(part), BigInt(whole)) * 100;
  if (part > 0 && percent < Rational(1, 100)) return "under 0.01%";
  return percent.decimal(2, Toward::Down) + "%";
}

Json verdict_view(const Signoff& signoff) {
  const Config& config = signoff.design.config();
  const Target& target = signoff.design.target();
  Json view{
      {"name", signoff.name},
      {"title", title_of(signoff)},
      {"tone", tone_of(signoff.verdict())},
      {"headline", headline_of(signoff)},
      {"function", function_text(config)},
      {"architecture", config.text("architecture")},
      {"input_port", describe_input(target) +
                         (target.has_whole_domain() ? "" : ". Domain: " + describe_domain(target))},
      {"output_port", describe_output(target)},
      {"has_out_scale", target.output_scaling().scale != 1},
      {"out_scale", target.output_scaling().scale.str()},
      {"ulp_exponent", -target.ulp_bits()},
      {"cards", cards_of(signoff)},
      {"requirements", Json::array()},
      {"observations", Json::array()}};
  for (const Requirement& row : signoff.requirements) {
    view[row.required ? "requirements" : "observations"].push_back(requirement_view(row));
  }
  view["has_observations"] = !view["observations"].empty();
  return view;
}

}  // namespace expcert
