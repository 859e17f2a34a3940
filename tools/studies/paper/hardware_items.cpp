// Table III and the figures of sections III-D and IV. The paper's 16 nm library is not public, so
// only ratios between designs are compared.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "tools/studies/paper/paper_item.hpp"

namespace expcert {
namespace {

enum HardwareCost : std::size_t { kArea, kDelay, kPower };
constexpr std::array<const char*, 3> kCostNames{"area", "delay", "power"};

struct PublishedDesign {
  const char* preset;
  const char* ulps;
  std::array<int, 3> svt;  ///< um^2, ps, nW
  std::array<int, 3> lvt;
};
/// The others are compared with the first.
constexpr std::array<PublishedDesign, 5> kPublishedTable3{{
    {"paper-fixed", "1", {1543, 1425, 4674}, {1520, 953, 84474}},
    {"paper-variable", "1", {1247, 1266, 4060}, {1197, 855, 69226}},
    {"partzsch-modified", "1", {1567, 1615, 4556}, {1597, 1062, 88001}},
    {"nilsson", "1", {1758, 2528, 5492}, {1688, 1686, 95503}},
    {"seco", "4", {1335, 2060, 4226}, {1277, 1380, 74056}},
}};

const Contender& named(const Contenders& contenders, const std::string& name) {
  return contenders.at(static_cast<std::size_t>(
      std::ranges::find(contenders, name, &Contender::name) - contenders.begin()));
}

std::optional<Rational> cost_of(const Contender& contender, std::size_t cost) {
  const auto& synthesis = contender.synthesis;
  if (!synthesis || !synthesis->timing) return std::nullopt;
  const std::array costs{synthesis->area, synthesis->timing->delay_ns, synthesis->timing->power_mw};
  return Rational::from_double(costs.at(cost));
}

std::optional<Rational> cost_ratio(const Contenders& contenders, std::size_t cost,
                                   const std::string& design, const std::string& base) {
  const auto above = cost_of(named(contenders, design), cost);
  const auto below = cost_of(named(contenders, base), cost);
  if (!above || !below || below->sign() <= 0) return std::nullopt;
  return *above / *below;
}

/// The paper's "`design` saves `percent` of `base`", as a ratio.
PaperClaim saving(const Contenders& contenders, HardwareCost cost, const std::string& design,
                  const std::string& base, const std::string& percent,
                  ClaimRule rule = ClaimRule::Ratio) {
  return {fmt::format("{} of {} over {} (a saving of {}{}%)", kCostNames[cost], design, base,
                      rule == ClaimRule::AtMost ? "more than " : "", percent),
          (1 - Rational::parse(percent) / 100).str(), cost_ratio(contenders, cost, design, base),
          rule};
}

/// A bound that is not the exact worst case could call a true claim false.
PaperClaim error_claim(const Contender& contender, const std::string& ulps) {
  return {"largest error of " + contender.name + ", ulps", ulps,
          contender.assessment.proof.exact ? contender.assessment.proof.bound : std::nullopt,
          ClaimRule::AtMost};
}

void add_cost_ratios(PaperItem& table, const Contenders& contenders, std::size_t cost) {
  constexpr double kRoomForLabels = 1.15;
  const PublishedDesign& base = kPublishedTable3.front();
  Plot plot{.title = fmt::format("Table III, {}", kCostNames[cost]),
            .y = {fmt::format("{} over that of {}", kCostNames[cost], base.preset)},
            .series = {{"published, SVT", Mark::Bars, {}, 6},
                       {"published, LVT", Mark::Bars, {}, 7},
                       {"computed", Mark::Bars, {}, 0}},
            .height = 240};
  for (const PublishedDesign& design : kPublishedTable3) {
    if (&design == &base) continue;
    const std::array<std::optional<Rational>, 3> ratios{
        Rational(design.svt[cost], base.svt[cost]), Rational(design.lvt[cost], base.lvt[cost]),
        cost_ratio(contenders, cost, design.preset, base.preset)};
    const auto claim = [&](const char* cells, int above, int below) {
      table.claims.push_back({fmt::format("{} of {} over {}, {} ({} / {})", kCostNames[cost],
                                          design.preset, base.preset, cells, above, below),
                              Rational(above, below).decimal(3, Toward::Nearest), ratios[2],
                              ClaimRule::Ratio});
    };
    claim("SVT", design.svt[cost], base.svt[cost]);
    claim("LVT", design.lvt[cost], base.lvt[cost]);
    for (std::size_t i = 0; i < ratios.size(); ++i) {
      if (const auto& ratio = ratios[i]) {
        plot.series[i].points.push_back({static_cast<double>(plot.categories.size()),
                                         ratio->to_double(), 0,
                                         ratio->decimal(2, Toward::Nearest)});
        plot.y.max = std::max(plot.y.max.value_or(0), kRoomForLabels * ratio->to_double());
      }
    }
    plot.categories.emplace_back(design.preset);
  }
  table.plots.push_back(std::move(plot));
}

}  // namespace

Contenders paper_contenders() {
  Contenders contenders;
  for (const PublishedDesign& design : kPublishedTable3) {
    contenders.push_back({design.preset, Design(Config::load(design.preset))});
  }
  return contenders;
}

PaperItem table_3(const Contenders& contenders) {
  PaperItem table{"table3", "Table III"};
  for (const PublishedDesign& design : kPublishedTable3) {
    table.claims.push_back(error_claim(named(contenders, design.preset), design.ulps));
  }
  for (const HardwareCost cost : {kArea, kDelay, kPower}) add_cost_ratios(table, contenders, cost);
  return table;
}

PaperItem section_3d(const Contenders& contenders) {
  const OperatorCount& own = named(contenders, "paper-fixed").operators;
  const OperatorCount other = count_operators(Design(Config::load("partzsch")).graph());
  return {"section3d",
          "Section III-D",
          {{"multipliers of paper-fixed", "4", own.multipliers},
           {"adders of paper-fixed", "1", own.adders},
           {"multipliers of partzsch", "10", other.multipliers},
           {"adders of partzsch", "4", other.adders},
           saving(contenders, kArea, "paper-fixed", "partzsch-modified", "7.48"),
           saving(contenders, kPower, "paper-fixed", "partzsch-modified", "27.72")}};
}

PaperItem section_4(const Contenders& contenders) {
  const std::string own = "paper-variable";
  const std::string other = "partzsch-modified";
  return {"section4",
          "Section IV",
          {error_claim(named(contenders, own), "1"),
           saving(contenders, kArea, own, "paper-fixed", "25.83"),
           saving(contenders, kPower, own, "paper-fixed", "38.62"),
           saving(contenders, kArea, own, other, "31.38"),
           saving(contenders, kPower, own, other, "55.63"),
           saving(contenders, kArea, own, other, "30", ClaimRule::AtMost),
           saving(contenders, kPower, own, other, "50", ClaimRule::AtMost)}};
}

}  // namespace expcert
