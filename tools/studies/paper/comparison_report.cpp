// A comparison as JSON, text, CSV and a page.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/design/ports.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/studies/paper/comparison.hpp"
#include "tools/studies/paper/sheet.hpp"
#include "tools/support/plot/page.hpp"
#include "tools/support/plot/plot.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

constexpr const char* kNoRequirement = "none set";

/// The requirements that have the design's own verdict: all if it is proved, otherwise those to
/// blame.
std::vector<std::string> deciding_requirements(const Contender& contender) {
  const Assessment& found = contender.assessment;
  const Config& config = contender.design.config();
  const Verdict verdict = found.verdict();
  std::vector<std::string> names;
  if (config.has("bound_ulps") && found.proof.verdict == verdict) {
    names.push_back(config.text("bound_ulps"));
  }
  if (config.has("relative_bound_ulps") && found.relative && found.relative->verdict == verdict) {
    names.push_back("relative " + config.text("relative_bound_ulps"));
  }
  for (const Property& property : found.properties) {
    const bool worth_naming = verdict != Verdict::Proved || config.has(property.id);
    if (property.required && property.verdict == verdict && worth_naming) {
      names.push_back(property.id);
    }
  }
  return names;
}

/// The verdict in a few words.
std::string standing(const Contender& contender) {
  const Assessment& found = contender.assessment;
  if (found.proof.wrap) return "wraps at " + found.proof.wrap->node;
  if (found.verdict() == Verdict::Undecided) return "undecided";
  const std::string names = join(deciding_requirements(contender), ", ");
  if (found.verdict() == Verdict::Refuted) return "misses " + names;
  return names.empty() ? kNoRequirement : "meets " + names;
}

/// The class of the page's badge, or null for none.
Json standing_tone(const Contender& contender) {
  if (standing(contender) == kNoRequirement) return nullptr;
  const Verdict verdict = contender.assessment.verdict();
  if (verdict == Verdict::Proved) return "good";
  return verdict == Verdict::Refuted ? "bad" : "open";
}

/// Every figure of a design as text, under its name in the CSV. One that is missing is empty.
Json contender_cells(const Contender& contender, const Contender& first) {
  const Design& design = contender.design;
  const Proof& proof = contender.assessment.proof;
  const auto& synthesis = contender.synthesis;
  const auto* timing = synthesis && synthesis->timing ? &*synthesis->timing : nullptr;
  const auto ratio = synthesis && first.synthesis && first.synthesis->area > 0
                         ? fmt::format("{:.3f}", synthesis->area / first.synthesis->area)
                         : "";
  return {{"design", contender.name},
          {"architecture", design.config().text("architecture")},
          {"function", design.config().text("function")},
          {"input", describe_input(design.target())},
          {"output", describe_output(design.target())},
          {"ulp_bits", std::to_string(design.target().ulp_bits())},
          {"bound_ulps", proof.bound ? bound_text(*proof.bound) : ""},
          {"exact", proof.exact ? "yes" : "no"},
          {"requirement", standing(contender)},
          {"multipliers", std::to_string(contender.operators.multipliers)},
          {"dividers", std::to_string(contender.operators.dividers)},
          {"adders", std::to_string(contender.operators.adders)},
          {"table_bits", to_string(contender.operators.table_bits)},
          {"area", synthesis ? fmt::format("{:.7g}", synthesis->area) : ""},
          {"area_ratio", ratio},
          {"delay_ns", timing ? fmt::format("{:.3f}", timing->delay_ns) : ""},
          {"power_mw", timing ? fmt::format("{:.4g}", timing->power_mw) : ""}};
}

/// `columns` maps each cell's name to its heading.
Sheet contender_sheet(const Contenders& contenders, const Json& columns) {
  Sheet sheet(1 + contenders.size());
  for (const auto& column : columns.items()) sheet[0].push_back(column.value());
  for (std::size_t i = 0; i < contenders.size(); ++i) {
    const Json cells = contender_cells(contenders[i], contenders.front());
    for (const auto& column : columns.items()) sheet[i + 1].push_back(cells.at(column.key()));
  }
  return sheet;
}

bool tasks_differ(const Contenders& contenders) {
  const Design& first = contenders.front().design;
  return std::ranges::any_of(contenders, [&](const Contender& other) {
    const Design& design = other.design;
    return design.config().text("function") != first.config().text("function") ||
           design.target().input() != first.target().input() ||
           design.target().output() != first.target().output() ||
           design.target().ulp_bits() != first.target().ulp_bits();
  });
}

/// Absolute errors, as ulps differ from design to design.
Plot area_error_plot(const Contenders& contenders) {
  Series points{.mark = Mark::Scatter};
  for (const Contender& contender : contenders) {
    if (!contender.assessment.proof.bound || !contender.synthesis) continue;
    const Rational error =
        contender.assessment.proof.bound->scaled(-contender.design.target().ulp_bits());
    points.points.push_back({contender.synthesis->area, error.to_double(), 0, contender.name});
  }
  return {.title = "Proven error against area",
          .x = {.label = "area", .min = 0},
          .y = {.label = "proven absolute error", .log = true},
          .series = {points},
          .height = 360};
}

Plot relative_cost_plot(const Contenders& contenders) {
  Plot plot{.title = "Area, delay and power",
            .y = {.label = "relative to the first design"},
            .series = {{"area", Mark::Bars}, {"delay", Mark::Bars}, {"power", Mark::Bars}}};
  std::vector<double> base;
  for (const Contender& contender : contenders) {
    const Synthesis synthesis = contender.synthesis.value_or(Synthesis{});
    const Synthesis::Timing timing = synthesis.timing.value_or(Synthesis::Timing{});
    const std::vector<double> costs{synthesis.area, timing.delay_ns, timing.power_mw};
    if (base.empty()) base = costs;
    const auto x = static_cast<double>(plot.categories.size());
    for (std::size_t i = 0; i < costs.size(); ++i) {
      if (base[i] > 0) plot.series[i].points.push_back({x, costs[i] / base[i]});
    }
    plot.categories.push_back(contender.name);
  }
  return plot;
}

}  // namespace

Json comparison_json(const Contenders& contenders) {
  Json json{{"schema", kSchema}, {"verdict", name_of(comparison_verdict(contenders))}};
  for (const Contender& contender : contenders) {
    Json entry{{"name", contender.name}};
    entry.update(assessment_json(contender.design, contender.assessment));
    entry.erase("command");
    entry.update(operator_json(contender.operators));
    if (contender.synthesis) entry.update(synthesis_json(*contender.synthesis));
    json["designs"].push_back(std::move(entry));
  }
  return json;
}

std::string comparison_text(const Contenders& contenders) {
  Json columns{{"design", "design"},
               {"function", "function"},
               {"bound_ulps", "error, ulps"},
               {"exact", "exact"},
               {"requirement", "requirement"},
               {"multipliers", "mul"},
               {"dividers", "div"},
               {"adders", "add"},
               {"table_bits", "table bits"}};
  const auto& synthesis = contenders.front().synthesis;
  if (synthesis) {
    columns.update(
        {{"area", "area"}, {"area_ratio", "ratio"}, {"delay_ns", "ns"}, {"power_mw", "mW"}});
  }
  std::string text = sheet_text(contender_sheet(contenders, columns), 2);
  if (synthesis) {
    text += fmt::format("Cells of {}, by {}; power at {} MHz.\n", synthesis->library,
                        synthesis->mapper(), kPowerMegahertz);
  }
  if (tasks_differ(contenders)) text += "The designs differ in function, ports or ulp.\n";
  for (const Contender& contender : contenders) {
    if (!contender.assessment.proof.reason.empty()) {
      text += fmt::format("{}: {}\n", contender.name, contender.assessment.proof.reason);
    }
  }
  return text;
}

std::string comparison_csv(const Contenders& contenders) {
  Json columns = contender_cells(contenders.front(), contenders.front());
  for (const auto& column : columns.items()) column.value() = column.key();
  return sheet_csv(contender_sheet(contenders, columns));
}

Json comparison_view(const Contenders& contenders) {
  Json view{{"tasks_differ", tasks_differ(contenders)}, {"synthesis", nullptr}};
  for (const Contender& contender : contenders) {
    const Proof& proof = contender.assessment.proof;
    Json row = contender_cells(contender, contenders.front());
    row["tone"] = standing_tone(contender);
    row["worst"] = sample_text(proof.worst, contender.design.target());
    row["toml"] = contender.design.config().to_toml();
    view["designs"].push_back(std::move(row));
  }
  if (const auto& synthesis = contenders.front().synthesis) {
    view["synthesis"] = {{"library", synthesis->library},
                         {"mapper", synthesis->mapper()},
                         {"megahertz", kPowerMegahertz},
                         {"front", plot_svg(area_error_plot(contenders))},
                         {"costs", plot_svg(relative_cost_plot(contenders))}};
  }
  return view;
}

void write_comparison(const Contenders& contenders, const std::filesystem::path& folder) {
  write_file(folder / "compare.csv", comparison_csv(contenders));
  write_file(folder / "compare.json", dump_json(comparison_json(contenders)));
  write_file(folder / kComparisonPage,
             render_page("Designs side by side", "compare.html", comparison_view(contenders)));
}

}  // namespace expcert
