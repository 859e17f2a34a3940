#include "tools/studies/explore/presentation.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/design/ports.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/studies/explore/area_model.hpp"
#include "tools/support/plot/page.hpp"
#include "tools/support/plot/plot.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

std::string file_of(const Offer& offer, const Exploration& exploration) {
  if (&offer == exploration.best()) return kBestFile;
  return fmt::format("design-{}.toml", &offer - exploration.front.data() + 1);
}

std::string area_text(double area) {
  return area < 1000 ? fmt::format("{:.4g}", area) : with_commas(std::llround(area));
}

std::string area_source(const Offer& offer) {
  if (!offer.synthesis) return "estimated by the area model, not synthesised";
  return fmt::format("by {} on {}", offer.synthesis->mapper(), offer.synthesis->library);
}

std::string delay_text(const Offer& offer) {
  return fmt::format("{}{:.2f} ns", offer.is_timed() ? "" : "about ", offer.delay());
}

std::string delay_source(const Offer& offer) {
  return offer.is_timed() ? "by OpenSTA" : "estimated by the delay model, not timed";
}

std::string requirement_text(const Config& config) {
  std::vector<std::string> parts{"|error| <= " + config.text("bound_ulps") + " ulps"};
  if (config.has("relative_bound_ulps")) {
    parts.push_back("relative error <= " + config.text("relative_bound_ulps") + " ulps");
  }
  for (const char* property : {"monotonic", "symmetric"}) {
    if (config.boolean(property)) parts.emplace_back(property);
  }
  return join(parts, ", ");
}

std::string headline(const Design& problem, const Exploration& exploration) {
  const std::string requirement = requirement_text(problem.config());
  if (exploration.best() == nullptr) {
    return "no design was found and proved for " + requirement +
           (exploration.max_delay ? fmt::format(", within {} ns", *exploration.max_delay) : "");
  }
  return fmt::format("the smallest design found{} is proved on all {} inputs: {}",
                     exploration.finished ? "" : " so far",
                     with_commas(problem.target().domain().size()), requirement);
}

std::string effort_text(const Exploration& exploration) {
  const std::string tried = with_commas(exploration.tried) + " designs tried";
  if (!exploration.finished) return tried + "; the search did not finish";
  std::string text = fmt::format("{}, {} finalists", tried, exploration.finalists);
  if (exploration.unproved > 0) {
    text += fmt::format(", {} of them dropped for want of a proof", exploration.unproved);
  }
  if (exploration.too_slow > 0) {
    text += fmt::format(", {} of them too slow; the fastest takes {:.2f} ns", exploration.too_slow,
                        exploration.least_delay.value());
  }
  return text;
}

std::string comparison_text(const Exploration& exploration) {
  if (exploration.best() == nullptr || exploration.given_area.value_or(0) <= 0) return "";
  return fmt::format("{:.3f} times the area of the given design, {}",
                     exploration.best()->area() / *exploration.given_area,
                     area_text(*exploration.given_area));
}

Json offer_json(const Offer& offer, const Exploration& exploration) {
  Json json{{"file", file_of(offer, exploration)},
            {"meets_bound", offer.meets_bound},
            {"bound_ulps", bound_json(offer.bound())},
            {"exact", offer.proof.exact},
            {"worst", sample_json(offer.proof.worst)},
            {"estimated_area", std::round(offer.estimated_area)},
            {"estimated_delay_ns", std::round(estimate_delay(offer.design.graph()) * 100) / 100},
            {"area", nullptr},
            {"delay_ns", nullptr}};
  if (offer.synthesis) json.update(synthesis_json(*offer.synthesis));
  json.update(operator_json(count_operators(offer.design.graph())));
  json["config"] = config_json(offer.design.config());
  return json;
}

std::string front_plot(const Design& problem, const Exploration& exploration) {
  Series steps{.colour = 7};
  Series meeting{.name = "meets the bound", .mark = Mark::Scatter, .colour = 0};
  Series looser{
      .name = "proved to a looser bound", .mark = Mark::Scatter, .colour = 1, .dashed = true};
  double largest = 0;
  const double bound = problem.config().decimal("bound_ulps").to_double();
  double loosest = bound;
  for (const Offer& offer : exploration.front) {
    const double error = offer.bound().to_double();
    if (!steps.points.empty()) steps.points.push_back({steps.points.back().x, offer.area()});
    steps.points.push_back({error, offer.area()});
    // Designs crowd at the bound, so only the best has a label; the table names the rest.
    (offer.meets_bound ? meeting : looser)
        .points.push_back(
            {.x = error, .y = offer.area(), .label = &offer == exploration.best() ? "best" : ""});
    largest = std::max(largest, offer.area());
    loosest = std::max(loosest, error);
  }
  Plot plot{.title = "Area against proved error",
            .x = {.label = "proved bound on |error| (ulps)", .max = loosest * 1.08},
            .y = {.label = "area", .min = 0, .max = largest * 1.2},
            .series = {steps, meeting},
            .references = {{bound, "bound", true}}};
  if (!looser.points.empty()) plot.series.push_back(looser);
  return plot_svg(plot);
}

Json front_rows(const Exploration& exploration) {
  Json rows = Json::array();
  for (const Offer& offer : exploration.front) {
    Json row = operator_json(count_operators(offer.design.graph()));
    row.update({{"file", file_of(offer, exploration)},
                {"architecture", offer.design.config().text("architecture")},
                {"meets", offer.meets_bound},
                {"bound", bound_text(offer.bound())},
                {"area", area_text(offer.area())},
                {"delay", delay_text(offer)}});
    rows.push_back(row);
  }
  return rows;
}

Json contender_rows(std::vector<Exploration::Contender> contenders) {
  std::ranges::stable_sort(contenders, {}, [](const Exploration::Contender& contender) {
    return contender.estimated_area.value_or(HUGE_VAL);
  });
  Json rows = Json::array();
  for (const auto& [name, area, pursued] : contenders) {
    const double least = contenders.front().estimated_area.value_or(1);
    std::string ratio = area ? "dropped early" : "none found";
    if (area && pursued) ratio = fmt::format("{:.2f}", *area / least);
    rows.push_back({{"architecture", name}, {"ratio", ratio}});
  }
  return rows;
}

std::string explore_page(const Design& problem, const Exploration& exploration) {
  const Offer* best = exploration.best();
  const std::string& function = problem.config().text("function");
  Json data{{"function", function},
            {"tone", best != nullptr && exploration.finished ? "good" : "open"},
            {"state", best == nullptr        ? "NOT FOUND"
                      : exploration.finished ? "PROVED"
                                             : "UNFINISHED"},
            {"headline", headline(problem, exploration)},
            {"input", describe_input(problem.target()) +
                          (problem.target().has_whole_domain()
                               ? ""
                               : ". Domain: " + describe_domain(problem.target()))},
            {"output", describe_output(problem.target())},
            {"ulp_bits", problem.target().ulp_bits()},
            {"effort", effort_text(exploration)},
            {"contenders", contender_rows(exploration.contenders)}};
  if (!exploration.front.empty()) {
    data["front"] = {{"plot", front_plot(problem, exploration)},
                     {"rows", front_rows(exploration)},
                     {"source", area_source(exploration.front.front())},
                     {"delay_source", delay_source(exploration.front.front())}};
  }
  if (best != nullptr) {
    data["best"] = {{"area", area_text(best->area())},
                    {"source", area_source(*best)},
                    {"delay", delay_text(*best)},
                    {"delay_source", delay_source(*best)},
                    {"bound", bound_text(best->bound())},
                    {"architecture", best->design.config().text("architecture")},
                    {"toml", offer_toml(*best)}};
    if (const std::string text = comparison_text(exploration); !text.empty()) {
      data["best"]["given"] = {{"text", text}};
    }
  }
  return render_page("Smallest designs for " + function, "explore_page.html", data);
}

}  // namespace

Json exploration_json(const Design& problem, const Exploration& exploration) {
  const Offer* best = exploration.best();
  Json json = design_json(best != nullptr ? best->design : problem);
  json["command"] = "explore";
  json["verdict"] = name_of(best != nullptr ? Verdict::Proved : Verdict::Undecided);
  json["finished"] = exploration.finished;
  if (best != nullptr) json.update(offer_json(*best, exploration));
  if (exploration.given_area) json["given_area"] = *exploration.given_area;
  json["tried"] = exploration.tried;
  json["finalists"] = exploration.finalists;
  json["unproved"] = exploration.unproved;
  if (exploration.max_delay) {
    json["max_delay_ns"] = *exploration.max_delay;
    json["too_slow"] = exploration.too_slow;
  }
  json["front"] = Json::array();
  for (const Offer& offer : exploration.front)
    json["front"].push_back(offer_json(offer, exploration));
  return json;
}

std::string exploration_text(const Design& problem, const Exploration& exploration) {
  const Offer* best = exploration.best();
  std::string text = fmt::format("{}: {}\n", best != nullptr ? "PROVED" : "UNDECIDED",
                                 headline(problem, exploration));
  text += port_rows(problem.target()) + summary_row("search", effort_text(exploration));
  if (best != nullptr) {
    text += summary_row("architecture", best->design.config().text("architecture"));
    text += summary_row(best->proof.exact ? "worst error" : "worst error seen",
                        sample_text(best->proof.worst, problem.target()));
    text += summary_row("area", area_text(best->area()) + ", " + area_source(*best));
  }
  if (const std::string ratio = comparison_text(exploration); !ratio.empty()) {
    text += summary_row("", ratio);
  }
  if (best != nullptr) text += summary_row("delay", delay_text(*best) + ", " + delay_source(*best));
  if (!exploration.finished) return text;
  for (const Offer& offer : exploration.front) {
    text += summary_row(
        &offer == exploration.front.data() ? "front" : "",
        fmt::format("{:<15} area {:>9}  {:>8}  within {} ulps{}", file_of(offer, exploration),
                    area_text(offer.area()), delay_text(offer), bound_text(offer.bound()),
                    offer.meets_bound ? "" : "  (misses the bound)"));
  }
  return text;
}

std::string offer_toml(const Offer& offer) {
  return fmt::format("# Found by expcert explore, and proved within {} ulps.\n{}",
                     bound_text(offer.bound()), offer.design.config().to_toml());
}

void write_exploration(const Design& problem, const Exploration& exploration,
                       const std::filesystem::path& folder) {
  for (const Offer& offer : exploration.front) {
    write_file(folder / file_of(offer, exploration), offer_toml(offer));
  }
  write_file(folder / kExploreRecord, dump_json(exploration_json(problem, exploration)));
  write_file(folder / kExplorePage, explore_page(problem, exploration));
}

}  // namespace expcert
